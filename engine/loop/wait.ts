import type { Fiber } from './fiber';
import type { Kernel } from './kernel';
import type { Suspension } from './operation';
import type { Task } from './task';

/** Whoever a wait tells when it has settled: a fiber, or a wait around it. */
export interface Waiter {
  onSettled(wait: Wait): void;
  /** `wait` has in effect happened, and will settle when some clean-up has ended. */
  onDecided?(wait: Wait): void;
}

/** Open: it has no waiter yet. Claimed: it has one, but has not begun. Then Blocked, then Settled. */
export const enum Phase {
  Open,
  Claimed,
  Blocked,
  Settled,
}

/**
 * The one way to wait. A waiter claims it and calls `attempt`; if that cannot finish it, `block`
 * registers it, and it later calls `settle` or is interrupted.
 *
 * It is also the iterator that `yield*` drives, and that iterator's result (`done`, `value`).
 */
export abstract class Wait implements Iterator<Suspension, unknown, unknown> {
  done = false;
  /** The outcome: a result, or an error if `failed`. */
  value: unknown = undefined;
  failed = false;
  phase = Phase.Open;
  waiter: Waiter | null = null;
  /** The task on whose behalf it waits. */
  task: Task | null = null;
  /** The number of the operation that it was opened from. */
  origin = 0;

  constructor(readonly kernel: Kernel) {}

  /** Finishes at once if it can, setting the outcome. If not, changes nothing. */
  abstract attempt(): boolean;

  /** Registers to be settled later. It may settle before it returns. */
  abstract block(): void;

  /**
   * Ends a blocked wait with `error`. One with clean-up to do may settle later, and one
   * that has in effect happened may still succeed.
   */
  abstract interrupt(error: unknown): void;

  /** What it waits for: `an item from jobs`. */
  abstract get wants(): string;

  /** What success means: `took an item from jobs`. */
  abstract get did(): string;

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

  /** As `interrupt`, when the reason is this wait's own timeout. */
  expire(error: unknown): void {
    this.interrupt(error);
  }

  /** Called if it succeeds after losing a race, to pass on what it was given. */
  discard(): void {}

  claim(waiter: Waiter, task: Task): void {
    this.phase = Phase.Claimed;
    this.waiter = waiter;
    this.task = task;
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

  /** Called by `yield*` to begin the wait and, if that suspends, again for the outcome. */
  next(): IteratorResult<Suspension, unknown> {
    this.done = this.phase !== Phase.Open || (this.kernel.fiber as Fiber).begin(this);
    if (this.done && this.failed) throw this.value;
    return this as IteratorResult<Suspension, unknown>;
  }
}
