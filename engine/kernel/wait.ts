import type { Link } from '../base/chain';
import type { Actor } from './hooks';
import type { Kernel } from './kernel';
import type { Timer } from './timers';

/**
 * What can be waited for: the clock, a primitive's wait queue, or a way to combine other waits.
 * A wait calls `attempt`. If that cannot finish it, `block` registers it, and the source later
 * settles it or is told to `interrupt` it.
 */
export interface Source<Request = unknown> {
  /** Whether another task may go first before a wait begins. */
  readonly contended: boolean;
  /** Whether it only passes time, so that an interruption loses nothing by replacing its success. */
  readonly idle?: boolean;
  /** Whether interruptions wait until it is over. */
  readonly shielded?: boolean;

  /** Concludes the wait now if it can. If not, changes nothing. */
  attempt(wait: Wait<Request>): boolean;
  /** Registers the wait, to settle it later. It may do so before it returns. */
  block(wait: Wait<Request>): void;
  /**
   * Ends a blocked wait with `error`; `expired` if that is the wait's own timeout. One with clean-up
   * to do may settle later, and one that has in effect happened may still succeed.
   */
  interrupt(wait: Wait<Request>, error: unknown, expired: boolean): void;
  /** Called if the wait succeeds after losing a race, to pass on what it was given. */
  discard?(): void;
  /** Returns what a wait that succeeded has borrowed, because its task will never learn of it. */
  giveBack?(wait: Wait<Request>): void;

  /** What is waited for: `an item from jobs`. */
  wants(request: Request): string;
  /** What success means: `took an item from jobs`. */
  did(request: Request): string;
  /** The primitive or label that it touches. */
  subject?(request: Request): unknown;
  /** The tasks that hold what is waited for, by the name of what they hold. */
  holders?(): [string, Actor][];
  /** When a wait on the clock would end, if it began now. */
  deadline?(wait: Wait<Request>): number;
}

/** Where a wait stands. Only a fiber, which waits again and again, goes through them all. */
export const enum Phase {
  /** It has had no source, and no turn as a task's fiber. */
  New,
  /** It will never wait, because its task is async. */
  Async,
  /** Between two waits. */
  Idle,
  /** It has its source, and has not begun. */
  Open,
  /** It has let others go first, and will begin at its next turn. */
  Delayed,
  Blocked,
  Settled,
}

/** What makes `yield*` suspend its generator. V8 takes what is on a prototype for a constant. */
export const SUSPENDED: { readonly done: false } = Object.create({ done: false });

/**
 * One task waiting for one source. It is also its own timer and its own link in a wait queue, so
 * that blocking allocates nothing. `Call.aim` gives it its source.
 */
export abstract class Wait<Request = unknown> implements Timer, Link<Wait<Request>> {
  phase = Phase.New;
  source = null as unknown as Source<Request>;
  request = undefined as Request;
  /** The number of the operation that it stands for. */
  origin = 0;
  /** The outcome: a result, or an error if `failed`. */
  value: unknown = undefined;
  failed = false;
  slot = -1;
  before: Wait<Request> | null = null;
  after: Wait<Request> | null = null;

  constructor(
    readonly kernel: Kernel,
    /** The task on whose behalf it waits. */
    readonly task: Actor,
  ) {}

  /** Whether it has begun, and whoever waits has yet to see its outcome. */
  get waiting(): boolean {
    return this.phase >= Phase.Delayed;
  }

  /** Tells whoever waits that the outcome is there. */
  protected abstract onSettled(): void;

  /** It has in effect happened, and will settle when some clean-up has ended. */
  onDecided(): void {}

  /** Makes it a wait for `source`, which has not yet begun. */
  open<R>(source: Source<R>, request: R, origin: number): this {
    this.phase = Phase.Open;
    this.source = source as Source;
    this.request = request as unknown as Request;
    this.origin = origin;
    return this;
  }

  attempt(): boolean {
    return this.source.attempt(this);
  }

  block(): void {
    this.phase = Phase.Blocked;
    this.source.block(this);
  }

  /** Does nothing unless it is blocked. */
  interrupt(error: unknown, expired = false): void {
    if (this.phase === Phase.Blocked) this.source.interrupt(this, error, expired);
  }

  /** Sets the outcome without telling anyone. Returns true, for `attempt` to return. */
  conclude(failed: boolean, value: unknown): true {
    this.phase = Phase.Settled;
    this.failed = failed;
    this.value = value;
    return true;
  }

  settle(failed: boolean, value: unknown): void {
    this.conclude(failed, value);
    this.onSettled();
  }

  fire(): void {
    this.settle(false, undefined);
  }
}
