import {
  checkCount,
  InvalidStateError,
  MUST_WAIT,
  Primitive,
  WaitQueue,
  type EventLoop,
  type Operation,
  type PrimitiveOptions,
  type Steps,
  type WaitOptions,
} from '../engine/loop';
import { Lock } from './lock';

/** The options of a {@link Condition}. */
export interface ConditionOptions extends PrimitiveOptions {
  /** The lock that guards the state waited for. By default it has one of its own. */
  lock?: Lock;
}

/**
 * Lets the holder of a lock wait until another task says that something has changed.
 *
 * @example
 * yield* ready.acquire();
 * try { yield* ready.waitFor(() => items.length > 0); } finally { ready.release(); }
 */
export class Condition extends Primitive {
  readonly lock: Lock;
  readonly #waiters: WaitQueue;

  constructor(loop: EventLoop, lockOrOptions?: Lock | ConditionOptions) {
    const options = lockOrOptions instanceof Lock ? { lock: lockOrOptions } : lockOrOptions;
    super(loop, options, ['lock']);
    this.lock = options?.lock ?? new Lock(loop, { name: this.name });
    if (this.lock.loop !== loop)
      throw new TypeError(`The lock of ${this.name} belongs to another loop`);
    this.#waiters = new WaitQueue<void, void>(this, {
      method: 'wait',
      wants: 'a notification from',
      did: 'was notified by',
      atomic: true,
      attempt: () => MUST_WAIT,
    });
  }

  acquire(options?: WaitOptions): Operation<void> {
    return this.lock.acquire(options);
  }

  release(): void {
    this.lock.release();
  }

  /** Releases the lock and waits to be notified. However it ends, the caller has the lock again. */
  wait(options?: WaitOptions): Operation<void> {
    return this.compose(
      'wait',
      () => this.#wait(),
      options,
      () => this.#waiters.wakeOne(),
    );
  }

  /** Waits, as `wait` does, until `predicate` is true. It is always tested with the lock held. */
  waitFor(predicate: () => unknown, options?: WaitOptions): Operation<void> {
    const call = { notified: false };
    return this.compose(
      'waitFor',
      () => this.#waitFor(predicate, call),
      options,
      () => call.notified && this.#waiters.wakeOne(),
    );
  }

  /** Wakes up to `count` waiters, in the order they came. The caller must hold the lock. */
  notify(count = 1): void {
    checkCount('count', count, 0);
    this.#checkHeld('notify');
    this.note('notified');
    while (count-- > 0 && this.#waiters.wakeOne());
  }

  notifyAll(): void {
    this.notify(this.#waiters.size);
  }

  *#wait(): Steps<void> {
    this.#checkHeld('wait on');
    this.lock.release();
    try {
      yield* this.#waiters.wait();
    } finally {
      yield* this.loop.shield(this.lock.acquire());
    }
  }

  *#waitFor(predicate: () => unknown, call: { notified: boolean }): Steps<void> {
    this.#checkHeld('wait on');
    for (call.notified = false; !predicate(); call.notified = true) yield* this.#wait();
  }

  #checkHeld(action: string): void {
    if (this.lock.locked && this.lock.holder === this.loop.currentTask) return;
    throw new InvalidStateError(
      `To ${action} ${this.name}, a task must hold its lock: acquire() it first`,
    );
  }
}
