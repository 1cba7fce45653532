import { DecimalRounder, NEVER } from '../base/time';
import type { Fiber } from './fiber';
import { Fingerprint } from './fingerprint';
import type { Actor, Host, Locator, Named, Observer, Position, Supervisor } from './hooks';
import { refuse, type Origin } from './operation';
import { ReadySet, type Runnable } from './ready';
import { RuntimeMeter, type RuntimeLimit } from './runtime-limit';
import type { Scheduler } from './scheduler';
import { Checkpoint, Sleep, SleepUntil } from './sleep';
import { Timers, type Timer } from './timers';

/** What takes steps for a task. */
interface Stepper {
  readonly task: Actor;
}

const NOBODY = { open: refuse };

/** What a kernel is made with. */
export interface KernelOptions {
  scheduler: Scheduler;
  /** Whether another task may go first before each operation on a primitive. */
  preemptive: boolean;
  limit?: RuntimeLimit;
  fingerprint?: Fingerprint;
  /** The most milliseconds by which the loop may wake after a timer is due. */
  lateness?: number;
}

/**
 * The clock, and the choice of what runs next. Everything else is built on `next`.
 * The floors above set nothing in it but their hooks, and `fiber`.
 */
export class Kernel {
  supervisor = null as unknown as Supervisor;
  host: Host | null = null;
  observer: Observer | null = null;
  locator: Locator | null = null;

  // 0 once it is made. Were it a whole number first, V8 would later reshape the kernel.
  now = NEVER;
  steps = 0;
  /** The generator that is running right now. */
  fiber: Fiber | null = null;
  /** What took the latest step. */
  last: Stepper | null = null;
  readonly sleep = new Sleep(this);
  readonly sleepUntil = new SleepUntil(this);
  readonly checkpoint = new Checkpoint(this);
  readonly preemptive: boolean;
  readonly ready: ReadySet;
  readonly timers = new Timers();
  readonly fingerprint: Fingerprint;
  readonly rounder = new DecimalRounder();
  private readonly meter: RuntimeMeter | null;
  private readonly lateness: number;
  private ids = 0;
  /** No step starts after this time. */
  private until = NEVER;
  /** Until this step count, no step needs a check, nor does any time before this one. */
  private quietUntil = 0;
  private quietBefore = NEVER;
  /** As `quietUntil`, but 0 while there is an observer. */
  unseenUntil = 0;
  /** How far a sleeping task may move the clock by itself; see `skipTo`. */
  private skipLimit = -NEVER;
  private skipsNext = true;
  /** The last ticket of those that go before the next overdue timer, and how many have yet to. */
  private overdue: { upTo: number; left: number } | null = null;
  private operations = 0;
  // The newest operation, until it is waited on. Nearly all are, before the next is made.
  private unused = 0;
  private unusedSource: Named | null = null;

  constructor({ scheduler, preemptive, limit, fingerprint, lateness = 0 }: KernelOptions) {
    this.preemptive = preemptive;
    this.ready = new ReadySet(scheduler);
    this.fingerprint = fingerprint ?? new Fingerprint();
    this.meter = limit === undefined ? null : new RuntimeMeter(limit);
    this.lateness = lateness;
    this.now = 0;
  }

  get currentTask(): Actor | undefined {
    return this.fiber === null ? this.host?.currentTask() : this.fiber.task;
  }

  get lastTask(): Actor | null {
    return this.last?.task ?? null;
  }

  /** Whether the runtime limit lets no step start now. */
  get throttled(): boolean {
    return this.meter !== null && this.meter.opensAt(this.now) > this.now;
  }

  /** Whether it is the clock, and no failure, that keeps the next step from starting. */
  get outOfTime(): boolean {
    return (this.now > this.until || this.throttled) && !this.supervisor.failed;
  }

  /** Lets no step start after `until`. If `skipping`, a lone sleeper may move the clock by itself. */
  stopAt(until: number, skipping = false): void {
    const skips = skipping && this.observer === null && this.meter === null;
    this.until = until;
    this.skipLimit = skips ? Math.min(until, this.supervisor.maxTime) : -1;
    this.alert();
  }

  /**
   * Takes out what runs next, first moving the clock if it has to. The caller must run it. Returns
   * null if nothing can run: the run has failed, or has nothing left to do by `until`.
   */
  next(): Runnable | null {
    const { ready, timers } = this;
    if (this.overdue !== null && this.overdue.left === 0) this.passOverdue();
    while (ready.size === 0 || !(this.steps < this.quietUntil || this.review())) {
      if (this.steps < this.quietUntil && timers.next < this.quietBefore) {
        const time = (this.now = timers.next);
        // A sleeper that is due alone need not pass through the ready set.
        const alone = timers.take().fire(timers.next !== time);
        if (alone !== undefined) return alone;
        if (timers.next === time) timers.fireNext();
      } else if (!this.advance()) return null;
    }
    const runnable = ready.take();
    const { overdue } = this;
    if (overdue !== null && runnable.ticket <= overdue.upTo) overdue.left--;
    return runnable;
  }

  /** Runs what is next, and returns whether there was anything. */
  tick(): boolean {
    const runnable = this.next();
    runnable?.run();
    return runnable !== null;
  }

  /** Whether a step may start now. */
  mayStep(): boolean {
    return this.steps < this.quietUntil || this.review();
  }

