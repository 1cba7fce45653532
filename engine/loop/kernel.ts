import { Chain } from './chain';
import type { Failure } from './errors';
import { Failures, type ErrorHandler } from './failures';
import { Fingerprint } from './fingerprint';
import type { GeneratorFiber } from './generator-fiber';
import type { Call } from './operation';
import { Overlooked } from './overlooked';
import { ReadySet, type Runnable } from './runnable';
import { RuntimeMeter, type RuntimeLimit } from './runtime-limit';
import type { Scheduler } from './scheduler';
import type { Task } from './task';
import { DecimalRounder, NEVER } from './time';
import { TimerHeap } from './timers';
import { showError, showTime } from './text';
import type { Locator, Position, TraceEvent, Tracer } from './trace';
import { Watchdog, type Bounds } from './watchdog';

/** What async code needs from outside the kernel. A synchronous loop has none. */
export interface Host {
  /** The task that the calling async code belongs to. */
  currentTask(): Task | undefined;
  /** Gives a new task the async context of its creator. */
  adopt(task: Task): void;
  /** Advances a generator in its task's async context. */
  enter(fiber: GeneratorFiber): void;
  /** Calls `action` in a task's async context. */
  within<T>(task: Task, action: () => T): T;
  /** Waits for an operation on behalf of the calling async code. */
  wait<T>(operation: Call<T>): Promise<T>;
  /** Does real work, with the run held still until it is over. */
  outside<T>(work: () => T | PromiseLike<T>): Promise<T>;
}

interface KernelOptions extends Bounds {
  limit?: RuntimeLimit;
  errorHandler?: ErrorHandler;
  trace?: Tracer;
}

/** The clock, and the choice of what runs next. Everything else is built on `tick`. */
export class Kernel {
  now = 0;
  steps = 0;
  /** The generator that is running right now. */
  fiber: GeneratorFiber | null = null;
  lastTask: Task | null = null;
  failure: Failure | null = null;
  closed = false;
  /** How many tasks that are not daemons have yet to end. */
  active = 0;
  /** No step starts after this time. */
  until = Infinity;
  /** How far a sleeping task may move the clock by itself; see `skipTo`. */
  skipLimit = -1;
  /** Set if the running task has ended what the run may be waiting for. It must not sleep past that. */
  mayHaveEnded = false;
  host: Host | null = null;
  locator: Locator | null = null;
  tracer: Tracer | null;
  /** Draws how long after its deadline the next timer fires. */
  lateness: (() => number) | null = null;
  fingerprint = new Fingerprint();
  readonly ready: ReadySet;
  readonly timers = new TimerHeap();
  /** @internal */
  readonly tasks = new Chain<Task>();
  readonly overlooked = new Overlooked();
  /** Futures' listeners that are being called. */
  readonly notifications: (() => void)[] = [];
  readonly warnings: string[] = [];
  /** How many primitives of each class there are, to number those without a name. */
  readonly made: Record<string, number | undefined> = {};
  readonly failures: Failures;
  readonly watchdog: Watchdog;
  readonly meter: RuntimeMeter | null;
  private readonly rounder = new DecimalRounder();
  private ids = 0;
  private taskIds = 0;
  /** Until this step count, a step needs no check of any kind. */
  private quietUntil = 0;
  /** The last ticket of those that go before the next overdue timer, and how many have yet to. */
  private overdue: { upTo: number; left: number } | null = null;

  /** If `preemptive`, another task may go first before each operation on a primitive. */
  constructor(
    scheduler: Scheduler,
    readonly preemptive: boolean,
    options: KernelOptions,
  ) {
    this.ready = new ReadySet(scheduler);
    this.failures = new Failures(this, options.errorHandler);
    this.watchdog = new Watchdog(this, options);
    this.meter = options.limit === undefined ? null : new RuntimeMeter(options.limit);
    this.tracer = options.trace ?? null;
  }

  get currentTask(): Task | undefined {
    return this.fiber?.task ?? this.host?.currentTask();
  }

  /** Whether the runtime limit lets no step start now. */
  get throttled(): boolean {
    return this.meter !== null && this.meter.opensAt(this.now) > this.now;
  }

  /** Whether it is the clock, and no failure, that keeps the next step from starting. */
  get outOfTime(): boolean {
    return (this.now > this.until || this.throttled) && this.failure === null;
  }

  /**
   * Runs one ready runnable, first moving the clock if it has to. Returns false if nothing can run:
   * the run has failed, or has nothing left to do by `until`.
   */
  tick(): boolean {
    const runnable = this.next();
    if (runnable === null) return false;
    runnable.run();
    return true;
  }

