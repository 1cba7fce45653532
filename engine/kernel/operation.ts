import type { Fiber } from './fiber';
import type { Named } from './hooks';
import type { Kernel } from './kernel';
import type { Source, Wait } from './wait';

const { iterator } = Symbol;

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

/** A source that operations name directly. */
export interface Origin<Request = unknown> extends Source<Request>, Named<Request> {
  readonly kernel: Kernel;
}

/**
 * Every operation: a source and a request, which each waiter takes for a wait of its own.
 *
 * In `yield* queue.get()` nothing keeps hold of this object, so V8 need not even allocate it. For
 * that it has no base class, and its constructor and iterator keep `this` to themselves. They, and
 * each call on the way to `Wait.open`, stay within the 27 bytes of code that V8 always inlines.
 */
export class Call<T, Request = unknown> implements Operation<T> {
  /** What every `await` of it shares. */
  promise?: Promise<T>;

  constructor(
    readonly source: Origin<Request>,
    private readonly request: Request,
    /** What `kernel.register(source)` gave. */
    protected readonly serial: number,
  ) {}

  get kernel(): Kernel {
    return this.source.kernel;
  }

  /** How the user made it: `jobs.get()`. */
  get text(): string {
    return this.source.call(this.request);
  }

  /** Notes that it has not been forgotten about. */
  use(): this {
    this.kernel.use(this.serial);
    return this;
  }

  /** Makes `wait` a wait for this operation, which has not yet begun. */
  aim(wait: Wait): void {
    wait.open(this.source, this.request, this.serial);
  }

  [Symbol.iterator](): Iterator<Suspension, T, unknown> {
    return aimFiber(this.source, this.request, this.serial) as never;
  }

  get [Symbol.toStringTag](): string {
    return 'Operation';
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

  private toPromise(): Promise<T> {
    const { host } = this.use().kernel;
    if (host !== null) return (this.promise ??= host.wait(this));
    const advice = `Write \`yield* ${this.text}\` in a generator, or run async code with simulate().`;
    return Promise.reject(new TypeError(`A synchronous loop cannot be awaited. ${advice}`));
  }
}

function aimFiber<R>(source: Origin<R>, request: R, serial: number): Fiber {
  return source.kernel.aim(source, request, serial);
}

/** Throws, because what waits for an operation is no task of its loop. */
export function refuse<R>(source: Origin<R>, request: R, serial: number): never {
  source.kernel.use(serial);
  throw strangerError(source.call(request));
}

/** The error for an operation whose waiter is no task of its loop. */
export function strangerError(call: string): TypeError {
  return new TypeError(
    `${call} belongs to another loop, or was waited on outside a task. ` +
      'Make each primitive with the loop that runs its tasks: `new Queue(loop)`.',
  );
}

/** Whether `value` is what a generator function returns. */
export function isSteps(value: unknown): value is Steps<unknown> {
  const steps = value as Record<PropertyKey, unknown> | null | undefined;
  return typeof steps?.throw === 'function' && typeof steps[iterator] === 'function';
}
