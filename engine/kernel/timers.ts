import { NEVER } from '../base/time';
import { TimerHeap, type Timer } from './timer-heap';

export type { Timer };

/** Up to this many timers stand in a sorted list. After a crowd, they return to it at `FEWER`. */
const FEW = 20;
const FEWER = 8;
const NO_DEADLINES = Array.from({ length: FEW + 1 }, () => NEVER);
const NO_TIMERS = NO_DEADLINES.map((): Timer | null => null);

/**
 * The pending timers, earliest first. Of two with one deadline, the one set first fires first.
 * Most runs have only a few, for which a sorted list takes a third of the work of a heap.
 */
export class Timers {
  /** How many timers are set. */
  size = 0;
  /** The earliest deadline, or Infinity. */
  next = NEVER;
  // The list, from place 1, with the latest first.
  private readonly deadlines = [...NO_DEADLINES];
  private readonly timers = [...NO_TIMERS];
  /** Holds them all while there is a crowd. */
  private crowd: TimerHeap | null = null;
  private spareHeap: TimerHeap | undefined = undefined;

  /** The deadline must be finite. */
  add(timer: Timer, deadline: number): void {
    if (deadline < this.next) this.next = deadline;
    if (this.size === FEW && this.crowd === null) this.gather();
    let place = ++this.size;
    if (this.crowd !== null) return this.crowd.add(timer, deadline);
    const { deadlines, timers } = this;
    for (; deadlines[place - 1] <= deadline; place--) {
      deadlines[place] = deadlines[place - 1];
      timers[place] = timers[place - 1];
    }
    deadlines[place] = deadline;
    timers[place] = timer;
  }

  /** Does nothing if the timer is not set. */
  remove(timer: Timer): void {
    const { deadlines, timers, crowd } = this;
    if (crowd !== null) return void (crowd.remove(timer) && this.thinOut(crowd));
    let place = this.size;
    while (place > 0 && timers[place] !== timer) place--;
    if (place === 0) return;
    for (; place < this.size; place++) {
      deadlines[place] = deadlines[place + 1];
      timers[place] = timers[place + 1];
    }
    this.take();
  }

  /** Takes out the earliest timer. One must be set. */
  take(): Timer {
    const { crowd, timers } = this;
    if (crowd !== null) return this.takeFrom(crowd);
    const timer = timers[this.size] as Timer;
    timers[this.size] = null;
    this.next = this.deadlines[--this.size];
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
    this.spareHeap?.trim();
  }

  private gather(): void {
    const crowd = (this.crowd = this.spareHeap ??= new TimerHeap());
    for (let place = FEW; place > 0; place--) {
      crowd.add(this.timers[place] as Timer, this.deadlines[place]);
      this.timers[place] = null;
    }
  }

  private takeFrom(crowd: TimerHeap): Timer {
    const timer = crowd.pop();
    this.thinOut(crowd);
    return timer;
  }

  /** A timer has left the crowd. */
  private thinOut(crowd: TimerHeap): void {
    this.next = crowd.next;
    if (--this.size === FEWER) this.disperse(crowd);
  }

  private disperse(crowd: TimerHeap): void {
    this.crowd = null;
    for (let place = FEWER; place > 0; place--) {
      this.deadlines[place] = crowd.next;
      this.timers[place] = crowd.pop();
    }
  }
}
