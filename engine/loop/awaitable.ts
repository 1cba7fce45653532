import { show } from './checks';
import { isCancellation } from './errors';
import type { EventLoop } from './event-loop';
import { Future } from './future';
import { isSteps } from './generator-fiber';
import { BaseOperation, type Operation, type Steps, type Waiter } from './operation';
import { isThenable, Task, type Body } from './task';
import { adopt } from './wrapper';

/**
 * What `race`, `withTimeout` and their kin can wait for: an operation, a task or a future; a body,
 * which they run as a task of their own; or, inside `simulate`, a promise.
 */
export type Awaitable<T> =
  Operation<T> | PromiseLike<T> | Steps<T> | ((loop: EventLoop) => Steps<T> | PromiseLike<T>);

/** The type that waiting for an {@link Awaitable} gives. */
export type ResultOf<X> = X extends (loop: EventLoop) => infer R
  ? ResultOf<R>
  : X extends PromiseLike<infer T>
    ? T
    : X extends Steps<infer T>
      ? T
      : never;

/** What `awaitMany` gives: each argument's outcome, in its place. */
export type OutcomesOf<Xs> = { [K in keyof Xs]: PromiseSettledResult<ResultOf<Xs[K]>> };

/** Whether `value` is an operation, a task or a future. */
export function isAwaitable(value: unknown): value is Operation<unknown> {
  return value instanceof BaseOperation || value instanceof Future;
}

/** Sorts what the user gave `where` into one of three kinds, or throws. */
export function classify(
  loop: EventLoop,
  where: string,
  given: unknown,
): BaseOperation<unknown> | Future | Body<unknown> {
  if (given instanceof BaseOperation || given instanceof Future) {
    const kernel = given instanceof Future ? given.loop.kernel : adopt(given).kernel;
    if (kernel === loop.kernel) return given;
    const name = given instanceof Future ? given.name : given.call;
    throw new TypeError(`${where} was given ${name}, which belongs to another loop`);
  }
  if (typeof given === 'function' || isSteps(given)) return given as Body<unknown>;
  if (!isThenable(given)) {
    throw new TypeError(
      `${where} takes an operation, a task, a future or a body, not ${show(given)}`,
    );
  }
  if (loop.kernel.host === null) {
    throw new TypeError(`${where} can wait for a promise only inside simulate()`);
  }
  const future = new Future(loop, { name: 'a promise' });
  given.then(
    (value) => future.trySetResult(value),
    (error) => future.trySetError(error),
  );
  return future;
}

export function toOperation<T>(loop: EventLoop, where: string, given: unknown): BaseOperation<T> {
  const sorted = classify(loop, where, given);
  return sorted instanceof BaseOperation ? (sorted as BaseOperation<T>) : new Join(loop, sorted);
}

/**
 * Waits for a future, or for a task that it starts from a body. A timeout cancels either and waits
 * for the clean-up. Any other interruption does so only for its own task: a future may be shared.
 */
class Join<T> extends BaseOperation<T> implements Waiter {
  private future: Future | null;
  private wait: BaseOperation<unknown> | null = null;
  /** Why and when it cancelled the future. */
  private stopped: { reason: unknown; time: number } | null = null;

  constructor(
    private readonly loop: EventLoop,
    private readonly source: Future | Body<unknown>,
  ) {
    super(loop.kernel);
    this.future = source instanceof Future ? source : null;
  }

  get call(): string {
    return this.future?.name ?? 'a task';
  }

  get wants(): string {
    return this.call;
  }

  override get did(): string {
    return `got the result of ${this.call}`;
  }

  attempt(): boolean {
    const { source } = this;
    if (!(source instanceof Future && source.done)) return false;
    source.observed = true;
    return this.conclude(source.status !== 'fulfilled', source.outcome);
  }

  block(): void {
    const { source } = this;
    const task = this.task as Task;
    this.stopped = null;
    try {
      this.future =
        source instanceof Future ? source : this.loop.addTask(source, { daemon: task.daemon });
    } catch (error) {
      return this.settle(true, error);
    }
    this.wait = this.future.wait();
    this.wait.claim(this, task);
    this.wait.park();
  }

  interrupt(error: unknown): void {
    if (this.future !== this.source) return this.expire(error);
    this.stopped = null;
    this.wait?.interrupt(error);
  }

  override expire(reason: unknown): void {
    const first = this.stopped === null;
    this.stopped = { reason, time: this.stopped?.time ?? this.kernel.now };
    if (first) this.future?.cancel();
  }

  onSettled({ failed, value }: BaseOperation<unknown>): void {
    const { stopped, future } = this;
    // A task that was granted its last wait before the cancel must not lose what it took. An async
    // one may instead have been deaf to the cancel in a plain promise, so it has only that instant.
    const inTime =
      future instanceof Task &&
      future.outranCancel &&
      (!future.fiber.isAsync || stopped?.time === this.kernel.now);
    const keepsOutcome = stopped === null || (failed ? !isCancellation(value) : inTime);
    if (keepsOutcome) this.settle(failed, value);
    else this.settle(true, stopped.reason);
  }
}
