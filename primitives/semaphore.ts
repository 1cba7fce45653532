import {
  checkCount,
  MUST_WAIT,
  Primitive,
  WaitQueue,
  type EventLoop,
  type Operation,
  type PrimitiveOptions,
  type Task,
  type Waiting,
  type WaitOptions,
} from '../engine/loop';
import { Holders } from './holders';
import { TaskProbe } from './statistics/probe';

/**
 * Lets up to `permits` tasks through at a time, in the order they asked. Anyone may release, and a
 * release with no acquire before it adds a permit, so it can also count signals.
 */
export class Semaphore extends Primitive {
  readonly #waiters: WaitQueue;
  readonly #holders = new Holders(this.loop);
  #permits: number;
  /** The permits, and one more for each release that found none in use. */
  #size: number;
  /** Below 0 while more are held than a `resize` has left. */
  #free: number;
  /** If it began with no permits and was never resized, nothing of it is ever in use. */
  #countsSignals: boolean;
  #probe: TaskProbe | undefined;

  constructor(loop: EventLoop, permits = 1, options?: PrimitiveOptions) {
    super(loop, options);
    this.#permits = this.#size = this.#free = checkCount('permits', permits, 0);
    this.#countsSignals = permits === 0;
    this.#waiters = new WaitQueue<void, void>(this, {
      method: 'acquire',
      did: 'acquired',
      attempt: (_, task) => (this.#take(task) ? undefined : MUST_WAIT),
      holders: () => this.#holders,
      onChange: (waiter, joined) => this.#probe?.lineChanged(waiter, joined),
      giveBack: (_, task) => {
        if (this.#holders.has(task)) this.#release(task);
      },
    });
  }

  /** How many permits it began with, or was last resized to. */
  get permits(): number {
    return this.#permits;
  }

  set permits(permits: number) {
    this.resize(permits);
  }

  /** How many permits are free. */
  get available(): number {
    return this.#free > 0 ? this.#free : 0;
  }

  acquire(options?: WaitOptions): Operation<void> {
    return this.#waiters.wait(undefined, options);
  }

  /** Takes a permit if one is free, and returns whether it did. */
  tryAcquire(): boolean {
    if (!this.#take(this.loop.currentTask)) return false;
    this.note('acquired');
    return true;
  }

  release(): void {
    this.#release(this.loop.currentTask);
  }

  /**
   * Changes how many permits there are in all, to 0 or more. New ones go to waiters at once. Those
   * that are held stay so, and go when they are released.
   */
  resize(permits: number): void {
    this.#permits = checkCount('permits', permits, 0);
    this.note(`set ${permits} permits for`);
    this.#free += permits - this.#size;
    this.#size = permits;
    this.#countsSignals = false;
    this.#probe?.resized(permits);
    const waiters = this.#waiters;
    while (waiters.first && this.#take(waiters.first.task, waiters.first)) waiters.wakeOne();
  }

  /** @internal */
  attachProbe(): TaskProbe {
    if (this.#probe === undefined) {
      const inUse = (): number => (this.#countsSignals ? 0 : this.#size - this.#free);
      const size = this.#countsSignals ? 0 : this.#size;
      this.#probe = new TaskProbe(this.loop, this.#waiters.waiters(), size, inUse);
      if (this.#free < 0) this.#probe.resized(this.#size);
    }
    return this.#probe;
  }

  #release(task: Task | undefined): void {
    this.note('released');
    this.#holders.remove(task);
    if (++this.#free > this.#size) this.#grow();
    // Hand the permit straight over, so that a newcomer cannot take it first.
    const next = this.#waiters.first;
    if (next !== undefined && this.#take(next.task, next) === true)
      this.#waiters.wake(next, undefined);
    else this.#probe?.useChanged();
  }

  #grow(): void {
    this.#size = this.#free;
    if (!this.#countsSignals) this.#probe?.resized(this.#size);
  }

  #take(task: Task | undefined, waiter?: Waiting<void>): boolean {
    if (this.#free <= 0) return false;
    this.#free--;
    this.#probe?.served(waiter);
    if (task !== undefined) this.#holders.add(task);
    return true;
  }
}
