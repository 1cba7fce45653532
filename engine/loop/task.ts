import { CancelledError, isCancellation } from '../base/errors';
import { showError } from '../base/text';
import type { Fiber } from '../kernel/fiber';
import type { Operation, Steps } from '../kernel/operation';
import type { Wait } from '../kernel/wait';
import type { EventLoop } from './event-loop';
import { Future, type Status } from './future';
import type { TaskFiber } from './task-fiber';
import { MUST_WAIT, WaitQueue } from './wait-queue';

/**
 * What a task runs: a generator function, an async function (inside `simulate`), a plain function,
 * or a generator that has already been called.
 */
export type Body<T> = ((loop: EventLoop) => Steps<T> | PromiseLike<T> | T) | Steps<T>;

/** The options of `addTask`, `callSoon` and `schedule`. */
export interface TaskOptions {
  /** Shown in traces and reports. By default, the name of the body's function. */
  name?: string;
  /** A daemon does not keep a run going, and is not in deadlock when it is left waiting. */
  daemon?: boolean;
}

/** A body that is running on a loop, and the future of its result. `loop.addTask` makes one. */
export class Task<T = unknown> extends Future<T> {
  /** Counts the loop's tasks from 1. */
  readonly id: number;
  readonly daemon: boolean;
  /** @internal */
  fiber: TaskFiber;
  /** @internal The mark of a permit that it holds. If it ends with it, it is passed to any `keep`. */
  permitMark: { keep: ((task: Task) => void) | null } | null = null;
  /** @internal The waits that it has open apart from its generator's. */
  sideWaits?: Set<Wait>;
  /** @internal Kept for the host, which runs the task's code in its own async context. */
  scope?: unknown;
  /** @internal */
  readonly body: Body<unknown>;
  private cancellation?: CancelledError;
  private aborter?: AbortController;
  private suspended?: WaitQueue;

  /** @internal */
  constructor(loop: EventLoop, id: number, body: Body<T>, daemon: boolean, fiber: TaskFiber) {
    super(loop);
    this.id = id;
    this.daemon = daemon;
    this.fiber = fiber;
    this.body = body;
  }

  override get name(): string {
    return String(this.label ?? ((this.body as { name?: string }).name || `task-${this.id}`));
  }

  /** Aborts when the task is cancelled. Pass it to whatever takes a signal. */
  get signal(): AbortSignal {
    this.aborter ??= new AbortController();
    if (this.cancellation !== undefined) this.aborter.abort(this.cancellation);
    return this.aborter.signal;
  }

  /**
   * Throws a `CancelledError` at the task's wait, or at its next one if it is not waiting. The task
   * is `cancelled` once its clean-up has let that error out. Returns false if it is already done.
   */
  override cancel(): boolean {
    if (this.done) return false;
    const error = (this.cancellation = new CancelledError(`${this.name} was cancelled`));
    this.interrupt(error);
    this.aborter?.abort(error);
    return true;
  }

  /** Throws `error` at the task's wait, as `cancel` does. Returns false if it is already done. */
  interrupt(error: unknown): boolean {
    if (this.done) return false;
    this.fiber.interrupt(error);
    for (const wait of [...(this.sideWaits ?? [])]) wait.interrupt(error);
    return true;
  }

  /** Takes back an `interrupt` that has not yet reached a wait, because its cause has passed. */
  retractInterrupt(error: unknown): void {
    this.fiber.acknowledge(error);
  }

  /** Ends the task's `loop.suspend()`. Returns false, and does nothing, if it is not suspended. */
  resume(): boolean {
    const wasSuspended = (this.suspended?.size ?? 0) > 0;
    this.suspended?.wakeAll();
    return wasSuspended;
  }

  /** @internal */
  suspend(): Operation<void> {
    this.suspended ??= new WaitQueue<void, void>(this, {
      method: 'suspend',
      wants: 'a call to resume',
      did: 'resumed',
      atomic: true,
      attempt: () => MUST_WAIT,
    });
    return this.suspended.wait();
  }

  /** @internal */
  get waits(): Wait[] {
    return [this.fiber, ...(this.sideWaits ?? [])].filter((wait) => wait.waiting);
  }

  /** @internal Whether it ended without its cancellation ever being thrown at it. */
  get outranCancel(): boolean {
    return this.fiber.interruptions?.some(isCancellation) ?? false;
  }

  /** @internal */
  override checkReceiver(): void {
    throw new TypeError(
      `Only its body gives ${this.name} its outcome; a task can only be cancelled`,
    );
  }

  /** @internal Puts the name of its machine before its own. */
  nameAfter(machine: string): void {
    this.label = `${machine}/${this.label ?? ((this.body as { name?: string }).name || 'task')}`;
  }

  /** @internal Lets none of its code run again, not even its clean-up. `finish` then ends it. */
  halt(error: unknown): void {
    if (!this.fiber.started) this.loop.kernel.timers.remove(this.fiber);
    for (const fiber of [this.fiber, ...(this.sideWaits ?? [])]) (fiber as Fiber).halt(error);
  }

  /** @internal The body has returned `value`, or thrown it if `failed`. A generator has `ranOut`. */
  finish(failed: boolean, value: unknown, ranOut = false): void {
    if (this.done) return;
    const { kernel, roster, diagnosis, unobserved } = this.loop;
    const status = !failed ? 'fulfilled' : isCancellation(value) ? 'cancelled' : 'rejected';
    if (kernel.observer !== null) kernel.observer.ended(this, describeEnd(status, value));
    if (status === 'rejected') diagnosis.noteThrow(this, value);
    if (this.permitMark !== null) this.permitMark.keep?.(this);
    roster.retire(this, ranOut);
    const aborted = status === 'cancelled' && !(value instanceof CancelledError);
    this.settle(status, aborted ? (value as Error).cause : value);
    if (status === 'rejected' && !this.observed) unobserved.add(this, value);
  }
}

function describeEnd(status: Status, error: unknown): string {
  if (status === 'rejected') return `threw ${showError(error)}`;
  return status === 'cancelled' ? 'was cancelled' : 'finished';
}
