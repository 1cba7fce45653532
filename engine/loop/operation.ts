import type { GeneratorFiber } from './generator-fiber';
import type { Kernel } from './kernel';
import { Wait } from './wait';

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

/** Gives a class the methods of a promise from just `toPromise`. */
export abstract class Thenable<T> implements Promise<T> {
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
  protected abstract toPromise(): Promise<T>;
}

/** What an operation does, given its request. */
export interface Recipe<Request = unknown> {
  /** How the user asked for it: `jobs.get()`. The request may have been forgotten. */
  call(request?: Request): string;
  /** Makes a new wait, which has not yet begun. */
  open(kernel: Kernel, request: Request): Wait;
  /** What a generator's `yield*` iterates, if there is something cheaper than `open`. */
  start?(fiber: GeneratorFiber, request: Request): Iterator<Suspension, unknown, unknown>;
}

/**
 * Every operation. It only describes a wait, and each waiter opens its own.
 *
 * In `yield* queue.get()` nothing keeps hold of this object, so V8 does not even allocate it. That
 * is a quarter of the time of a plain run: on that path, never store `this` or pass it on.
 */
export class Call<T, Request = unknown> extends Thenable<T> implements Operation<T> {
  private readonly serial: number;
  /** What every `await` of it shares. */
  promise?: Promise<T>;

  constructor(
    readonly kernel: Kernel,
    private readonly recipe: Recipe<Request>,
    private readonly request: Request,
  ) {
    super();
    this.serial = kernel.overlooked.add(recipe, kernel.fiber);
    if (kernel.locator !== null) kernel.locator.mark(this);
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
    const wait = this.use().recipe.open(this.kernel, this.request);
    if (this.kernel.locator !== null) wait.origin = this;
    return wait;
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
    const { kernel, recipe } = this.use();
    const fiber = kernel.fiber ?? this.refuseStranger();
    const steps = recipe.start === undefined ? this.open() : recipe.start(fiber, this.request);
    if (kernel.locator !== null && steps instanceof Wait) steps.origin = this;
    return steps as Iterator<Suspension, T, unknown>;
  }

  /** Throws, because whoever is waiting on this operation is no task of its loop. */
  refuseStranger(): never {
    throw new TypeError(
      `${this.text} belongs to another loop, or was waited on outside a task. ` +
        'Make each primitive with the loop that runs its tasks: `new Queue(loop)`.',
    );
  }

  protected toPromise(): Promise<T> {
    const { host } = this.use().kernel;
    if (host !== null) return (this.promise ??= host.wait(this));
    const advice = `Write \`yield* ${this.text}\` in a generator, or run async code with simulate().`;
    return Promise.reject(new TypeError(`A synchronous loop cannot be awaited. ${advice}`));
  }
}
