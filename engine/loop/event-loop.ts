import { checkCount, checkDelay, checkNumber, checkOptions, show } from '../base/checks';
import { InvalidStateError } from '../base/errors';
import { Kernel, type KernelOptions } from '../kernel/kernel';
import { Call, type Operation, type Steps } from '../kernel/operation';
import type { RuntimeLimit } from '../kernel/runtime-limit';
import { FifoScheduler, RandomScheduler, type Scheduler } from '../kernel/scheduler';
import { SleepCall } from '../kernel/sleep';
import type { Wait } from '../kernel/wait';
import { Random } from '../random/random';
import { checkSeed, type Seed } from '../random/seed';
import { awaitMany } from './await-many';
import {
  classify,
  isAwaitable,
  toOperation,
  type Awaitable,
  type OutcomesOf,
  type ResultOf,
} from './awaitable';
import { Alarm } from './combine/alarm';
import { Combination } from './combine/combination';
import { guard, type WaitOptions } from './combine/guard';
import { Race } from './combine/race';
import { Routine } from './combine/routine';
import { Shielded, Softened } from './combine/wrapper';
import { Diagnosis } from './diagnosis/diagnosis';
import type { Tracer } from './diagnosis/trace';
import type { Bounds } from './diagnosis/watchdog';
import { Future } from './future';
import type { FutureSemaphore } from './future-semaphore';
import { Relay } from './relay';
import { Roster } from './roster';
import { SyncRun } from './sync-run';
import { Task, type Body, type TaskOptions } from './task';
import { Group, type GroupBody } from './task-group';
import { UnobservedErrors, type ErrorHandler } from './unobserved';

/** Among tasks ready at one instant: the seed decides, or the first to become ready goes first. */
export type Order = 'random' | 'fifo';

/** The options of an {@link EventLoop}. */
export interface LoopOptions extends Bounds {
  /** 0 by default. */
  seed?: Seed;
  /** `'random'` by default. */
  order?: Order;
  limit?: RuntimeLimit;
  errorHandler?: ErrorHandler;
  /** Receives each event of the run. Tracing does not change the run. */
  trace?: Tracer;
}

const LOOP_OPTIONS = [
  'seed',
  'order',
  'limit',
  'errorHandler',
  'trace',
  'maxTime',
  'maxSteps',
  'maxStepsPerInstant',
];

/** @internal The scheduler that a seed and an order stand for. */
export function seededScheduler(seed: Seed, order: Order = 'random'): Scheduler {
  if (order === 'random') return new RandomScheduler(seed);
  if (order === 'fifo') return new FifoScheduler(seed);
  throw new RangeError(`order must be 'random' or 'fifo', not ${show(order)}`);
}

/**
 * Runs tasks on a virtual clock. The same program and seed always give the same run.
 *
 * @example
 * const loop = new EventLoop({ seed: 7 });
 * loop.runUntilComplete(function* () {
 *   yield* loop.sleep(1000); // takes no real time
 * });
 */
export class EventLoop {
  readonly seed: Seed;
  /** Random numbers for models. They do not depend on scheduling. */
  readonly random: Random;
  /** @internal */
  readonly kernel: Kernel;
  /** @internal */
  readonly roster: Roster;
  /** @internal */
  readonly diagnosis: Diagnosis;
  /** @internal */
  readonly unobserved: UnobservedErrors;
  /** @internal */
  readonly relay = new Relay();
  /** @internal Counts the primitives of each class, to number those without a name. */
  readonly madeOfKind: Record<string, number | undefined> = {};
  /** @internal How often each label was given to `cover`. */
  covered: Map<string, number> | undefined;
  private readonly sync: SyncRun;

