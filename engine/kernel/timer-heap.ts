import { NEVER } from '../base/time';
import type { Runnable } from './ready';

/** Something that happens at a time. */
export interface Timer {
  /** Its slot in the heap, or -1 if it has none. */
  slot: number;
  /** If it is `alone` in being due, it may return what would be ready, in place of adding it. */
  fire(alone?: boolean): Runnable | void;
  /** Reads what it will need when it fires, and returns any number that depends on that. */
  warm?(): number;
}

/** Of more entries than this, about a sixteenth is kept in order. */
const CROWD = 4096;

/**
 * A crowd of timers, earliest first, and in the order of being set where they tie.
 *
 * A four-way heap of plain numbers, so that reordering it touches no timer. It stays small enough
 * for the processor's cache: entries past a `border` lie behind it in no order, until it runs out.
 * A timer that is removed only leaves its slot empty, until such entries outnumber the others.
 */
export class TimerHeap {
  /** How many timers are set; how many entries there are; and how many of those are in order. */
  size = 0;
  private entries = 0;
  private ordered = 0;
  private border = -NEVER;
  private serial = 0;
  // By place. After the entries come deadlines of Infinity, and the slots that have become free.
  private deadlines = Float64Array.of(NEVER);
  private slots = new Int32Array(0);
  // By slot.
  private readonly timers: (Timer | null)[] = [];
  private serials = new Float64Array(0);

  /** Returns the deadline of the earliest entry, which may be empty. There must be one. */
  findNext(): number {
    if (this.ordered === 0) this.divide();
    return this.deadlines[0];
  }

  /** One that is `first` goes before those that it ties with. */
  add(timer: Timer, deadline: number, first: boolean): void {
    if (this.entries === this.slots.length) this.grow();
    const { deadlines, slots } = this;
    let place = this.entries++;
    if (place === this.timers.length) slots[place] = place;
    const slot = (timer.slot = slots[place]);
    this.size++;
    this.timers[slot] = timer;
    this.serials[slot] = first ? -++this.serial : ++this.serial;
    deadlines[place] = deadline;
    if (deadline > this.border) return;
    this.swap(place, (place = this.ordered++));
    for (let up; place > 0; this.swap(place, (place = up))) {
      const above = deadlines[(up = (place - 1) >> 2)];
      if (above < deadline || (above === deadline && !first)) break;
    }
  }

  /** Takes out the entry of `findNext`, and gives its timer, if any. The caller clears its `slot`. */
  pop(): Timer | null {
    const slot = this.slots[0];
    const timer = this.timers[slot];
    this.timers[slot] = null;
    if (timer !== null) this.size--;
    this.swap(0, --this.ordered);
    this.drop(this.ordered);
    this.sink(0);
    return timer;
  }

  remove(timer: Timer): void {
    this.timers[timer.slot] = null;
    timer.slot = -1;
    if (2 * --this.size >= this.entries) return;
    for (let place = this.entries; place-- > 0;) {
      if (this.timers[this.slots[place]] === null) this.drop(place);
    }
    this.forgetOrder();
  }

  /** Returns it, or a smaller copy if a crowd of timers has left it much room. */
  trimmed(): TimerHeap {
    if (this.slots.length < 4 * this.entries + 1024) return this;
    const copy = new TimerHeap();
    while (this.size > 0) {
      const deadline = this.findNext();
      const timer = this.pop();
      if (timer !== null) copy.add(timer, deadline, false);
    }
    return copy;
  }

  private swap(a: number, b: number): void {
    const { deadlines, slots } = this;
    const deadline = deadlines[a];
    const slot = slots[a];
    deadlines[a] = deadlines[b];
    slots[a] = slots[b];
    deadlines[b] = deadline;
    slots[b] = slot;
  }

  /** Puts the last entry in the place of another, whose slot becomes free. */
  private drop(place: number): void {
    this.swap(place, --this.entries);
    this.deadlines[this.entries] = NEVER;
  }

  private sink(place: number): void {
    const { deadlines: at, slots, serials, ordered } = this;
    const deadline = at[place];
    const slot = slots[place];
    for (let first = place * 4 + 1; first < ordered; first = place * 4 + 1) {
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

  /** Draws the border anew, at the earliest of a sample, and puts the entries up to it in order. */
  private divide(): void {
    const { deadlines, entries } = this;
    let border = NEVER;
    for (let i = 1; i < 16 && entries > CROWD; i++) {
      border = Math.min(border, deadlines[i * (entries >> 4)]);
    }
    let ordered = 0;
    for (let place = 0; place < entries; place++) {
      if (deadlines[place] <= border) this.swap(place, ordered++);
    }
    this.border = border;
    this.ordered = ordered;
    for (let place = (ordered - 2) >> 2; place >= 0; place--) this.sink(place);
  }

  private forgetOrder(): void {
    this.ordered = 0;
    this.border = -NEVER;
  }

  private grow(): void {
    const { deadlines, slots, serials, entries } = this;
    const room = 2 * entries + 32;
    (this.deadlines = new Float64Array(room + 4).fill(NEVER)).set(deadlines);
    (this.slots = new Int32Array(room)).set(slots);
    (this.serials = new Float64Array(room)).set(serials);
    this.forgetOrder();
  }
}
