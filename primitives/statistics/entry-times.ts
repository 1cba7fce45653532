import { Deque } from '../../engine/loop';

/** Remembers when each item of a queue entered it, without touching the items or their order. */
export interface EntryTimes<T> {
  push(time: number, item: T): void;
  /** Forgets the item that is leaving, and gives its time. */
  take(item: T): number;
}

/**
 * Entry times for a queue that gives items out in this `order`, if it is known.
 * The `size` items that it already holds count as having entered `now`.
 */
export function entryTimes<T>(
  order: 'fifo' | 'lifo' | undefined,
  size: number,
  now: number,
): EntryTimes<T> {
  if (order === undefined) return new TimesByItem(size, now);
  const times = new Deque<number>();
  while (times.size < size) times.push(now);
  return {
    push: order === 'fifo' ? (time) => times.push(time) : (time) => times.unshift(time),
    take: () => times.shift(),
  };
}

/** For any order. Of items that are the very same value, the oldest is taken to leave first. */
class TimesByItem<T> implements EntryTimes<T> {
  readonly #times = new Map<T, Deque<number>>();

  constructor(
    private unseen: number,
    private readonly start: number,
  ) {}

  push(time: number, item: T): void {
    let times = this.#times.get(item);
    if (times === undefined) this.#times.set(item, (times = new Deque()));
    times.push(time);
  }

  take(item: T): number {
    const times = this.#times.get(item);
    if (times !== undefined) {
      if (times.size === 1) this.#times.delete(item);
      return times.shift();
    }
    if (this.unseen > 0) {
      this.unseen--;
      return this.start;
    }
    // The discipline gives out something other than was put. Any pairing keeps the mean right.
    const [oldest] = this.#times.keys();
    return this.take(oldest);
  }
}
