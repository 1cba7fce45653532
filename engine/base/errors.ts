/** Thrown at the wait of a task that has been cancelled, and by waiting for a cancelled future. */
export class CancelledError extends Error {
  override name = 'CancelledError';

  constructor(message = 'cancelled', options?: { cause?: unknown }) {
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

/** Whether `error` is a cancellation, or an abort that a cancelled task's signal caused. */
export function isCancellation(error: unknown): boolean {
  if (error instanceof CancelledError) return true;
  const { name, cause } = Object(error) as Partial<Error>;
  return name === 'AbortError' && cause instanceof CancelledError;
}