  /** The first half of `tick`. The caller must run what it returns. */
  next(): Runnable | null {
    if (this.overdue?.left === 0) this.passOverdue();
    while (this.ready.size === 0 || !this.mayStep()) if (!this.advance()) return null;
    const runnable = this.ready.take();
    const { overdue } = this;
    if (overdue !== null && runnable.ticket <= overdue.upTo) overdue.left--;
    return runnable;
  }

  /** Whether a step may start now. */
  mayStep(): boolean {
    return this.steps < this.quietUntil || this.review();
  }

  /** Makes the next `mayStep` check everything, because something has changed. */
  alert(): void {
    this.quietUntil = 0;
  }

  beginStep(task: Task): void {
    this.steps++;
    this.lastTask = task;
    this.fingerprint.add(task, this.now);
  }

  after(delay: number): number {
    return this.rounder.add(this.now, delay);
  }

  /**
   * With nobody else ready, moves the clock to `time` if nothing can happen by then. The running task then sleeps
   * without suspending, and the run is the same as if it had.
   */
  skipTo(time: number): boolean {
    if (time >= this.timers.next || time > this.skipLimit || this.failures.any) return false;
    if (this.mayHaveEnded) return (this.mayHaveEnded = false);
    this.now = time;
    return true;
  }

  /** Moves the clock while the running task keeps its turn. */
  work(duration: number): void {
    if (this.tracer !== null) {
      this.trace(this.currentTask, 'work', `works for ${showTime(duration)}`, undefined, {
        duration,
      });
    }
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
    if (this.tracer === null || (what !== undefined && value === 0)) return value;
    const call = {};
    this.locator?.mark(call);
    const text = what === undefined ? `choose(${count}) gave ${value}` : `${what}: ${value}`;
    this.trace(what === undefined ? this.currentTask : undefined, 'note', text, call);
    return value;
  }

  /** Takes note of a new operation, and returns its number. */
  register(recipe: { call(): string }): number {
    const serial = this.overlooked.add(recipe, this.fiber);
    this.locator?.mark(serial);
    return serial;
  }

  /** An id for a candidate other than a task. Tasks have the even ones, so that theirs stay put. */
  newId(): number {
    return 2 * this.ids++ + 1;
  }

  /** Takes in a new task, and returns its id. */
  admit(task: Task): number {
    this.tasks.push(task);
    if (!task.daemon) this.active++;
    this.host?.adopt(task);
    return ++this.taskIds;
  }

  retire(task: Task): void {
    this.tasks.remove(task);
    if (!task.daemon) this.active--;
    if (this.fiber !== null) this.mayHaveEnded = true;
  }

  /** Stops the run. The first failure is the one reported; a later error becomes a warning. */
  fail(failure: Failure): void {
    this.alert();
    if (this.failure === null) this.failure = failure;
    else if (failure.kind === 'error' && failure.cause !== this.failure.cause) {
      this.warnings.push(`${failure.task ?? 'The run'} also failed: ${showError(failure.cause)}`);
    }
  }

  failWith(error: unknown, task: Task | null | undefined): void {
    this.fail({
      kind: 'error',
      text: '',
      cause: error,
      task: task?.name,
      ...this.failures.originOf(error),
    });
  }

  trace(
    task: Task | undefined,
    kind: TraceEvent['kind'],
    text: string,
    position?: Position,
    details?: Pick<TraceEvent, 'duration' | 'waitId'>,
  ): void {
    const { now: time, steps: step } = this;
    const event: TraceEvent = {
      time,
      step,
      taskId: task?.id ?? 0,
      task: task?.name ?? '',
      kind,
      text,
      ...details,
    };
    const site = position === undefined ? undefined : this.locator?.site(position);
    if (site !== undefined) event.site = site;
    try {
      this.tracer?.(event);
    } catch (error) {
      this.failWith(error, task);
    }
  }

  private review(): boolean {
    const { now, watchdog } = this;
    if (this.failure !== null || now > this.until) return false;
    if (watchdog.allows(now)) watchdog.inspect();
    if (this.fiber === null) this.failures.report(now);
    if (this.failure !== null || this.throttled) return false;
    if (!this.failures.any) this.quietUntil = watchdog.quietUntil;
    return true;
  }

  /** Moves the clock to the next time at which something can run. Returns false if there is none. */
  private advance(): boolean {
    if (this.failures.any) {
      this.failures.report();
      return true;
    }
    if (this.watchdog.invariants.length > 0) this.watchdog.checkInvariants();
    if (this.failure !== null || this.now > this.until) return false;
    const throttled = this.ready.size > 0;
    const time = throttled ? (this.meter as RuntimeMeter).opensAt(this.now) : this.timers.next;
    if (time === NEVER || time > this.until || !this.watchdog.allows(time)) return false;
    if (throttled) {
      this.jumpTo(time);
    } else if (this.lateness !== null) {
      this.jumpTo(Math.min(time + this.lateness(), this.watchdog.maxTime));
    } else {
      this.now = time;
      this.timers.fireNext();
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
