import { CancelledError } from '../base/errors';
import type { Actor, Position } from './hooks';
import type { Kernel } from './kernel';
import type { Operation, Steps } from './operation';
import type { Runnable } from './ready';
import { Phase, SUSPENDED, Wait } from './wait';

/** The `next` of every native generator, which saves looking it up on each one's shape. */
const { next: nativeNext } = (function* () {})() as Steps<unknown>;

function* delegate(steps: Steps<unknown> | Operation<unknown>): Steps<unknown> {
  return yield* steps;
}

/**
 * A line of execution that waits for one thing at a time, on behalf of a task. A generator has one
 * for life; an async task has one for each open `await`.
 *
 * It is its own wait, and also the iterator that `yield*` drives and that iterator's last result
 * (`done`, `value`). So a wait allocates nothing.
 *
 * Hot paths compare with `true`, `false` and `null`: V8 takes ten instructions to test a field for
 * truth, or for `?.`, and two for that.
 */
export abstract class Fiber extends Wait implements Runnable {
  turn = 0;
  ticket = 0;
  /** Errors that have been sent to it and not yet thrown at a wait, oldest first. */
  interruptions: unknown[] | null = null;
  /** Its generator, which is a native one. */
  protected steps: Steps<unknown> | null = null;

  constructor(
    kernel: Kernel,
    task: Actor,
    /** In a crowd, a look at the task itself would miss the processor's cache. */
    readonly taskId = task.id,
  ) {
    super(kernel, task);
  }

  abstract readonly id: number;

  get done(): true {
    return true;
  }

  /** Whether its next wait can begin with no further ado, as far as the source allows. */
  get unhindered(): boolean {
    return this.kernel.steps < this.kernel.unseenUntil && this.interruptions === null;
  }

  get name(): string {
    return this.task.name;
  }

  get position(): Position | undefined {
    return this.waiting ? this.origin : undefined;
  }

  get place(): string | undefined {
    return this.kernel.placeOf(this.position);
  }

  get touches(): unknown {
    return this.waiting ? this.source.subject?.(this.request) : undefined;
  }

  get withdrawn(): boolean {
    return false;
  }

  /** The fiber is over, with `value` as its result, or as its error if `failed`. */
  protected abstract finish(failed: boolean, value: unknown): void;

  /** Called by `yield*` to begin the wait and, if that suspends, again for the outcome. */
  next(): this | typeof SUSPENDED {
    if (this.phase === Phase.Open) {
      const { kernel, source } = this;
      kernel.use(this.origin);
      if (!this.unhindered || (kernel.ready.size > 0 && source.contended === true)) {
        if (!this.begin()) return SUSPENDED;
      } else {
        // What `begin` comes to when nothing is in the way. V8 never inlines this call into a
        // generator, so it is spelled out here, to be the only call that a plain wait costs.
        this.turn++;
        if (source.attempt(this) === false) {
          this.block();
          return SUSPENDED;
        }
        this.phase = Phase.Idle;
        kernel.beginStep(this, this.taskId);
      }
    }
    if (this.failed === true) throw this.value;
    return this;
  }

  /** Starts to wait. Returns true if the outcome is there at once, and the caller may go on. */
  begin(): boolean {
    this.turn++;
    if (this.interruptions !== null && !this.source.shielded) {
      this.conclude(true, this.interruptions[0]);
    }
    return this.mustGiveWay() ? this.delay() : this.proceed();
  }

  /** Its timer is that of a sleep, or of its start, which is no wait. */
  override fire(alone = false): this | void {
    if (this.phase === Phase.Blocked) this.conclude(false, undefined);
    return alone === true ? this : this.onSettled();
  }

  warm(): number {
    return this.phase + this.task.id + +(typeof this.steps === 'object');
  }

  /** Takes its turn. */
  run(): void {
    if (this.phase >= Phase.Delayed && !this.proceed()) return;
    const { host } = this.kernel;
    if (host === null) this.advance();
    else host.enter(this);
  }

