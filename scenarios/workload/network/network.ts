import type { EventLoop, Steps, Suspension } from '../../../engine/loop';
import type { Monitor } from '../../../primitives';
import type { BatchSpec, Workload } from '../schema/schema';
import type { Calendar } from './calendar';
import type { Accounts, Item } from './item';
import type { Pool } from './pool';

/** Anything that can follow `yield*`. */
export interface Waitable<T = void> {
  [Symbol.iterator](): Iterator<Suspension, T, unknown>;
}

/** Somewhere that an item can be sent. */
export interface Destination {
  /** Takes the item, or loses it. If it gives a wait, the sender must see that through. */
  offer(item: Item): Waitable | undefined;
}

/** Sends an item, and waits for room if it must. */
export function* offerAndWait(destination: Destination, item: Item): Steps<void> {
  const room = destination.offer(item);
  if (room !== undefined) yield* room;
}

/** What a consumer has taken from a queue. */
export interface Job {
  readonly items: Item[];
  /** Where the queue keeps an order: what the consumer has to itself until it is done. */
  readonly lease?: Lease;
}

/** The sole right to one part of a queue. */
export interface Lease {
  /** Gives it up. `effort` is the share of the time held that full batches would have needed. */
  release(effort: number): void;
  /** Gives it up after `pause`, with these items at the front again. */
  putBack(items: Item[], pause: number): void;
}

/** A workload's queue. */
export interface Line extends Destination {
  readonly statistics: Pick<Monitor, 'length' | 'wait'>;
  readonly counts: { dropped: number; expired: number };
  /** How many items have been sent to it, and are neither lost nor through their service. */
  present: number;
  /** Waits for an item, or for a batch. A wait that is interrupted takes nothing. */
  take(batch: BatchSpec | undefined): Waitable<Job>;
}

/** What the producers and stages of one run share. */
export interface Network {
  loop: EventLoop;
  workload: Workload;
  accounts: Accounts;
  lines: Map<string, Line>;
  pools: Map<string, Pool>;
  calendar: Calendar;
  /** Called for each item that is produced. */
  onArrival(): void;
}
