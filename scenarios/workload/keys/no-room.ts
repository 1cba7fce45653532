// A queue's `capacity: none`.
import { MUST_WAIT, WaitQueue, type EventLoop, type Steps } from '../../../engine/loop';
import type { Accounts, Item } from '../network/item';
import type { Job, Waitable } from '../network/network';
import type { QueueSpec } from '../schema/schema';
import { OwnLine } from './own-line';

/** A queue in which nothing waits: an item goes straight to a free consumer, or not at all. */
export class NoRoom extends OwnLine {
  readonly #consumers: WaitQueue<void, Job>;

  constructor(loop: EventLoop, name: string, spec: QueueSpec, accounts: Accounts) {
    super(loop, name, spec, accounts, 'a free consumer of');
    this.#consumers = new WaitQueue<void, Job>(this, {
      method: 'get',
      wants: 'an item from',
      did: 'took an item from',
      attempt: () => {
        const item = this.senders.first?.request;
        return this.senders.wakeOne() ? this.#jobOf(item!) : MUST_WAIT;
      },
    });
  }

  take(): Waitable<Job> {
    return this.#consumers.wait();
  }

  /** A consumer that starts, or finishes, at this very instant is free. */
  protected override *turnAway(item: Item): Steps<void> {
    yield* this.loop.idle();
    if (!this.accept(item)) this.accounts.lose(this, item, 'dropped');
  }

  protected accept(item: Item): boolean {
    return this.#consumers.size > 0 && this.#consumers.wakeOne(this.#jobOf(item));
  }

  #jobOf(item: Item): Job {
    if (this.loop.now >= this.accounts.warmup) this.statistics.wait.add(0);
    return { items: [item] };
  }
}
