import { isThenable, show } from '../base/checks';
import { isCancellation } from '../base/errors';
import { Call, isSteps, type Operation, type Steps } from '../kernel/operation';
import type { Source, Wait } from '../kernel/wait';
import { Combination, InnerWait, type Parent } from './combine/combination';
import type { EventLoop } from './event-loop';
import { Future } from './future';
import { FutureSemaphore } from './future-semaphore';
import { Task, type Body } from './task';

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
  return value instanceof Call || value instanceof Future;
}

/** Sorts what the user gave `where` into one of three kinds, or throws. */
export function classify(
  loop: EventLoop,
  where: string,
  given: unknown,
): Call<unknown> | Future | Body<unknown> {
  // An operation that has been awaited is under way, and is now as good as its promise.
  if ((given instanceof Call && given.promise === undefined) || given instanceof Future) {
    const kernel = given instanceof Future ? given.loop.kernel : given.use().kernel;
    if (kernel === loop.kernel) return given;
    const name = given instanceof Future ? given.name : given.text;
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

export function toOperation<T>(loop: EventLoop, where: string, given: unknown): Call<T> {
  const sorted = classify(loop, where, given);
  if (sorted instanceof Call) return sorted as Call<T>;
  // A race may be over before it has looked at this, and `awaitMany` must know it was given up.
  if (sorted instanceof FutureSemaphore) sorted.expectWaiter();
  const call = (): string => (sorted instanceof Future ? sorted.name : `loop.${where}(...)`);
  return new Combination<T>(loop.kernel, call, (wait) => new Join(wait, loop, sorted)).use();
}

/**
 * Waits for a future, or for a task that it starts from a body. A timeout cancels either and waits
 * for the clean-up. Any other interruption does so only for its own task: a future may be shared.
 */
class Join implements Source, Parent {
  readonly contended = false;
  private future: Future | null;
  private inner: Wait | null = null;
  /** Why and when it cancelled the future. */
  private stopped: { reason: unknown; time: number } | null = null;

  constructor(
    private readonly outer: Wait,
    private readonly loop: EventLoop,
    private readonly given: Future | Body<unknown>,
  ) {
    this.future = given instanceof Future ? given : null;
  }

  wants(): string {
    return this.future?.name ?? 'a task';
  }

  did(): string {
    return `got the result of ${this.wants()}`;
  }

  attempt(wait: Wait): boolean {
    const { given } = this;
    if (!(given instanceof Future && given.done)) return false;
    given.observed = true;
    return wait.conclude(given.status !== 'fulfilled', given.outcome);
  }

  block(wait: Wait): void {
    const { given } = this;
    const { daemon } = wait.task as Task;
    try {
      this.future = given instanceof Future ? given : this.loop.addTask(given, { daemon });
    } catch (error) {
      return wait.settle(true, error);
    }
    this.inner = new InnerWait(wait, this.future.operation(), this);
    this.inner.block();
  }

  interrupt(_: Wait, reason: unknown, expired: boolean): void {
    const { loop, future, stopped } = this;
    if (future === this.given && !expired) {
      this.stopped = null;
      return this.inner?.interrupt(reason);
    }
    this.stopped = { reason, time: stopped?.time ?? loop.now };
    if (stopped === null) loop.relay.cascade(() => future?.cancel());
  }

  onSettled({ failed, value }: Wait): void {
    const { stopped, future } = this;
    // A task that was granted its last wait before the cancel must not lose what it took. An async
    // one may instead have been deaf to the cancel in a plain promise, so it has only that instant.
    const inTime =
      future instanceof Task &&
      future.outranCancel &&
      (!future.fiber.isAsync || stopped?.time === this.loop.now);
    const keepsOutcome = stopped === null || (failed ? !isCancellation(value) : inTime);
    if (keepsOutcome) this.outer.settle(failed, value);
    else this.outer.settle(true, stopped.reason);
  }
}