  /** Runs the generator to its next suspension. Its `yield*` finds the outcome in this object. */
  advance(): void {
    if (this.steps === null && this.start() === false) return;
    const { kernel } = this;
    const steps = this.steps as Steps<unknown>;
    let failed = false;
    let value: unknown;
    kernel.fiber = this;
    try {
      let result = nativeNext.call(steps, undefined);
      while (this.phase < Phase.Delayed && !result.done) {
        result = steps.throw(kernel.supervisor.misuse(result.value, this.task));
      }
      if (this.phase >= Phase.Delayed) return kernel.leave();
      value = result.value;
    } catch (error) {
      failed = true;
      value = error;
    }
    kernel.leave();
    this.steps = null;
    this.finish(failed, value);
  }

  /**
   * Throws `error` at this fiber's wait. If that wait has already happened, its outcome is kept and
   * the error is thrown at the next one, so nothing that was granted is lost.
   */
  override interrupt(error: unknown): void {
    const cancelling = (pending: unknown): boolean => pending instanceof CancelledError;
    if (cancelling(error) && this.interruptions?.some(cancelling)) return;
    (this.interruptions ??= []).push(error);
    if (!this.waiting || this.source.shielded) return;
    if (this.phase === Phase.Blocked) super.interrupt(error);
    else if (this.phase === Phase.Delayed || (this.source.idle && !this.failed)) {
      this.conclude(true, error);
    }
  }

  /** Stops it for good: it leaves what it waits for, and its turns do nothing. */
  halt(error: unknown): void {
    this.run = () => {};
    if (this.waiting) this.interrupt(error);
  }

  /** Strikes `error` from the pending interruptions, if it is one. */
  acknowledge(error: unknown): void {
    const pending = this.interruptions;
    if (pending === null || !pending.includes(error)) return;
    pending.splice(pending.indexOf(error), 1);
    if (pending.length === 0) this.interruptions = null;
  }

  /** Is called at its turn if it has no generator. Returns whether it has one now. */
  protected start(): boolean {
    return false;
  }

  /** Gives it a generator to run, or anything else that `yield*` can. */
  protected drive(steps: Steps<unknown> | Operation<unknown>): void {
    this.steps = 'next' in steps && steps.next === nativeNext ? steps : delegate(steps);
  }

  protected onSettled(): void {
    this.kernel.ready.add(this, false);
  }

  /** Whether the kernel should get control back before the wait begins. */
  protected mustGiveWay(): boolean {
    return !this.kernel.mayStep() || this.isContested();
  }

  protected giveWay(): void {
    this.kernel.ready.add(this, true);
  }

  private isContested(): boolean {
    const { kernel } = this;
    return kernel.ready.size > 0 && kernel.preemptive && this.source.contended;
  }

  /** Starts the step that follows the wait and returns true, or leaves the fiber blocked. */
  protected proceed(): boolean {
    if (this.phase !== Phase.Settled && !this.attemptOrBlock()) return false;
    const { kernel } = this;
    this.phase = Phase.Idle;
    kernel.beginStep(this, this.taskId);
    if (this.interruptions !== null && this.failed) this.acknowledge(this.value);
    if (kernel.observer !== null) kernel.observer.resumed(this);
    return true;
  }

  private attemptOrBlock(): boolean {
    if (this.attempt()) return true;
    this.kernel.observer?.blocked(this);
    this.block();
    return false;
  }

  /**
   * Suspends before the next step. If only the clock holds that back, the wait still belongs to
   * this step: a sleep counts from now, and stopping at `until` gives the scheduler no extra choice.
   */
  private delay(): false {
    const { ready, outOfTime, throttled, preemptive } = this.kernel;
    if (this.phase === Phase.Open) this.phase = Phase.Delayed;
    if (!outOfTime || (!throttled && this.isContested())) this.giveWay();
    else if (this.phase === Phase.Settled || this.attemptOrBlock()) {
      if (throttled || !preemptive) this.giveWay();
      else ready.addFirst(this);
    }
    return false;
  }
}
