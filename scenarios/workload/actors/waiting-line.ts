import { Deque, Heap, type EventLoop, type HeapEntry, type Steps } from '../../../engine/loop';
import { monitor, Queue, type Discipline, type Monitor } from '../../../primitives';
import type { Accounts, Item } from '../network/item';
import type { Job, Line, Waitable } from '../network/network';
import type { BatchSpec, QueueSpec } from '../schema/schema';

/** An item's stay in a queue. */
interface Stay {
  readonly item: Item;
  readonly rank: number;
  readonly deadline: number;
  hasLeft: boolean;
}

/** Gives items out in a queue's order, and can give up the oldest out of turn. */
interface ExpiringOrder extends Discipline<Item> {
  /** When the oldest item expires, if there is one. */
  readonly nextDeadline: number | undefined;
  /** Makes the next `shift` give the oldest item. */
  oldestNext: boolean;
}

/** The oldest is always next, so this needs no heap. `onPush` gives a newcomer's deadline. */
class OldestFirst implements ExpiringOrder {
  readonly order = 'fifo';
  readonly #items = new Deque<Item>();
  oldestNext = true;

  constructor(private readonly onPush: () => number) {}

  get nextDeadline(): number | undefined {
    return this.#items.size > 0 ? this.#items.at(0).deadline : undefined;
  }

  push(item: Item): void {
    this.#items.push(item);
    item.deadline = this.onPush();
  }

  shift(): Item {
    return this.#items.shift();
  }
}

/** The newest first, or by priority. */
class Ranked implements ExpiringOrder {
  readonly #stays = new Heap<Stay>((a, b) => a.rank - b.rank);
  /** All wait equally long, so the order of arrival is the order of deadlines. */
  readonly #byDeadline = new Deque<HeapEntry<Stay>>();
  #arrivals = 0;
  oldestNext = false;

  constructor(
    private readonly spec: QueueSpec,
    private readonly onPush: () => number,
  ) {}

  get nextDeadline(): number | undefined {
    const entries = this.#byDeadline;
    while (entries.size > 0 && entries.at(0).item.hasLeft) entries.shift();
    return entries.size > 0 ? entries.at(0).item.deadline : undefined;
  }

  push(item: Item): void {
    const { discipline, maxWait } = this.spec;
    const rank = discipline === 'lifo' ? -this.#arrivals++ : item.priority;
    const deadline = this.onPush();
    const entry = this.#stays.push({ item, rank, deadline, hasLeft: false });
    if (maxWait > 0) this.#byDeadline.push(entry);
  }

  shift(): Item {
    let stay: Stay;
    if (this.oldestNext) {
      const entry = this.#byDeadline.shift();
      this.#stays.remove(entry);
      stay = entry.item;
    } else {
      stay = this.#stays.pop();
    }
    this.oldestNext = false;
    stay.hasLeft = true;
    return stay.item;
  }
}

/** A workload's queue: it blocks or drops when full, and lets items expire. */
export class WaitingLine implements Line {
  readonly queue: Queue<Item>;
  readonly statistics: Monitor;
  readonly counts = { dropped: 0, expired: 0 };
  present = 0;
  readonly #order: ExpiringOrder;
  #isWatchingDeadlines = false;

  constructor(
    private readonly loop: EventLoop,
    name: string,
    private readonly spec: QueueSpec,
    private readonly accounts: Accounts,
  ) {
    const onPush = (): number => {
      if (spec.maxWait > 0) this.#watchDeadlines();
      return loop.now + spec.maxWait;
    };
    this.#order = spec.discipline === 'fifo' ? new OldestFirst(onPush) : new Ranked(spec, onPush);
    const isPlain = spec.discipline === 'fifo' && spec.maxWait === 0;
    this.queue = new Queue(
      loop,
      { name, maxsize: spec.capacity as number },
      isPlain ? undefined : this.#order,
    );
    this.statistics = monitor(this.queue, { warmup: accounts.warmup });
  }

  offer(item: Item): Waitable | undefined {
    item.trail?.offered(this.queue.name);
    this.present++;
    if (this.queue.tryPut(item)) return undefined;
    if (this.spec.whenFull === 'block') return this.queue.put(item);
    this.accounts.lose(this, item, 'dropped');
    return undefined;
  }

  *take(batch: BatchSpec | undefined): Steps<Job> {
    const { queue } = this;
    if (batch === undefined) return { items: [yield* queue.get()] };
    return { items: yield* queue.getBatch({ size: batch.size, linger: batch.linger }) };
  }

  #watchDeadlines(): void {
    if (this.#isWatchingDeadlines) return;
    this.#isWatchingDeadlines = true;
    this.loop.addTask(() => this.#expire(), { name: `${this.queue.name} expiry`, daemon: true });
  }

  /** One task for the whole queue, which lives while anything waits, and not one for each item. */
  *#expire(): Steps<void> {
    const order = this.#order;
    for (let due = order.nextDeadline; due !== undefined; due = order.nextDeadline) {
      yield* this.loop.sleepUntil(due);
      while (order.nextDeadline === due) {
        order.oldestNext = true;
        this.accounts.lose(this, this.queue.getNowait(), 'expired');
      }
    }
    this.#isWatchingDeadlines = false;
  }
}
