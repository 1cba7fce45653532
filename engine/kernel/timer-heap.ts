import { NEVER } from '../base/time';
import type { Runnable } from './ready';

/** Something that happens at a time. */
export interface Timer {
  /** Its slot in the heap, or -1 if it has none. */
  slot: number;
  /** If it is `alone` in being due, it may return what would be ready, in place of adding it. */
  fire(alone?: boolean): Runnable | void;
}

/**
 * A crowd of timers, earliest first, and in the order of being set where they tie.
 *
 * A four-way heap of plain numbers: reordering it touches no timer, which is what counts with a
 * million of them. A timer that is removed only leaves its slot empty; such entries are dropped as
 * they come to the top, or all at once when they outnumber the others.
 */
export class TimerHeap {
  /** How many entries the heap has, and how many of those are empty. */
  private length = 0;
  private empty = 0;
  private serial = 0;
  // By place in the heap. After its end come deadlines of Infinity, and the slots that are free.
  private deadlines = Float64Array.of(NEVER);
  private slots = new Int32Array(0);
  // By slot.
  private timers: (Timer | null)[] = [];
  private serials = new Float64Array(0);

  /** The earliest deadline, or Infinity. */
  get next(): number {
    return this.deadlines[0];
  }

  add(timer: Timer, deadline: number): void {
    if (this.length === this.slots.length) this.resize();
    const { deadlines, slots } = this;
    let place = this.length++;
    const slot = (timer.slot = slots[place]);
    this.timers[slot] = timer;
    this.serials[slot] = this.serial++;
    for (let up; place > 0 && deadlines[(up = (place - 1) >> 2)] > deadline; place = up) {
      deadlines[place] = deadlines[up];
      slots[place] = slots[up];
    }
    deadlines[place] = deadline;
    slots[place] = slot;
  }

  /** Takes out the earliest timer. There must be one. */
  pop(): Timer {
    const slot = this.slots[0];
    const timer = this.timers[slot] as Timer;
    this.vacate(slot);
    timer.slot = -1;
    return timer;
  }

  /** Returns whether the timer was there. */
  remove(timer: Timer): boolean {
    if (timer.slot < 0) return false;
    this.vacate(timer.slot);
    timer.slot = -1;
    return true;
  }

  /** Gives back the room that a crowd of timers has left. */
  trim(): void {
    if (this.slots.length > 4 * this.length + 1024) this.resize();
  }

  private vacate(slot: number): void {
    this.timers[slot] = null;
    if (2 * ++this.empty > this.length + 8) this.sweep();
    for (; this.empty > 0 && this.timers[this.slots[0]] === null; this.sink(0)) {
      this.empty--;
      this.drop(0);
    }
  }

  /** Puts the last entry in the place of another, whose slot becomes free. */
  private drop(place: number): void {
    const { deadlines, slots } = this;
    const last = --this.length;
    const free = slots[place];
    deadlines[place] = deadlines[last];
    slots[place] = slots[last];
    deadlines[last] = NEVER;
    slots[last] = free;
  }

  private sink(place: number): void {
    const { deadlines: at, slots, serials, length } = this;
    const deadline = at[place];
    const slot = slots[place];
    for (let first = place * 4 + 1; first < length; first = place * 4 + 1) {
      // Sums, not branches: the processor cannot guess which child is the earliest.
      const left = first + +(at[first + 1] < at[first]);
      const right = first + 2 + +(at[first + 3] < at[first + 2]);
      let least = left + (right - left) * +(at[right] < at[left]);
      const time = at[least];
      const equals =
        +(at[first + 1] === time) + +(at[first + 2] === time) + +(at[first + 3] === time);
      if (equals > +(least > first)) {
        for (let tie = least + 1; tie < first + 4; tie++) {
          if (at[tie] === time && serials[slots[tie]] < serials[slots[least]]) least = tie;
        }
      }
      if (time > deadline || (time === deadline && serials[slots[least]] > serials[slot])) break;
      at[place] = time;
      slots[place] = slots[least];
      place = least;
    }
    at[place] = deadline;
    slots[place] = slot;
  }

  private sweep(): void {
    for (let place = this.length - 1; place >= 0; place--) {
      if (this.timers[this.slots[place]] === null) this.drop(place);
    }
    this.empty = 0;
    for (let place = (this.length - 2) >> 2; place >= 0; place--) this.sink(place);
  }

  /** Moves to arrays that are half full. Each entry's slot is then its place. */
  private resize(): void {
    const { deadlines, slots, timers, serials, length } = this;
    const room = 2 * length + 4;
    this.deadlines = new Float64Array(room + 4).fill(NEVER);
    this.slots = new Int32Array(room);
    this.serials = new Float64Array(room);
    this.timers = new Array<Timer | null>(room).fill(null);
    for (let place = 0; place < room; place++) this.slots[place] = place;
    for (let place = 0; place < length; place++) {
      const timer = (this.timers[place] = timers[slots[place]]);
      if (timer !== null) timer.slot = place;
      this.serials[place] = serials[slots[place]];
      this.deadlines[place] = deadlines[place];
    }
  }
}
