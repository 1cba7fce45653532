import { BaseOperation, type Waiter } from './operation';
import type { Task } from './task';

/** An operation that stands for another, and changes something about it. */
export abstract class Wrapper<T> extends BaseOperation<T> implements Waiter {
  constructor(protected readonly inner: BaseOperation<unknown>) {
    super(adopt(inner).kernel);
  }

  get call(): string {
    return this.inner.call;
  }

  get wants(): string {
    return this.inner.wants;
  }

  override get did(): string {
    return this.inner.did;
  }

  override get subject(): unknown {
    return this.inner.subject;
  }

  override get contended(): boolean {
    return this.inner.contended;
  }

  override get idle(): boolean {
    return this.inner.idle;
  }

  override holders(): [string, Task][] {
    return this.inner.holders();
  }

  override discard(): void {
    this.inner.discard();
  }

  override claim(waiter: Waiter, task: Task): void {
    this.inner.claim(this, task);
    super.claim(waiter, task);
  }

  override release(): void {
    this.inner.release();
    super.release();
  }

  attempt(): boolean {
    return this.inner.attempt() && this.takeOutcome();
  }

  block(): void {
    this.inner.park();
  }

  interrupt(error: unknown): void {
    this.inner.interrupt(error);
  }

  onSettled(): void {
    this.takeOutcome();
    (this.waiter as Waiter).onSettled(this);
  }

  /** Makes this operation's outcome from the inner one's. */
  protected takeOutcome(): true {
    return this.conclude(this.inner.failed, this.inner.value);
  }
}

/** Notes that an operation has become part of another, which answers for it from now on. */
export function adopt<T extends BaseOperation<unknown>>(operation: T): T {
  operation.kernel.overlooked.delete(operation);
  return operation;
}

/** Gives `undefined` in place of the inner operation's error, but not in place of an interruption. */
export class Softened<T> extends Wrapper<T | undefined> {
  private readonly interruptions: unknown[] = [];

  override interrupt(error: unknown): void {
    this.interruptions.push(error);
    super.interrupt(error);
  }

  protected override takeOutcome(): true {
    const { failed, value } = this.inner;
    const interrupted = this.interruptions.splice(0).includes(value);
    return failed && !interrupted ? this.conclude(false, undefined) : super.takeOutcome();
  }
}

/** Lets the inner operation finish, whatever interrupts the task meanwhile. */
export class Shielded<T> extends Wrapper<T> {
  override get shielded(): boolean {
    return true;
  }

  override interrupt(): void {}
}
