import type { Kernel } from '../../kernel/kernel';
import type { EventLoop } from '../../loop/event-loop';
import { captureStack, siteOf } from '../context/stack';

const { floor, max } = Math;

/** A step that reads the time more often than this is waiting for it to change. */
const MOST_READS = 5_000_000;

/** Up to here they need no check. Later the real time is looked at after each this many. */
const FEW_READS = 256;

/** With `drift`, reading the time this often in one step takes a millisecond. */
const READS_PER_MS = 100;

/** What shapes the time that Node's functions show. */
export interface ClockSettings {
  /** What `Date.now()` gives at time 0. */
  startTime: number;
  drift?: number;
  maxStepsPerInstant?: number;
  /** Whether the run must stop, because the test's real time is nearly up. */
  isOvertime(): boolean;
}

/** The kernel's clock as Node's functions show it, and the time that code takes with `drift`. */
export class Clock {
  readonly startTime: number;
  readonly drift: number;
  readonly isOvertime: () => boolean;
  /** Whether the program has asked for the date. */
  dateWasRead = false;
  private readonly kernel: Kernel;
  private readonly mostReads: number;
  private reads = 0;
  private readsStep = -1;
  /** No timer starts before one that was set earlier. */
  private lastStart = 0;
  private lastWake = -1;
  /** The instant at which the date is a millisecond behind. */
  private laggingAt = -1;
  private lastDate = -Infinity;

  constructor(
    private readonly loop: EventLoop,
    { startTime, drift = 0, maxStepsPerInstant = 0, isOvertime }: ClockSettings,
  ) {
    this.kernel = loop.kernel;
    this.startTime = startTime;
    this.drift = drift;
    this.isOvertime = isOvertime;
    this.mostReads = max(MOST_READS, maxStepsPerInstant);
  }

  /** The date, for what is not the program's own reading of it: a header, or the time of a file. */
  get date(): number {
    return floor(this.startTime + this.kernel.now);
  }

  /** The time, for the program. It throws to end a busy wait. */
  read(): number {
    const { kernel } = this;
    if (kernel.steps !== this.readsStep) {
      this.readsStep = kernel.steps;
      this.reads = 0;
    }
    if (++this.reads > FEW_READS) this.checkReads();
    if (this.drift > 0 && this.reads % READS_PER_MS === 0) kernel.jumpTo(kernel.after(1));
    return kernel.now;
  }

  /** What `Date.now()` gives. */
  readDate(): number {
    const now = this.read();
    const date = floor(this.startTime + now);
    this.dateWasRead = true;
    if (this.drift === 0) return date;
    return (this.lastDate = max(this.lastDate, now === this.laggingAt ? date - 1 : date));
  }

  /** When a timer of this delay is due, if the running code sets it. */
  deadline(delay: number): number {
    const { kernel, drift } = this;
    if (drift === 0) {
      // A whole number needs none of the rounding that `after` takes a division for.
      const due = kernel.now + delay;
      return floor(due) === due ? due : kernel.after(delay);
    }
    const start = max(this.lastStart, kernel.now);
    const room = floor(kernel.now + drift - start);
    const taken = room > 0 ? kernel.choose(room + 1, 'ms that pass before a timer is set') : 0;
    this.lastStart = start + taken;
    return kernel.after(this.lastStart - kernel.now + delay);
  }

  /** The next deadline of an interval, which must not overtake the timers of its delay. */
  notBeforeOthers(deadline: number, delay: number): number {
    return this.drift === 0 ? deadline : max(deadline, this.lastStart + delay);
  }

  /** A timer is about to fire. In Node the timers and the date turn to a new millisecond apart. */
  wake(): void {
    const { kernel } = this;
    if (this.drift === 0 || kernel.now === this.lastWake) return;
    this.lastWake = kernel.now;
    if (kernel.choose(2, 'ms that a timer ends early by Date.now()') === 1)
      this.laggingAt = kernel.now;
  }

  private checkReads(): void {
    const { reads } = this;
    if (reads <= this.mostReads && (reads % FEW_READS > 0 || !this.isOvertime())) return;
    const { diagnosis } = this.loop;
    const site = siteOf(captureStack(30));
    const gist = 'A busy wait: one step has read the clock';
    const remedy =
      this.drift > 0
        ? 'Await a timer instead.'
        : 'The clock stands still while code runs. Await a timer instead, ' +
          'or set `drift: 1`, with which reading the clock takes time.';
    const text =
      `${gist} over ${reads - 1} times${site ? `, at ${site}` : ''}.\n${remedy} ` +
      'If it is no wait, set maxStepsPerInstant above the number of reads.';
    const cause = diagnosis.failure?.cause ?? new Error(text);
    diagnosis.fail({ kind: 'limit', gist, text, cause, costly: true });
    throw cause;
  }
}
