import { MUST_WAIT, WaitQueue, type EventLoop } from '../../../engine/loop';
import { Level, Quantiles } from '../../../primitives';
import type { Accounts, Item } from '../network/item';
import type { Job, Line, Waitable } from '../network/network';
import type { BatchSpec, QueueSpec } from '../schema/schema';

/** A workload's queue that is no `Queue`, and so keeps its own statistics and blocked senders. */
export abstract class OwnLine implements Line {
  readonly statistics: Line['statistics'];
  readonly counts = { dropped: 0, expired: 0 };
  present = 0;
  protected readonly senders: WaitQueue<Item>;

  constructor(
    readonly loop: EventLoop,
    readonly name: string,
    protected readonly spec: QueueSpec,
    protected readonly accounts: Accounts,
    wants: string,
  ) {
    const length = new Level(loop, { warmup: accounts.warmup });
    this.statistics = { length, wait: new Quantiles() };
    this.senders = new WaitQueue<Item, void>(this, {
      method: 'put',
      wants,
      did: 'put an item in',
      attempt: (item) => (this.accept(item) ? undefined : MUST_WAIT),
    });
  }

  offer(item: Item): Waitable | undefined {
    item.trail?.offered(this.name);
    this.present++;
    if (this.accept(item)) return undefined;
    return this.spec.whenFull === 'block' ? this.senders.wait(item) : this.turnAway(item);
  }

  abstract take(batch: BatchSpec | undefined): Waitable<Job>;

  /** Takes the item if it can at once, and says whether it did. */
  protected abstract accept(item: Item): boolean;

  /** Deals with an item that was not accepted, and may not wait. */
  protected turnAway(item: Item): Waitable | undefined {
    this.accounts.lose(this, item, 'dropped');
    return undefined;
  }
}
