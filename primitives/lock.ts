import {
  InvalidStateError,
  MUST_WAIT,
  Primitive,
  WaitQueue,
  type EventLoop,
  type Operation,
  type PrimitiveOptions,
  type Task,
  type WaitOptions,
} from '../engine/loop';
import { TaskProbe } from './statistics/probe';

/**
 * Lets one task through at a time, in the order they asked. It is not re-entrant.
 *
 * @example
 * yield* lock.acquire();
 * try { yield* update(); } finally { lock.release(); }
 */
export class Lock extends Primitive {
  readonly #waiters: WaitQueue;
  #holder: Task | undefined;
  #probe: TaskProbe | undefined;

  constructor(loop: EventLoop, options?: PrimitiveOptions) {
    super(loop, options);
    this.#waiters = new WaitQueue<void, void>(this, {
      method: 'acquire',
      did: 'acquired',
      attempt: (_, task) => (this.#take(task) ? undefined : MUST_WAIT),
      holders: () => (this.#holder ? [this.#holder] : []),
      onChange: (waiter, joined) => this.#probe?.lineChanged(waiter, joined),
      giveBack: (_, task) => {
        if (task === this.#holder) this.#passOn();
      },
    });
  }

  get locked(): boolean {
    return this.#holder !== undefined;
  }

  get holder(): Task | undefined {
    return this.#holder;
  }

  acquire(options?: WaitOptions): Operation<void> {
    return this.#waiters.wait(undefined, options);
  }

  /** Takes the lock if it is free, and returns whether it did. */
  tryAcquire(): boolean {
    const task = this.loop.currentTask;
    if (task === undefined)
      throw new InvalidStateError(`Only a task of its loop can hold ${this.name}`);
    if (!this.#take(task)) return false;
    this.note('acquired');
    return true;
  }

  /** Throws an `InvalidStateError` unless the calling task holds the lock. */
  release(): void {
    const task = this.loop.currentTask;
    if (task === undefined || task !== this.#holder) {
      const state = this.#holder ? `is held by ${this.#holder.name}` : 'is not held';
      throw new InvalidStateError(`${this.name} ${state}; only its holder may release it`);
    }
    this.#passOn();
  }

  /** @internal */
  attachProbe(): TaskProbe {
    const inUse = (): number => (this.locked ? 1 : 0);
    return (this.#probe ??= new TaskProbe(this.loop, this.#waiters.waiters(), 1, inUse));
  }

  #passOn(): void {
    this.note('released');
    // Hand the lock straight over, so that a newcomer cannot take it first.
    const next = this.#waiters.first;
    this.#holder = next?.task;
    if (next === undefined) return this.#probe?.useChanged();
    this.#probe?.served(next);
    this.#waiters.wake(next, undefined);
  }

  #take(task: Task): boolean {
    if (this.#holder !== undefined) return false;
    this.#holder = task;
    this.#probe?.served();
    return true;
  }
}