  constructor(options?: LoopOptions);
  /** @internal */
  constructor(options: LoopOptions, parts: Partial<KernelOptions>);
  constructor(options: LoopOptions = {}, parts?: Partial<KernelOptions>) {
    checkOptions('EventLoop', options, LOOP_OPTIONS);
    for (const key of ['errorHandler', 'trace'] as const) {
      if (typeof (options[key] ?? show) !== 'function')
        throw new TypeError(`${key} must be a function`);
    }
    this.seed = checkSeed(options.seed ?? 0);
    this.random = new Random(this.seed);
    this.kernel = new Kernel({
      scheduler: parts?.scheduler ?? seededScheduler(this.seed, options.order),
      preemptive: options.order !== 'fifo',
      limit: options.limit,
      fingerprint: parts?.fingerprint,
      lateness: parts?.lateness,
    });
    this.roster = new Roster(this, this.kernel, parts?.scheduler === undefined);
    this.unobserved = new UnobservedErrors(this, options.errorHandler);
    this.diagnosis = new Diagnosis(this.kernel, options, this.unobserved);
    if (options.trace) this.diagnosis.traceTo(options.trace);
    this.sync = new SyncRun(this);
  }

  /** The virtual time, from 0. */
  get now(): number {
    return this.kernel.now;
  }

  /** How many steps have run. A step is a task's code from one wait to the next. */
  get steps(): number {
    return this.kernel.steps;
  }

  /** Sums up which task ran when. The same program and seed give the same one, anywhere. */
  get fingerprint(): string {
    return this.kernel.fingerprint.toString();
  }

  /** The task that is calling, if any. */
  get currentTask(): Task | undefined {
    return this.kernel.currentTask as Task | undefined;
  }

  /** Starts `body` as a task at this instant, once the caller waits. */
  addTask<T>(body: Body<T>, options?: TaskOptions): Task<T> {
    return this.roster.start(body, options, undefined);
  }

  /** Starts `body` as a task after `delay`. */
  callSoon<T>(delay: number, body: Body<T>, options?: TaskOptions): Task<T> {
    return this.roster.start(body, options, this.kernel.after(checkDelay('delay', delay)));
  }

  /** Starts `body` as a task at the time `when`, or now if that has gone by. */
  schedule<T>(when: number, body: Body<T>, options?: TaskOptions): Task<T> {
    return this.roster.start(body, options, Math.max(checkNumber('when', when), this.now));
  }

  /** Waits for `delay`. With 0 it only gives up the turn. */
  sleep(delay: number, options?: WaitOptions): Operation<void> {
    const { kernel } = this;
    checkDelay('delay', delay);
    const sleep = new SleepCall(kernel.sleep, delay, kernel.register(kernel.sleep));
    return options === undefined ? sleep : guard(sleep, options);
  }

  /** Waits until the time `when`. If that has gone by it only gives up the turn. */
  sleepUntil(when: number, options?: WaitOptions): Operation<void> {
    const { sleepUntil } = this.kernel;
    checkNumber('when', when);
    const sleep = new Call<void, number>(sleepUntil, when, this.kernel.register(sleepUntil));
    return options === undefined ? sleep : guard(sleep, options);
  }

  /** Lets another task go first. `label` names what is touched next, which guides a search. */
  checkpoint(label?: string): Operation<void> {
    const { checkpoint } = this.kernel;
    return new Call(checkpoint, label, this.kernel.register(checkpoint));
  }

  /**
   * Waits until nothing else has run for a time: by default 0, which is until nothing more can run
   * at this instant. With `Infinity` it waits until nothing is left to run.
   */
  idle(options: { for?: number } = {}): Operation<void> {
    checkOptions('idle', options, ['for']);
    const duration = checkDelay('for', options.for ?? 0);
    const { idlers } = this.diagnosis;
    return new Call(idlers, duration, this.kernel.register(idlers));
  }

  /** Waits until someone calls this task's `resume()`. */
  suspend(): Operation<void> {
    const task = this.currentTask;
    if (task === undefined) throw new InvalidStateError('Only a task of this loop can suspend');
    return task.suspend();
  }

