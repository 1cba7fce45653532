import type { Seed } from '../random/seed';

/** Thrown at the wait of a task that has been cancelled, and by waiting for a cancelled future. */
export class CancelledError extends Error {
  override name = 'CancelledError';

  constructor(message = 'cancelled', options?: ErrorOptions) {
    super(message, options);
  }
}

/** Thrown by a wait whose time ran out. */
export class TimeoutError extends Error {
  override name = 'TimeoutError';
}

/** Thrown by a call that the object's state forbids, such as settling a future twice. */
export class InvalidStateError extends Error {
  override name = 'InvalidStateError';
}

/** Fails a run when a check given to `loop.invariant` returns `false` or throws. */
export class InvariantError extends Error {
  override name = 'InvariantError';
}

/** The ways in which a run can fail. */
export type FailureKind =
  'error' | 'deadlock' | 'limit' | 'escape' | 'nondeterminism' | 'divergence';

/** What a {@link SimulationError} says about its run. */
export interface FailureDetails {
  kind: FailureKind;
  cause?: unknown;
  seed: Seed;
  time: number;
  steps: number;
  fingerprint: string;
  token?: string;
  runs?: number;
}

/** A run that ended badly. Its message is the full report. */
export class SimulationError extends Error {
  override name = 'SimulationError';
  readonly kind: FailureKind;
  readonly seed: Seed;
  /** The virtual time of the failure. */
  readonly time: number;
  readonly steps: number;
  readonly fingerprint: string;
  /** Give it to `replay` to see the same run. Absent from synchronous runs: their seed is enough. */
  readonly token?: string;
  /** From `explore`: how many runs it took, this one included. */
  readonly runs?: number;

  /** @internal */
  constructor(message: string, details: FailureDetails) {
    super(message, 'cause' in details ? { cause: details.cause } : undefined);
    this.kind = details.kind;
    this.seed = details.seed;
    this.time = details.time;
    this.steps = details.steps;
    this.fingerprint = details.fingerprint;
    if (details.runs !== undefined) this.runs = details.runs;
    // Not enumerable: a token can be long, and the message already says how to replay.
    Object.defineProperty(this, 'token', { value: details.token });
  }
}

/** Why the kernel has stopped. `text` explains any kind but `error`, which has its `cause`. */
export interface Failure {
  kind: FailureKind;
  text: string;
  cause?: unknown;
  /** The name of the task in which the error began. */
  task?: string;
  /** The step at which that task threw it. */
  step?: number;
  /** What tells it from other failures of its kind, if the first line of `text` does not. */
  gist?: string;
}

/** Whether `error` is a cancellation, or an abort that a cancelled task's signal caused. */
export function isCancellation(error: unknown): boolean {
  if (error instanceof CancelledError) return true;
  const { name, cause } = Object(error) as Partial<Error>;
  return name === 'AbortError' && cause instanceof CancelledError;
}
