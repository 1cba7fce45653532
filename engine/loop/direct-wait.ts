import type { Link } from './chain';
import type { GeneratorFiber } from './generator-fiber';
import type { Kernel } from './kernel';
import type { Recipe } from './operation';
import type { Task } from './task';
import type { Timer } from './timers';
import { Phase, Wait } from './wait';

/** What can be waited on directly: the clock, or a primitive's wait queue. See {@link Wait}. */
export abstract class Source<Request> implements Recipe<Request> {
  abstract readonly contended: boolean;
  abstract readonly idle: boolean;
  abstract attempt(wait: DirectWait<Request>): boolean;
  abstract block(wait: DirectWait<Request>): void;
  abstract interrupt(wait: DirectWait<Request>, error: unknown): void;
  abstract call(request?: Request): string;
  abstract wants(request: Request): string;
  abstract did(request: Request): string;
  abstract subject(request: Request): unknown;
  abstract holders(): [string, Task][];

  open(kernel: Kernel, request: Request): DirectWait<Request> {
    return new DirectWait(kernel, this, request);
  }

  /** A generator waits for one thing at a time, so it can use the same object for every wait. */
  start(fiber: GeneratorFiber, request: Request, origin: number): Wait {
    const wait = fiber.ownWait as DirectWait<Request>;
    wait.phase = Phase.Open;
    wait.source = this;
    wait.request = request;
    wait.origin = origin;
    return wait;
  }
}

/**
 * Every sleep and every wait on a primitive. With one class for all, and the differences in its
 * source, V8 sees one shape wherever the kernel touches a wait.
 */
export class DirectWait<Request> extends Wait implements Timer, Link<DirectWait<Request>> {
  declare task: Task;
  slot = -1;
  serial = 0;
  before: DirectWait<Request> | null = null;
  after: DirectWait<Request> | null = null;

  constructor(
    kernel: Kernel,
    public source: Source<Request>,
    public request: Request,
  ) {
    super(kernel);
  }

  get wants(): string {
    return this.source.wants(this.request);
  }

  override get did(): string {
    return this.source.did(this.request);
  }

  override get subject(): unknown {
    return this.source.subject(this.request);
  }

  override get contended(): boolean {
    return this.source.contended;
  }

  override get idle(): boolean {
    return this.source.idle;
  }

  override holders(): [string, Task][] {
    return this.source.holders();
  }

  attempt(): boolean {
    return this.source.attempt(this);
  }

  block(): void {
    this.source.block(this);
  }

  interrupt(error: unknown): void {
    this.source.interrupt(this, error);
  }

  fire(): void {
    this.settle(false, undefined);
  }
}