  /** Makes the next step check everything, because something has changed. */
  alert(): void {
    this.quietUntil = this.unseenUntil = 0;
  }

  beginStep(stepper: Stepper, taskId: number): void {
    this.steps++;
    this.last = stepper;
    this.fingerprint.add(taskId, this.now, stepper.task);
  }

  /** Returns the running fiber, about to wait for `source`. Throws if there is none. */
  aim<R>(source: Origin<R>, request: R, serial: number): Fiber {
    return this.waiter.open(source, request, serial);
  }

  /** The running fiber's code has stopped. */
  leave(): void {
    if (this.unused !== 0) this.setAside();
    this.fiber = null;
  }

  /** The time `delay` from now. */
  after(delay: number): number {
    return this.rounder.add(this.now, delay);
  }

  /** Fires `timer` at `deadline`: at once if that is now, and never if it is Infinity. */
  setTimer(timer: Timer, deadline: number): void {
    if (deadline === this.now) timer.fire();
    else if (deadline < NEVER) this.timers.add(timer, deadline);
  }

  /**
   * With nobody else ready, moves the clock to `time` if nothing can happen by then. The running
   * task then sleeps without suspending, and the run is the same as if it had.
   */
  skipTo(time: number): boolean {
    if (time >= this.timers.next || time > this.skipLimit) return false;
    if (this.steps >= this.quietUntil && this.supervisor.unsettled) return false;
    if (this.skipsNext === false) return !(this.skipsNext = true);
    this.now = time;
    return true;
  }

  /** The running task may have ended what the run is waiting for, so it must not skip past that. */
  holdNextSleep(): void {
    this.skipsNext = false;
  }

  /** Moves the clock while the running task keeps its turn. */
  work(duration: number): void {
    this.observer?.worked(duration);
    const end = this.after(duration);
    this.meter?.charge(duration, end);
    this.jumpTo(end);
  }

  /** Moves the clock, perhaps past timers, without waiting for the ready set to empty. */
  jumpTo(time: number): void {
    if (this.timers.next > this.now) this.overdue = null;
    this.now = time;
    this.alert();
    this.fireOverdue();
  }

  /** A whole number below `count`, from the scheduler. `what` says what it decides, for the trace. */
  choose(count: number, what?: string): number {
    const value = this.ready.scheduler.choose(count);
    this.observer?.chose(count, value, what);
    return value;
  }

  /** An id for a candidate other than a task. Tasks have the even ones, so that theirs stay put. */
  newId(): number {
    return 2 * this.ids++ + 1;
  }

  placeOf(position: Position | undefined): string | undefined {
    return position === undefined ? undefined : this.locator?.place(position);
  }

  /** Takes note of a new operation, and returns its number. */
  register(source: Named): number {
    if (this.unused !== 0) this.setAside();
    if (this.locator !== null) this.locator.mark(this.operations + 1);
    this.unusedSource = source;
    return (this.unused = ++this.operations);
  }

  /** Notes that an operation is waited on. */
  use(serial: number): void {
    if (serial === this.unused) this.unused = 0;
    else this.supervisor.recall(serial);
  }

  /** Hands the newest operation to the supervisor, unless it has been waited on. */
  setAside(): void {
    if (this.unused === 0) return;
    this.supervisor.overlook(this.unused, this.unusedSource as Named, this.fiber?.task);
    this.unused = 0;
  }

  private get waiter(): Fiber | typeof NOBODY {
    return this.fiber ?? NOBODY;
  }

  private review(): boolean {
    const { supervisor, until } = this;
    if (supervisor.failed || this.now > until) return false;
    const quietUntil = supervisor.beforeStep();
    if (supervisor.failed || this.throttled) return false;
    this.quietUntil = quietUntil;
    this.unseenUntil = this.observer === null ? quietUntil : 0;
    this.quietBefore = this.lateness > 0 ? -1 : Math.min(until, supervisor.maxTime);
    return true;
  }

  /** Moves the clock to the next time at which something can run. Returns false if there is none. */
  private advance(): boolean {
    const { supervisor, timers, lateness } = this;
    if (supervisor.beforeClockMoves()) return true;
    if (supervisor.failed || this.now > this.until) return false;
    const throttled = this.ready.size > 0;
    const time = throttled ? (this.meter as RuntimeMeter).opensAt(this.now) : timers.next;
    if (time === NEVER || time > this.until || !supervisor.allows(time)) return false;
    if (throttled) {
      this.jumpTo(time);
    } else if (lateness > 0) {
      const late = this.choose(lateness + 1, 'ms that the loop wakes late');
      this.jumpTo(Math.min(time + late, supervisor.maxTime));
    } else {
      this.now = time;
      timers.fireNext();
    }
    return true;
  }

  /**
   * Fires the timers that the clock has passed. Unless the order is first-in-first-out anyway, it
   * fires one deadline at a time, each once everything ready before it has had a turn, so that the
   * scheduler cannot put a later one first.
   */
  private fireOverdue(): void {
    const { ready, timers } = this;
    while (this.overdue === null && timers.next <= this.now) {
      if (this.preemptive && ready.size > 0)
        this.overdue = { upTo: ready.tickets, left: ready.size };
      else timers.fireNext();
    }
  }

  private passOverdue(): void {
    if (this.ready.resuming) return;
    this.overdue = null;
    if (this.timers.next <= this.now) this.timers.fireNext();
    this.fireOverdue();
  }
}
