import type { Link } from './chain';
import type { Kernel } from './kernel';
import { BaseOperation } from './operation';
import type { Task } from './task';
import type { Timer } from './timers';

/** What a {@link Wait} waits on: the clock, or a primitive's wait queue. See `BaseOperation`. */
export interface Source<Request> {
  readonly contended: boolean;
  readonly idle: boolean;
  attempt(wait: Wait<Request>): boolean;
  block(wait: Wait<Request>): void;
  interrupt(wait: Wait<Request>, error: unknown): void;
  call(request: Request): string;
  wants(request: Request): string;
  did(request: Request): string;
  subject(request: Request): unknown;
  holders(): [string, Task][];
}

/**
 * Every sleep and every wait on a primitive. With one class for all, and the differences in its
 * source, V8 sees one shape wherever the kernel makes or touches an operation.
 */
export class Wait<Request, Result = unknown>
  extends BaseOperation<Result>
  implements Timer, Link<Wait<Request>>
{
  declare task: Task;
  slot = -1;
  serial = 0;
  before: Wait<Request> | null = null;
  after: Wait<Request> | null = null;

  constructor(
    kernel: Kernel,
    readonly source: Source<Request>,
    readonly request: Request,
  ) {
    super(kernel);
  }

  get call(): string {
    return this.source.call(this.request);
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
