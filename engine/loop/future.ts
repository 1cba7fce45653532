import { checkOptions } from '../base/checks';
import { CancelledError, InvalidStateError } from '../base/errors';
import { type Call, type Operation, type Suspension } from '../kernel/operation';
import { checkLoop, currentLoop } from './current';
import type { EventLoop } from './event-loop';
import { MUST_WAIT, WaitQueue } from './wait-queue';

/** @internal */
export type Status = 'pending' | 'fulfilled' | 'rejected' | 'cancelled';

/**
 * A result that comes later. Any number of tasks can wait for it, with `yield*` or `await`.
 *
 * @example
 * const reply = new Future<string>(loop);
 * loop.callSoon(5, () => reply.setResult('pong'));
 * const text = yield* reply;
 */
export class Future<T = unknown> implements Operation<T> {
  readonly loop: EventLoop;
  /** @internal */
  status: Status = 'pending';
  /** @internal The result or the error. */
  outcome: unknown = undefined;
  /** @internal Whether its error has reached anyone. */
  observed = false;
  /** @internal */
  label: string | undefined;
  private waiters: WaitQueue<void, unknown> | null = null;
  private listeners: (() => void)[] | null = null;

  constructor(loop: EventLoop, options?: { name?: string }) {
    this.loop = checkLoop(loop, 'Future');
    if (options !== undefined) checkOptions('Future', options, ['name']);
    this.label = options?.name;
  }

  get name(): string {
    return this.label ?? 'a future';
  }

  /** Whether it has a result or an error, or was cancelled. */
  get done(): boolean {
    return this.status !== 'pending';
  }

  get cancelled(): boolean {
    return this.status === 'cancelled';
  }

  /** The result; `undefined` until there is one. */
  get result(): T | undefined {
    return this.status === 'fulfilled' ? (this.outcome as T) : undefined;
  }

  /** The error that it failed with; `undefined` if it has not failed or was cancelled. */
  get error(): unknown {
    return this.status === 'rejected' ? this.outcome : undefined;
  }

  /** Gives every waiter `result`. Throws an `InvalidStateError` if it is already done. */
  setResult(result: T): void {
    if (!this.trySetResult(result)) this.refuseSecondOutcome();
  }

  /** Throws `error` at every waiter. Throws an `InvalidStateError` if it is already done. */
  setError(error: unknown): void {
    if (!this.trySetError(error)) this.refuseSecondOutcome();
  }

  /** As `setResult`, but returns false if it is already done. */
  trySetResult(result: T): boolean {
    return this.receive('fulfilled', result);
  }

  /** As `setError`, but returns false if it is already done. */
  trySetError(error: unknown): boolean {
    return this.receive('rejected', error);
  }

  /** Throws a `CancelledError` at every waiter. Returns false if it is already done. */
  cancel(): boolean {
    return !this.done && this.settle('cancelled', new CancelledError(`${this.name} was cancelled`));
  }

  /**
   * Passes this future's outcome on to `target`, unless that is done by then.
   * For a `FutureSemaphore`, `index` says to which slot.
   */
  addFuture(target: Future<T> | Future<PromiseSettledResult<T>[]>, index?: number): void {
    if (!(target instanceof Future) || target.loop !== this.loop) {
      throw new TypeError('addFuture takes a future of the same loop, not one of another loop');
    }
    target.checkReceiver(index);
    this.whenDone(() => {
      if (target.receive(this.status, this.outcome, index)) this.observed = true;
    });
  }

  [Symbol.iterator](): Iterator<Suspension, T, unknown> {
    // Test matchers iterate whatever is iterable. Outside a run there is nothing to wait in.
    if (currentLoop() === undefined) return [][Symbol.iterator]() as Iterator<Suspension, T>;
    const { locator, fiber } = this.loop.kernel;
    // Such a wait ends at once, and never reaches a scheduler.
    if (locator !== null && this.done && fiber?.unhindered) locator.skipNext?.();
    return this.operation()[Symbol.iterator]();
  }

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
  operation(): Call<T> {
    return this.expectWaiter().wait() as Call<T>;
  }

  /** @internal Notes that someone means to wait for it, and gives the line to do so in. */
  expectWaiter(): WaitQueue<void, unknown> {
    if (this.waiters === null) {
      const attempt = (): unknown => (this.done ? this.read() : MUST_WAIT);
      this.waiters = new WaitQueue(this, {
        method: '',
        did: 'got the result of',
        atomic: true,
        attempt,
      });
    }
    return this.waiters;
  }

  /** @internal Whether someone meant to wait for it, and gave up before its outcome. */
  get forsaken(): boolean {
    return this.waiters?.size === 0 && !this.observed;
  }

  /** @internal Returns the result or throws the error. It must be done. */
  read(): T {
    this.observed = true;
    if (this.status !== 'fulfilled') throw this.outcome;
    return this.outcome as T;
  }

  /** @internal Calls `listener` once it is done, which may be now. */
  whenDone(listener: () => void): void {
    if (this.done) listener();
    else (this.listeners ??= []).push(listener);
  }

  /** @internal Throws unless outsiders may settle it, at `index` if it has slots. */
  checkReceiver(index?: number): void {
    if (index !== undefined) throw new TypeError('Only a FutureSemaphore has slots to index');
  }

  /** @internal Takes an outcome from outside, and returns whether there was room for it. */
  receive(status: Status, outcome: unknown, index?: number): boolean {
    this.checkReceiver(index);
    return this.settle(status, outcome);
  }

  /** @internal */
  protected settle(status: Status, outcome: unknown): boolean {
    if (this.done) return false;
    const { waiters, listeners } = this;
    this.status = status;
    this.outcome = outcome;
    this.listeners = null;
    if (waiters !== null && waiters.size > 0) {
      this.observed = true;
      if (status === 'fulfilled') waiters.wakeAll(outcome);
      else waiters.failAll(outcome);
    }
    if (listeners !== null) this.loop.relay.notify(listeners);
    return true;
  }

  /** @internal */
  protected refuseSecondOutcome(what = this.name): never {
    const state = this.cancelled ? 'cancelled' : 'settled';
    throw new InvalidStateError(
      `${what} is already ${state}; trySetResult and trySetError allow that`,
    );
  }

  private toPromise(): Promise<T> {
    const { host } = this.loop.kernel;
    const inRun = host !== null && currentLoop() === this.loop;
    if (inRun || !this.done) return this.operation().then();
    return new Promise((resolve) => resolve(this.read()));
  }
}