  /** Stands for computing: the clock moves by `duration` and nobody else runs. A plain call. */
  work(duration: number): void {
    if (checkDelay('duration', duration) === Infinity)
      throw new RangeError('duration must be finite');
    this.kernel.work(duration);
  }

  /** Whether `value` is an operation, a task or a future. */
  isAwaitable(value: unknown): value is Operation<unknown> {
    return isAwaitable(value);
  }

  /** Gives `undefined` if `x` fails. The caller's own cancellation is still thrown. */
  awaitSafe<T>(x: Awaitable<T>): Operation<T | undefined> {
    const inner = toOperation(this, 'awaitSafe', x);
    const open = (wait: Wait): Softened => new Softened(wait, inner);
    return new Combination(this.kernel, () => inner.text, open);
  }

  /** Throws a `TimeoutError` if `x` takes longer than `delay`, after cancelling `x` and its clean-up. */
  withTimeout<T>(x: Awaitable<T>, delay: number): Operation<T> {
    const operation = toOperation<T>(this, 'withTimeout', x);
    return guard(operation, { timeout: checkDelay('delay', delay) });
  }

  /** As `withTimeout`, but gives `undefined` on a timeout or a failure. */
  awaitFor<T>(x: Awaitable<T>, delay: number): Operation<T | undefined> {
    return this.awaitSafe(this.withTimeout(x, delay));
  }

  /** Stops waiting for `x`, and throws the signal's `reason`, when `signal` aborts. */
  withSignal<T>(x: Awaitable<T>, signal: AbortSignal): Operation<T> {
    return guard(toOperation<T>(this, 'withSignal', x), { signal });
  }

  /** Waits for `x` to the end. A cancellation that comes meanwhile is thrown at the next wait. */
  shield<T>(x: Awaitable<T>): Operation<T> {
    const inner = toOperation(this, 'shield', x);
    const open = (wait: Wait): Shielded => new Shielded(wait, inner);
    return new Combination(this.kernel, () => inner.text, open);
  }

  /** Cancels a task or a future if it is not done after `delay`. */
  addTimeout(x: Future, delay: number): void {
    if (!(classify(this, 'addTimeout', x) instanceof Future && x instanceof Future)) {
      throw new TypeError('addTimeout takes a task or a future; for an operation, use withTimeout');
    }
    if (checkDelay('delay', delay) === Infinity) return;
    const alarm = new Alarm(this.kernel, delay, () => x.cancel());
    x.whenDone(() => alarm.clear());
    this.sync.stayFor(x);
  }

  /** Starts them all. The result has their outcomes in order, as `Promise.allSettled` gives them. */
  awaitMany<Xs extends Awaitable<unknown>[]>(
    ...xs: Xs
  ): FutureSemaphore<ResultOf<Xs[number]>, OutcomesOf<Xs>> {
    return awaitMany(this, xs) as FutureSemaphore<ResultOf<Xs[number]>, OutcomesOf<Xs>>;
  }

  /** Gives the outcome of the first to settle. The others are withdrawn, and take nothing. */
  race<Xs extends Awaitable<unknown>[]>(...xs: Xs): Operation<ResultOf<Xs[number]>> {
    if (xs.length === 0) throw new RangeError('race needs something to wait for');
    const rivals = xs.map((x) => toOperation(this, 'race', x));
    const call = (): string => `loop.race(${rivals.map((rival) => rival.text).join(', ')})`;
    const open = (wait: Wait): Race =>
      new Race(wait, rivals, (error) => this.unobserved.add(wait.task as Task, error));
    return new Combination(this.kernel, call, open);
  }

  /**
   * Runs `body` and waits for every task that it adds to the group. The first to fail cancels the
   * others, and its error is thrown once they have all ended.
   */
  taskGroup<T>(body: GroupBody<T>): Operation<T> {
    if (typeof body !== 'function')
      throw new TypeError(`taskGroup takes a function, not ${show(body)}`);
    const call = (): string => 'loop.taskGroup()';
    const steps = (): Steps<T> => new Group<T>(this).run(body);
    return new Combination(this.kernel, call, () => new Routine(call(), steps), steps);
  }

