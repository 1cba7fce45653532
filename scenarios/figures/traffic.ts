import { showTime } from '../../engine/base/text';
import type { Clock } from '../../primitives';
import { InputError } from '../input';

const { max } = Math;

/** The error for a warm-up that outlasts `what`, which ended at `time`. */
export function warmupError(what: string, time: number, warmup: number): InputError {
  return new InputError(
    `${what} ended at t=${showTime(time)}, before its warm-up of ${showTime(warmup)} ms was over. ` +
      'Nothing is left to count: shorten the warm-up or lengthen the run.',
  );
}

/**
 * The time that traffic ran: from the first arrival, or the end of the warm-up, until the last item
 * was let in. A run may go on idly long after that, which dilutes its rates and shares.
 */
export class Traffic {
  /** Infinite while the traffic runs. */
  end = Infinity;
  private firstDue = Infinity;
  private lastDue = 0;

  constructor(
    private readonly clock: Clock,
    readonly warmup: number,
  ) {}

  /** Records an item that was due at this time. */
  arrived(due: number): void {
    if (due < this.firstDue) this.firstDue = due;
    if (due > this.lastDue) this.lastDue = due;
  }

  /**
   * Ends the traffic now, with so many items `finished`. A burst that is over before any is, or
   * within one instant, has no rates of its own, and counts as running until its work is done.
   */
  stop(finished: number): void {
    if (finished > 0 && this.span > 0) this.end = this.clock.now;
  }

  /** Refuses a run in which every item was due during the warm-up. */
  checkWarmup(): void {
    if (this.lastDue < this.warmup) throw warmupError('The traffic', this.lastDue, this.warmup);
  }

  /** For how long it has run. */
  get span(): number {
    const end = this.end < Infinity ? this.end : this.clock.now;
    return max(0, end - max(this.firstDue, this.warmup));
  }
}
