import type { Task } from './task';
import { Wait, type Waiter } from './wait';

/** A wait that stands for another, and changes something about it. */
export abstract class Wrapper extends Wait implements Waiter {
  constructor(protected readonly inner: Wait) {
    super(inner.kernel);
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

  onDecided(): void {
    this.waiter?.onDecided?.(this);
  }

  /** Makes this wait's outcome from the inner one's. */
  protected takeOutcome(): true {
    return this.conclude(this.inner.failed, this.inner.value);
  }
}

/** Gives `undefined` in place of the inner wait's error, but not in place of an interruption. */
export class Softened extends Wrapper {
  private readonly interruptions: unknown[] = [];

  override interrupt(error: unknown): void {
    this.interruptions.push(error);
    super.interrupt(error);
  }

  protected override takeOutcome(): true {
    const { failed, value } = this.inner;
    const interrupted = this.interruptions.includes(value);
    return failed && !interrupted ? this.conclude(false, undefined) : super.takeOutcome();
  }
}

/** Lets the inner wait finish, whatever interrupts the task meanwhile. */
export class Shielded extends Wrapper {
  override get shielded(): boolean {
    return true;
  }

  override interrupt(): void {}
}
