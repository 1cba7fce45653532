import { InvalidStateError } from './errors';
import type { Kernel } from './kernel';
import type { Task } from './task';

/** What a waiting generator yields to its loop. Only `yield*` of an {@link Operation} makes one. */
export interface Suspension {
  readonly suspension: 'write yield*, not yield';
}

/** The type of a generator that waits, and in the end gives a `T`. */
export type Steps<T> = Generator<Suspension, T, unknown>;

/**
 * Something to wait for: `yield*` it in a generator, or `await` it in an async function.
 * It starts when it is waited on. Each `yield*` starts it anew; every `await` shares one outcome,
 * as with a promise.
 */
export interface Operation<T> extends Promise<T> {
  [Symbol.iterator](): Iterator<Suspension, T, unknown>;
}

/** Whoever an operation tells when it has settled: a fiber, or an operation around it. */
export interface Waiter {
  onSettled(operation: BaseOperation<unknown>): void;
}

/** Idle: nobody waits. Claimed: somebody does, but it has not begun. Then Blocked, then Settled. */
export const enum Phase {
  Idle,
  Claimed,
  Blocked,
  Settled,
}

/** Gives a class the methods of a promise from just `toPromise`. */
export abstract class Thenable<T> implements Promise<T> {
  get [Symbol.toStringTag](): string {
    return this.constructor.name;
  }

  then<A = T, B = never>(
    onValue?: ((value: T) => A | PromiseLike<A>) | null,
    onError?: ((error: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    return this.toPromise().then(onValue, onError);
  }

  catch<B = never>(onError?: ((error: unknown) => B | PromiseLike<B>) | null): Promise<T | B> {
    return this.toPromise().catch(onError);
  }

  finally(onEnd?: (() => void) | null): Promise<T> {
    return this.toPromise().finally(onEnd);
  }

  /** @internal */
  protected abstract toPromise(): Promise<T>;
}

/**
 * The one way to wait. A waiter claims an operation and calls `attempt`; if that cannot finish it,
 * `block` registers it, and it later calls `settle` or is interrupted.
 *
 * An operation is also its own iterator and iterator result (`next`, `done`, `value`), so a `yield*`
 * allocates nothing more.
 */
export abstract class BaseOperation<T> extends Thenable<T> implements Operation<T> {
  done = false;
  /** The outcome: a result, or an error if `failed`. */
  value: unknown = undefined;
  failed = false;
  phase = Phase.Idle;
  waiter: Waiter | null = null;
  /** The task on whose behalf it waits; until then, the task that made it. */
  task: Task | null;
  private promise?: Promise<T>;

  constructor(readonly kernel: Kernel) {
    super();
    this.task = kernel.fiber === null ? null : kernel.fiber.task;
    kernel.overlooked.add(this);
    if (kernel.locator !== null) kernel.locator.mark(this);
  }

  /** Finishes at once if it can, setting the outcome. If not, changes nothing. */
  abstract attempt(): boolean;

  /** Registers to be settled later. It may settle before it returns. */
  abstract block(): void;

  /**
   * Ends a blocked wait with `error`. An operation with clean-up to do may settle later, and one
   * that has in effect happened may still succeed.
   */
  abstract interrupt(error: unknown): void;

  /** How the user made it: `jobs.get()`. */
  abstract get call(): string;

  /** What it waits for: `an item from jobs`. */
  abstract get wants(): string;

  /** What success means: `took an item from jobs`. */
  get did(): string {
    return `finished ${this.call}`;
  }

  /** The primitive or label that it touches. */
  get subject(): unknown {
    return undefined;
  }

  /** Whether another task may go first before it begins. */
  get contended(): boolean {
    return false;
  }

  /** Whether it only passes time, so that an interruption loses nothing by replacing its success. */
  get idle(): boolean {
    return false;
  }

  /** Whether interruptions wait until it is over. */
  get shielded(): boolean {
    return false;
  }

  /** The tasks that hold what it waits for, by the name of what they hold. */
  holders(): [string, Task][] {
    return [];
  }

  /** As `interrupt`, when the reason is this operation's own timeout. */
  expire(error: unknown): void {
    this.interrupt(error);
  }

  /** Called if it succeeds after losing a race, to pass on what it was given. */
  discard(): void {}

  claim(waiter: Waiter, task: Task): void {
    if (this.phase !== Phase.Idle) this.refuseSecondWaiter();
    this.kernel.overlooked.delete(this);
    this.phase = Phase.Claimed;
    this.waiter = waiter;
    this.task = task;
  }

  /** The waiter has taken the outcome, or no longer wants it. */
  release(): void {
    this.phase = Phase.Idle;
  }

  /** Enters the Blocked phase. */
  park(): void {
    this.phase = Phase.Blocked;
    this.block();
  }

  /** Sets the outcome without telling the waiter. Returns true, for `attempt` to return. */
  conclude(failed: boolean, value: unknown): true {
    this.phase = Phase.Settled;
    this.failed = failed;
    this.value = value;
    return true;
  }

  settle(failed: boolean, value: unknown): void {
    this.conclude(failed, value);
    (this.waiter as Waiter).onSettled(this);
  }

  [Symbol.iterator](): Iterator<Suspension, T, unknown> {
    if (this.phase !== Phase.Idle) this.refuseSecondWaiter();
    return this;
  }

  next(): IteratorResult<Suspension, T> {
    if (this.phase === Phase.Idle) {
      const fiber = this.kernel.fiber ?? this.refuseStranger();
      this.done = fiber.begin(this);
      if (!this.done) return this as IteratorResult<Suspension, T>;
    }
    this.release();
    if (this.failed) throw this.value;
    this.done = true;
    return this as IteratorResult<Suspension, T>;
  }

  protected toPromise(): Promise<T> {
    const { host, overlooked } = this.kernel;
    if (host !== null) return (this.promise ??= host.wait(this));
    overlooked.delete(this);
    const advice = `Write \`yield* ${this.call}\` in a generator, or run async code with simulate().`;
    return Promise.reject(new TypeError(`A synchronous loop cannot be awaited. ${advice}`));
  }

  /** Throws, because whoever is waiting on this operation is no task of its loop. */
  refuseStranger(): never {
    this.kernel.overlooked.delete(this);
    throw new TypeError(
      `${this.call} belongs to another loop, or was waited on outside a task. ` +
        'Make each primitive with the loop that runs its tasks: `new Queue(loop)`.',
    );
  }

  private refuseSecondWaiter(): never {
    throw new InvalidStateError(`${this.call} is already being waited on; call it once per waiter`);
  }
}
