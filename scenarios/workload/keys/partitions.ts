// A queue's `partitions` and `skew`.
import { Alarm, Deque, type EventLoop, type Steps, type Task } from '../../../engine/loop';
import { exp, log, WeightedTable } from '../../../engine/random';
import { PriorityQueue } from '../../../primitives';
import type { Accounts, Item } from '../network/item';
import type { Job } from '../network/network';
import type { BatchSpec, QueueSpec } from '../schema/schema';
import { OwnLine } from './own-line';

/** An item's stay in a partition. */
interface Stay {
  readonly item: Item;
  readonly since: number;
  hasLeft: boolean;
  expiry: Alarm | undefined;
}

class Partition {
  /** Oldest first. Those that have expired are skipped when they are reached. */
  readonly stays = new Deque<Stay>();
  size = 0;
  /** Whether it is on offer to the consumers, or one of them has it. */
  isOut = false;
  /** While it is on offer: when its first item came. */
  rank = 0;
  /** The consumer that is waiting for it to hold a whole batch. */
  gatherer: { task: Task; size: number } | undefined;
  /** For how long it has been worked on since the warm-up. */
  work = 0;
}

/**
 * A queue whose items fall into partitions at random. A free consumer takes from the partition
 * that has the oldest item and no other consumer, and has it to itself until it is done.
 */
export class Partitions extends OwnLine {
  readonly #partitions = new Map<number, Partition>();
  readonly #draw: () => number;
  readonly #onOffer: PriorityQueue<Partition>;

  constructor(loop: EventLoop, name: string, spec: QueueSpec, accounts: Accounts) {
    super(loop, name, spec, accounts, 'room in');
    const { partitions: length = 1, skew = 0 } = spec;
    const random = loop.random.stream('queues').stream(name).stream('partition');
    const zipf = new WeightedTable(
      Array.from({ length }, (_, index) => [index, exp(-skew * log(index + 1))] as const),
    );
    this.#draw = () => random.weighted(zipf);
    this.#onOffer = new PriorityQueue(loop, { name, compare: (a, b) => a.rank - b.rank });
  }

  /** For how long the busiest partition has been worked on since the warm-up. */
  get mostWork(): number {
    let most = 0;
    for (const { work } of this.#partitions.values()) most = Math.max(most, work);
    return most;
  }

  *take(batch: BatchSpec | undefined): Steps<Job> {
    const { size = 1, linger = 0 } = batch ?? {};
    for (;;) {
      const partition = yield* this.#onOffer.get();
      if (size > 1 && partition.size > 0 && partition.size < size && !this.#isFull) {
        yield* this.#gather(partition, size, linger);
      }
      const items: Item[] = [];
      while (items.length < size && partition.size > 0) {
        const stay = partition.stays.shift();
        if (!stay.hasLeft) items.push(this.#leave(partition, stay));
      }
      this.#admitSenders();
      if (items.length > 0) return this.#lease(partition, items);
      this.#putOnOffer(partition);
    }
  }

  /** How many partitions there are. */
  get count(): number {
    return this.spec.partitions ?? 1;
  }

  protected accept(item: Item): boolean {
    if (this.#isFull) return false;
    this.#admit(item);
    return true;
  }

  get #isFull(): boolean {
    const capacity = this.spec.capacity as number;
    return capacity > 0 && this.statistics.length.value >= capacity;
  }

  *#gather(partition: Partition, size: number, linger: number): Steps<void> {
    const { loop } = this;
    const task = loop.currentTask!;
    partition.gatherer = { task, size };
    const alarm = new Alarm(loop.kernel, linger, () => task.resume());
    try {
      yield* loop.suspend();
    } catch (error) {
      this.#putOnOffer(partition);
      throw error;
    } finally {
      alarm.clear();
      partition.gatherer = undefined;
    }
  }

  #lease(partition: Partition, items: Item[]): Job {
    const { loop, accounts } = this;
    const start = Math.max(loop.now, accounts.warmup);
    const release = (effort: number): void => {
      partition.work += effort * Math.max(0, loop.now - start);
      this.#putOnOffer(partition);
    };
    const putBack = (again: Item[], pause: number): void => {
      const rejoin = (): void => {
        for (const item of again.reverse()) {
          item.trail?.offered(this.name);
          this.present++;
          partition.stays.unshift(this.#enter(partition, item));
        }
        release(1);
      };
      loop.callSoon(pause, rejoin, { name: `${this.name} retry` });
    };
    return { items, lease: { release, putBack } };
  }

  /** Offers a partition that nobody has to the consumers, if there is anything in it. */
  #putOnOffer(partition: Partition): void {
    const { stays } = partition;
    while (stays.size > 0 && stays.peek().hasLeft) stays.shift();
    partition.isOut = stays.size > 0;
    if (!partition.isOut) return;
    partition.rank = stays.peek().since;
    this.#onOffer.putNowait(partition);
  }

  #admit(item: Item): void {
    const index = this.#draw();
    let partition = this.#partitions.get(index);
    if (partition === undefined) this.#partitions.set(index, (partition = new Partition()));
    partition.stays.push(this.#enter(partition, item));
    const { gatherer, size, isOut } = partition;
    if (gatherer !== undefined && (size >= gatherer.size || this.#isFull)) gatherer.task.resume();
    if (!isOut) this.#putOnOffer(partition);
  }

  #admitSenders(): void {
    const { senders } = this;
    for (; senders.first && !this.#isFull; senders.wakeOne()) this.#admit(senders.first.request);
  }

  #enter(partition: Partition, item: Item): Stay {
    const { loop, spec } = this;
    const stay: Stay = { item, since: loop.now, hasLeft: false, expiry: undefined };
    partition.size++;
    this.statistics.length.add(1);
    if (spec.maxWait === 0) return stay;
    stay.expiry = new Alarm(loop.kernel, spec.maxWait, () => {
      this.accounts.lose(this, this.#leave(partition, stay), 'expired');
      this.#admitSenders();
    });
    return stay;
  }

  #leave(partition: Partition, stay: Stay): Item {
    stay.hasLeft = true;
    stay.expiry?.clear();
    partition.size--;
    this.statistics.length.add(-1);
    if (stay.since >= this.accounts.warmup) this.statistics.wait.add(this.loop.now - stay.since);
    return stay.item;
  }
}
