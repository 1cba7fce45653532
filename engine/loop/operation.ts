import type { GeneratorFiber } from './generator-fiber';
import type { Kernel } from './kernel';
import type { Wait } from './wait';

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

/** What an operation does, given its request. */
export interface Recipe<Request = unknown> {
  /** How the user asked for it: `jobs.get()`. The request may have been forgotten. */
  call(request?: Request): string;
  /** Makes a new wait, which has not yet begun. */
  open(kernel: Kernel, request: Request): Wait;
  /** What a generator's `yield*` iterates, if there is something cheaper than `open`. */
  start?(
    fiber: GeneratorFiber,
    request: Request,
    origin: number,
  ): Iterator<Suspension, unknown, unknown>;
}

/**
 * Every operation. It only describes a wait, and each waiter opens its own.
 *
 * In `yield* queue.get()` nothing keeps hold of this object, so V8 need not even allocate it. For
 * that, it has no base class, and its constructor and iterator stay tiny and keep `this` to themselves.
 */
export class Call<T, Request = unknown> implements Operation<T> {
  private readonly serial: number;
  /** What every `await` of it shares. */
  promise?: Promise<T>;

  constructor(
    readonly kernel: Kernel,
    private readonly recipe: Recipe<Request>,
    private readonly request: Request,
  ) {
    this.serial = kernel.register(recipe);
  }

  /** How the user made it: `jobs.get()`. */
  get text(): string {
    return this.recipe.call(this.request);
  }

  /** Notes that it has not been forgotten about. */
  use(): this {
    this.kernel.overlooked.delete(this.serial);
    return this;
  }

  open(): Wait {
    return open(this.use().kernel, this.recipe, this.request, this.serial);
  }

  /** An operation that waits for this one, through whatever `around` puts around its wait. */
  wrap<R = T>(around: (inner: Wait) => Wait): Call<R> {
    return new Call<R>(
      this.use().kernel,
      { call: () => this.text, open: () => around(this.open()) },
      undefined,
    );
  }

  [Symbol.iterator](): Iterator<Suspension, T, unknown> {
    return start(this.kernel, this.recipe, this.request, this.serial);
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

/** What a generator's `yield*` of an operation iterates. */
function start<T, Request>(
  kernel: Kernel,
  recipe: Recipe<Request>,
  request: Request,
  serial: number,
): Iterator<Suspension, T, unknown> {
  const { fiber, overlooked } = kernel;
  overlooked.delete(serial);
  if (fiber === null) throw strangerError(recipe.call(request));
  const steps = recipe.start?.(fiber, request, serial) ?? open(kernel, recipe, request, serial);
  return steps as Iterator<Suspension, T, unknown>;
}

function open<Request>(
  kernel: Kernel,
  recipe: Recipe<Request>,
  request: Request,
  serial: number,
): Wait {
  const wait = recipe.open(kernel, request);
  wait.origin = serial;
  return wait;
}

/** The error for an operation whose waiter is no task of its loop. */
export function strangerError(call: string): TypeError {
  return new TypeError(
    `${call} belongs to another loop, or was waited on outside a task. ` +
      'Make each primitive with the loop that runs its tasks: `new Queue(loop)`.',
  );
}
