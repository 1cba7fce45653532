import { NEVER } from './time';

/** Something that happens at a time. */
export interface Timer {
  /** Its place in the heap, or -1 when it is not set. */
  slot: number;
  /** Breaks ties: of two timers with one deadline, the one set first fires first. */
  serial: number;
  fire(): void;
}

/**
 * The pending timers, earliest first, with removal in O(log n).
 *
 * A four-way heap whose deadlines lie in an array of their own: comparing four children then reads
 * one cache line and no timer, which is what counts with a million of them.
 */
export class TimerHeap {
  size = 0;
  private serials = 0;
  private readonly timers: (Timer | null)[] = [null];
  // Holds Infinity when the heap is empty, so that `next` needs no branch.
  private readonly deadlines: number[] = [Infinity];

  /** The earliest deadline, or Infinity. */
  get next(): number {
    return this.deadlines[0];
  }

  add(timer: Timer, deadline: number): void {
    timer.serial = this.serials++;
    this.siftUp(this.size++, timer, deadline);
  }

  /** Does nothing if the timer is not set. */
  remove(timer: Timer): void {
    const { slot } = timer;
    if (slot < 0) return;
    timer.slot = -1;
    const end = --this.size;
    const last = this.timers[end] as Timer;
    const deadline = this.deadlines[end];
    this.timers[end] = null;
    this.deadlines[end] = NEVER;
    if (slot === end) return;
    if (slot > 0 && !this.precedes((slot - 1) >> 2, last, deadline)) {
      this.siftUp(slot, last, deadline);
    } else {
      this.siftDown(slot, last, deadline);
    }
  }

  /** Fires every timer that has the earliest deadline. The heap must not be empty. */
  fireNext(): void {
    const deadline = this.next;
    do {
      const timer = this.timers[0] as Timer;
      this.remove(timer);
      timer.fire();
    } while (this.next === deadline);
  }

  /** Gives back the room that a crowd of timers has left. */
  trim(): void {
    if (this.timers.length <= 2 * this.size + 1024) return;
    this.timers.length = this.deadlines.length = this.size + 1;
  }

  private precedes(slot: number, timer: Timer, deadline: number): boolean {
    const other = this.deadlines[slot];
    if (other !== deadline) return other < deadline;
    return (this.timers[slot] as Timer).serial < timer.serial;
  }

  private put(slot: number, timer: Timer, deadline: number): void {
    this.timers[slot] = timer;
    this.deadlines[slot] = deadline;
    timer.slot = slot;
  }

  private siftUp(slot: number, timer: Timer, deadline: number): void {
    while (slot > 0) {
      const parent = (slot - 1) >> 2;
      if (this.precedes(parent, timer, deadline)) break;
      this.put(slot, this.timers[parent] as Timer, this.deadlines[parent]);
      slot = parent;
    }
    this.put(slot, timer, deadline);
  }

  private siftDown(slot: number, timer: Timer, deadline: number): void {
    const { size, timers, deadlines } = this;
    for (let first = slot * 4 + 1; first < size; first = slot * 4 + 1) {
      const end = first + 4 < size ? first + 4 : size;
      let least = first;
      for (let child = first + 1; child < end; child++) {
        if (deadlines[child] > deadlines[least]) continue;
        if (this.precedes(child, timers[least] as Timer, deadlines[least])) least = child;
      }
      if (!this.precedes(least, timer, deadline)) break;
      this.put(slot, timers[least] as Timer, deadlines[least]);
      slot = least;
    }
    this.put(slot, timer, deadline);
  }
}
