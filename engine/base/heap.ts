/** An item's place in a {@link Heap}. */
export interface HeapEntry<T> {
  readonly item: T;
  readonly arrival: number;
  slot: number;
}

/**
 * Gives the lowest item first, and equal items in the order they came. If `compare` throws, the
 * heap is left as it was: every comparison of a change is made before anything moves.
 */
export class Heap<T> {
  private readonly entries: HeapEntry<T>[] = [];
  private arrivals = 0;

  constructor(private readonly compare: (a: T, b: T) => number) {}

  get size(): number {
    return this.entries.length;
  }

  peek(): T | undefined {
    return this.entries[0]?.item;
  }

  push(item: T): HeapEntry<T> {
    const entry = { item, arrival: this.arrivals++, slot: this.entries.length };
    this.rise(entry, entry.slot, this.ceiling(entry, entry.slot));
    return entry;
  }

  /** Removes the lowest item. The heap must not be empty. */
  pop(): T {
    const first = this.entries[0];
    this.remove(first);
    return first.item;
  }

  remove({ slot }: HeapEntry<T>): void {
    const { entries } = this;
    const last = entries[entries.length - 1];
    if (last.slot !== slot) {
      const ceiling = this.ceiling(last, slot);
      if (ceiling < slot) this.rise(last, slot, ceiling);
      else this.sink(last, slot, this.floor(last, slot));
    }
    entries.pop();
  }

  /** The items, lowest first. */
  sorted(): T[] {
    return this.sortedEntries().map((entry) => entry.item);
  }

  sortedEntries(): HeapEntry<T>[] {
    return [...this.entries].sort((a, b) => this.order(a, b));
  }

  private order(a: HeapEntry<T>, b: HeapEntry<T>): number {
    return this.compare(a.item, b.item) || a.arrival - b.arrival;
  }

  /** How high `entry` would rise from `slot`. */
  private ceiling(entry: HeapEntry<T>, slot: number): number {
    while (slot > 0 && this.order(entry, this.entries[(slot - 1) >> 1]) < 0) slot = (slot - 1) >> 1;
    return slot;
  }

  /** How low the last `entry` would sink from `slot`. */
  private floor(entry: HeapEntry<T>, slot: number): number {
    const { entries } = this;
    const end = entries.length - 1;
    for (let child = slot * 2 + 1; child < end; child = slot * 2 + 1) {
      if (child + 1 < end && this.order(entries[child + 1], entries[child]) < 0) child++;
      if (this.order(entry, entries[child]) < 0) break;
      slot = child;
    }
    return slot;
  }

  private rise(entry: HeapEntry<T>, from: number, to: number): void {
    for (let slot = from; slot > to; slot = (slot - 1) >> 1) {
      this.put(this.entries[(slot - 1) >> 1], slot);
    }
    this.put(entry, to);
  }

  private sink(entry: HeapEntry<T>, from: number, to: number): void {
    for (let slot = to; slot >= from; slot = (slot - 1) >> 1) {
      const displaced = this.entries[slot];
      this.put(entry, slot);
      entry = displaced;
    }
  }

  private put(entry: HeapEntry<T>, slot: number): void {
    this.entries[slot] = entry;
    entry.slot = slot;
  }
}