  /**
   * A whole number from 0 to `count - 1`, for tests: it is recorded, and shrunk toward 0. A report
   * shows it under its `label`.
   */
  choose(count: number, label?: string): number {
    if (checkCount('The argument of choose', count, 1) > Number.MAX_SAFE_INTEGER) {
      throw new RangeError(`The argument of choose must be below 2^53, not ${count}`);
    }
    if (typeof label === 'string') return this.diagnosis.story.choose(count, label);
    if (typeof label === 'number')
      this.diagnosis.warn(
        'choose takes one number, and ignores a second. For a range, write min + loop.choose(count).',
      );
    return count === 1 ? 0 : this.kernel.choose(count);
  }

  /** Fails the run, from anywhere. It does not throw, so nothing can catch it. */
  fail(error: unknown = 'loop.fail() was called'): void {
    const cause = typeof error === 'string' ? new Error(error) : error;
    this.diagnosis.failWith(cause, this.currentTask);
  }

  /** Fails the run as soon as `check`, which is called after every step, returns false or throws. */
  invariant(name: string, check: () => unknown): void {
    if (typeof check !== 'function')
      throw new TypeError('Write loop.invariant(name, () => condition)');
    this.diagnosis.watchdog.addInvariant(name, check);
  }

  /**
   * Counts `label` in the summary of `explore`, to show that the search reaches a case.
   * With `reached` false the label is only listed, so that a case never reached shows as 0.
   */
  cover(label: string, reached = true): void {
    if (typeof reached === 'function')
      throw new TypeError('Write loop.cover(label, condition), with a value, not a function');
    this.covered ??= new Map();
    this.covered.set(label, (this.covered.get(label) ?? 0) + (reached ? 1 : 0));
  }

  /** Adds a line to the trace, if there is one, and to the calls that a report lists. */
  note(text: string): void {
    this.diagnosis.note(text);
  }

  /** Inside `simulate`: does real work, such as I/O, while the simulation stands still. */
  outside<T>(work: () => T | PromiseLike<T>): Operation<T> {
    const { host } = this.kernel;
    if (host === null) throw new InvalidStateError('loop.outside works only inside simulate()');
    const done = host.outside(work);
    return this.addTask(() => done, { name: 'outside' });
  }

  /**
   * Runs until every task but the daemons has ended. With `until`, runs everything through that
   * time instead, and leaves the clock there.
   */
  run(options: { until?: number } = {}): void {
    checkOptions('run', options, ['until']);
    const until = checkDelay('until', options.until ?? Infinity);
    if (until === Infinity) this.sync.toEnd();
    else this.sync.through(until);
  }

  /** Runs until `body`, or a task or future, is done. Returns its value or throws its error. */
  runUntilComplete<T>(body: Body<T> | Future<T>): T {
    return this.sync.toCompletion(() => {
      if (!isAwaitable(body)) return this.addTask(body, { name: mainName(body) });
      const given = classify(this, 'runUntilComplete', body);
      return given instanceof Task
        ? (given as Task<T>)
        : this.addTask(() => body as Future<T>, { name: 'main' });
    });
  }

  /**
   * One iteration: moves the clock to the next timer if nothing is ready, then runs until each
   * task that is ready has had a turn. Returns false if there was nothing to run.
   */
  runOnce(): boolean {
    return this.sync.once();
  }

  /** Cancels the tasks that are left and runs their clean-up. The loop then takes no more tasks. */
  close(): void {
    this.sync.close();
  }
}

/** @internal The name of the task that a run is started with. */
export function mainName(body: unknown): string {
  return (typeof body === 'function' && body.name) || 'main';
}
