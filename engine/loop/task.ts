import { checkOptions, show } from './checks';
import type { DirectWait } from './direct-wait';
import { CancelledError, InvalidStateError, isCancellation } from './errors';
import type { EventLoop } from './event-loop';
import { Future, type Status } from './future';
import { GeneratorFiber, isSteps } from './generator-fiber';
import { Call, type Operation, type Steps } from './operation';
import { showError } from './text';
import type { Position } from './trace';
import { Phase, type Wait } from './wait';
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

/** A wait that a task has open apart from its generator's. */
export interface SideWait {
  readonly wait: Wait | null;
  interrupt(error: unknown): void;
}

const { toStringTag } = Symbol;

const TASK_OPTIONS = ['name', 'daemon'];

/** @internal */
export const ASYNC_BODY =
  'A synchronous run cannot wait for an async function or a promise. Write a generator ' +
  '(`function*`, with `yield*` for `await`), or run it with `await simulate(body)`.';

/** A body that is running on a loop, and the future of its result. `loop.addTask` makes one. */
export class Task<T = unknown> extends Future<T> {
  /** Counts the loop's tasks from 1. */
  readonly id: number;
  readonly daemon: boolean;
  /** @internal */
  readonly fiber: TaskFiber;
  /** @internal */
  before: Task | null = null;
  /** @internal */
  after: Task | null = null;
  /** @internal */
  sideWaits: Set<SideWait> | null = null;
  /** @internal Kept for the host, which runs the task's code in its own async context. */
  scope?: unknown;
  /** @internal */
  readonly body: Body<unknown>;
  private cancellation?: CancelledError;
  private aborter?: AbortController;
  private suspended?: WaitQueue;

  /** @internal */
  constructor(
    loop: EventLoop,
    body: Body<T>,
    options: TaskOptions | undefined,
    delay?: DirectWait<number>,
  ) {
    super(loop);
    const { kernel } = loop;
    checkBody(body, kernel.host !== null);
    if (options !== undefined) checkOptions('A task', options, TASK_OPTIONS);
    if (kernel.closed) throw new InvalidStateError('The loop is closed, and takes no more tasks');
    this.body = body;
    this.label = options?.name;
    this.daemon = options?.daemon === true;
    this.id = kernel.admit(this);
    this.fiber = new TaskFiber(kernel, 2 * this.id, this);
    this.fiber.schedule(delay);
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

  /** @internal The body has returned `value`, or thrown it if `failed`. */
  finish(failed: boolean, value: unknown): void {
    const { kernel } = this.loop;
    const status = !failed ? 'fulfilled' : isCancellation(value) ? 'cancelled' : 'rejected';
    if (kernel.tracer !== null) kernel.trace(this, 'end', describeEnd(status, value));
    if (status === 'rejected') kernel.failures.noteThrow(this, value);
    kernel.retire(this);
    const aborted = status === 'cancelled' && !(value instanceof CancelledError);
    this.settle(status, aborted ? (value as Error).cause : value);
    if (status === 'rejected' && !this.observed) kernel.failures.add(this, value);
  }
}

function describeEnd(status: Status, error: unknown): string {
  if (status === 'rejected') return `threw ${showError(error)}`;
  return status === 'cancelled' ? 'was cancelled' : 'finished';
}

function checkBody(body: unknown, canBeAsync: boolean): void {
  if (typeof body === 'function') {
    const kind = (body as object as Record<symbol, unknown>)[toStringTag];
    if (kind === 'AsyncFunction' && !canBeAsync) throw new TypeError(ASYNC_BODY);
    if (kind === 'AsyncGeneratorFunction') {
      throw new TypeError(
        'A task is a `function*` or an `async function`, not an `async function*`',
      );
    }
  } else if (!isSteps(body)) {
    const given = isThenable(body) ? 'a promise or an operation' : show(body);
    throw new TypeError(`A task's body must be a function, as in \`() => work(1)\`, not ${given}`);
  }
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | null | undefined)?.then === 'function';
}

function* waitFor<T>(operation: Operation<T>): Steps<T> {
  return yield* operation;
}

/** Starts a task's body and, if that gives a generator, runs it. */
export class TaskFiber extends GeneratorFiber {
  started = false;
  /** Whether the body gave a promise. Each of its waits then has a fiber of its own. */
  isAsync = false;
  private delay?: DirectWait<number>;

  override get position(): Position | undefined {
    return this.started ? super.position : this.task.body;
  }

  override get withdrawn(): boolean {
    return this.task.done;
  }

  schedule(delay: DirectWait<number> | undefined): void {
    if (delay === undefined) return this.onSettled();
    this.delay = delay;
    delay.claim(this, this.task);
    delay.park();
  }

  override interrupt(error: unknown): void {
    if (this.started) return super.interrupt(error);
    if (this.delay?.phase === Phase.Blocked) this.kernel.timers.remove(this.delay);
    this.task.finish(true, error);
  }

  override advance(): void {
    if (this.started || this.callBody()) super.advance();
  }

  protected finish(failed: boolean, value: unknown): void {
    this.task.finish(failed, value);
  }

  /** Takes the task's first step, as far as its generator if it has one. Returns whether it has. */
  private callBody(): boolean {
    const { kernel, task } = this;
    if (task.done) return false;
    const { body } = task;
    this.started = true;
    kernel.beginStep(task);
    if (kernel.tracer !== null) kernel.trace(task, 'start', 'started');
    let given: unknown;
    kernel.fiber = this;
    try {
      given = typeof body === 'function' ? body(task.loop) : body;
    } catch (error) {
      task.finish(true, error);
      return false;
    } finally {
      kernel.overlooked.setAside(this);
      kernel.fiber = null;
    }
    if (isSteps(given)) this.steps = given;
    else if (given instanceof Call || given instanceof Future) this.steps = waitFor(given as never);
    else if (isThenable(given)) this.follow(given);
    else task.finish(false, given);
    return this.steps !== null;
  }

  private follow(promise: PromiseLike<unknown>): void {
    const { task } = this;
    this.isAsync = true;
    if (this.kernel.host !== null) {
      promise.then(
        (value) => task.finish(false, value),
        (error) => task.finish(true, error),
      );
    } else {
      // Its first await of an operation will reject too, and say no more than this does.
      promise.then(undefined, () => {});
      task.finish(true, new TypeError(ASYNC_BODY));
    }
  }
}
