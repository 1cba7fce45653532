import { NEVER } from '../base/time';
import { TimerHeap, type Timer } from './timer-heap';

export type { Timer };

/** The most timers that the list holds, and how many it has after a trade with the heap. */
const FEW = 24;
const BATCH = 16;
const NO_DEADLINES = Array.from({ length: FEW + 1 }, () => NEVER);
const NO_TIMERS = NO_DEADLINES.map((): Timer | null => null);

/**
 * The pending timers, earliest first. Of two with one deadline, the one set first fires first.
 *
 * The earliest few stand in a sorted list, which takes a third of the work of a heap. Most runs
 * have no more. The rest wait in a heap, and join the list a batch at a time.
 */
export class Timers {
  /** The earliest deadline, or Infinity. */
  next = NEVER;
  // The list, from place 1, with the latest first. It is empty only if the heap is.
  private count = 0;
  private readonly deadlines = [...NO_DEADLINES];
  private readonly timers = [...NO_TIMERS];
  private heap: TimerHeap | null = null;
  /** A new timer for this time or later belongs in the heap. */
  private horizon = NEVER;
  /** Nobody reads it, but V8 must therefore do the reading that `warm` asks for. */
  protected warmth = 0;

  get size(): number {
    return this.count + (this.heap?.size ?? 0);
  }

  /** The deadline must be finite. */
  add(timer: Timer, deadline: number): void {
    if (this.count === FEW) this.spill();
    if (deadline >= this.horizon) return (this.heap as TimerHeap).add(timer, deadline, false);
    if (deadline < this.next) this.next = deadline;
    const { deadlines, timers } = this;
    let place = ++this.count;
    for (; deadlines[place - 1] <= deadline; place--) {
      deadlines[place] = deadlines[place - 1];
      timers[place] = timers[place - 1];
    }
    deadlines[place] = deadline;
    timers[place] = timer;
  }

  /** Does nothing if the timer is not set. */
  remove(timer: Timer): void {
    if (timer.slot >= 0) return this.heap?.remove(timer);
    const { deadlines, timers } = this;
    let place = this.count;
    while (place > 0 && timers[place] !== timer) place--;
    if (place === 0) return;
    for (; place < this.count; place++) {
      deadlines[place] = deadlines[place + 1];
      timers[place] = timers[place + 1];
    }
    this.take();
  }

  /** Takes out the earliest timer. One must be set. */
  take(): Timer {
    const { timers } = this;
    const timer = timers[this.count] as Timer;
    timers[this.count] = null;
    if (--this.count === 0 && this.horizon < NEVER) this.refill(this.heap as TimerHeap);
    this.next = this.deadlines[this.count];
    return timer;
  }

  /** Fires every timer that has the earliest deadline. One must be set. */
  fireNext(): void {
    const deadline = this.next;
    do this.take().fire();
    while (this.next === deadline);
  }

  /** Gives back the room that a crowd of timers has left. */
  trim(): void {
    this.heap &&= this.heap.trimmed();
  }

  /** Moves the latest of the list to the heap, where they go before all the others. */
  private spill(): void {
    const { deadlines, timers } = this;
    const heap = (this.heap ??= new TimerHeap());
    this.horizon = deadlines[FEW - BATCH];
    for (let place = 1; place <= FEW; place++) {
      if (place <= FEW - BATCH) heap.add(timers[place] as Timer, deadlines[place], true);
      deadlines[place] = place <= BATCH ? deadlines[place + FEW - BATCH] : NEVER;
      timers[place] = place <= BATCH ? timers[place + FEW - BATCH] : null;
    }
    this.count = BATCH;
  }

  /** A crowd is not in the processor's cache, which fetches a batch in about the time of one. */
  private refill(heap: TimerHeap): void {
    const { deadlines, timers } = this;
    const count = (this.count = heap.size < BATCH ? heap.size : BATCH);
    for (let place = count; place > 0;) {
      deadlines[place] = heap.findNext();
      timers[place] = heap.pop();
      if (timers[place] !== null) place--;
    }
    this.horizon = heap.size > 0 ? heap.findNext() : NEVER;
    let warmth = 0;
    for (let place = count; place > 0; place--) (timers[place] as Timer).slot = -1;
    for (let place = count; place > 0; place--) warmth ^= (timers[place] as Timer).warm?.() ?? 0;
    this.warmth = warmth;
  }
}
