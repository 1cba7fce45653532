import type { Immediate } from './immediates';
import type { Timeout } from './timeouts';
import type { TimerHost } from './timer-host';

/** Beyond those that were pending. A poller never runs out, and `explore` pays this for each run. */
const MOST_IMMEDIATES = 1000;
const MOST_TIMEOUTS = 100_000;

const rethrows = ({ delay, action }: Timeout): boolean =>
  delay === 1 && /\bthrow\b/.test(String(action));

/**
 * What was still pending when a run ended. A library that has asked for a callback, as React's
 * scheduler does, never asks again until it has had it, so to drop it would break later tests.
 */
export class Leftovers {
  private immediatesLeft: number;
  private timeoutsLeft = MOST_TIMEOUTS;
  private readonly until: number;
  /**
   * Under Jest's jsdom there is no `setImmediate`, and libraries use `setTimeout(0)` for it. Others,
   * such as RxJS, use one to throw what a listener has thrown, which may be a failed assertion.
   */
  private readonly shortestIsImmediate: boolean;

  /** Timeouts fire only if they are due within `drain` milliseconds. */
  constructor(
    private readonly host: TimerHost,
    drain: number | undefined,
  ) {
    const { immediates, timeouts, kernel } = host;
    this.immediatesLeft = immediates.pending.length + MOST_IMMEDIATES;
    this.until = drain === undefined ? -1 : kernel.after(drain);
    this.shortestIsImmediate =
      timeouts.hasShortest &&
      (typeof setImmediate === 'undefined' || timeouts.pending.some(rethrows));
  }

  get any(): boolean {
    return this.nextImmediate !== undefined || this.nextTimeout !== undefined;
  }

  /** Calls the next one, past the scheduler, so that no task takes a step. False if there is none. */
  step(): boolean {
    const { kernel, immediates, timeouts } = this.host;
    const soon = this.nextImmediate;
    const next = soon ?? this.nextTimeout;
    if (next === undefined) return false;
    if (soon === undefined) this.timeoutsLeft--;
    else this.immediatesLeft--;
    if ('deadline' in next) {
      if (next.deadline > kernel.now) kernel.jumpTo(next.deadline);
      timeouts.call(next);
    } else {
      immediates.remove(next);
      next.call();
    }
    return true;
  }

  private get nextImmediate(): Immediate | Timeout | undefined {
    const { immediates, timeouts } = this.host;
    if (this.immediatesLeft === 0) return undefined;
    const shortest = this.shortestIsImmediate ? timeouts.firstOf(1) : undefined;
    return immediates.position ?? (shortest?.repeats ? undefined : shortest);
  }

  private get nextTimeout(): Timeout | undefined {
    const first = this.until >= 0 && this.timeoutsLeft > 0 ? this.host.timeouts.first : undefined;
    return first !== undefined && first.deadline <= this.until ? first : undefined;
  }
}
