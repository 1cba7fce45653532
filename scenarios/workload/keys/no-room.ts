// A queue's `capacity: none`.
import { MUST_WAIT, WaitQueue, type EventLoop, type Steps } from '../../../engine/loop';
import { Level, Quantiles } from '../../../primitives';
import type { Accounts, Item } from '../network/item';
import type { Job, Line, Waitable } from '../network/network';
import type { QueueSpec } from '../schema/schema';

/** A queue in which nothing waits: an item goes straight to a free consumer, or not at all. */
export class NoRoom implements Line {
  readonly statistics: Line['statistics'];
  readonly counts = { dropped: 0, expired: 0 };
  present = 0;
  readonly #consumers: WaitQueue<void, Job>;
  readonly #senders: WaitQueue<Item>;

  constructor(
    readonly loop: EventLoop,
    readonly name: string,
    private readonly spec: QueueSpec,
    private readonly accounts: Accounts,
  ) {
    const length = new Level(loop, { warmup: accounts.warmup });
    this.statistics = { length, wait: new Quantiles() };
    this.#senders = new WaitQueue<Item, void>(this, {
      method: 'put',
      wants: 'a free consumer of',
      did: 'put an item in',
      attempt: (item) => (this.#handOver(item) ? undefined : MUST_WAIT),
    });
    this.#consumers = new WaitQueue<void, Job>(this, {
      method: 'get',
      wants: 'an item from',
      did: 'took an item from',
      attempt: () => {
        const item = this.#senders.first?.request;
        return this.#senders.wakeOne() ? this.#jobOf(item!) : MUST_WAIT;
      },
    });
  }

  offer(item: Item): Waitable | undefined {
    item.trail?.offered(this.name);
    this.present++;
    if (this.#handOver(item)) return undefined;
    return this.spec.whenFull === 'block' ? this.#senders.wait(item) : this.#lastChance(item);
  }

  take(): Waitable<Job> {
    return this.#consumers.wait();
  }

  /** A consumer that starts, or finishes, at this very instant is free. */
  *#lastChance(item: Item): Steps<void> {
    yield* this.loop.idle();
    if (!this.#handOver(item)) this.accounts.lose(this, item, 'dropped');
  }

  #handOver(item: Item): boolean {
    return this.#consumers.size > 0 && this.#consumers.wakeOne(this.#jobOf(item));
  }

  #jobOf(item: Item): Job {
    if (this.loop.now >= this.accounts.warmup) this.statistics.wait.add(0);
    return { items: [item] };
  }
}
