import { CancelledError, isCancellation } from './errors';
import type { Kernel } from './kernel';
import { BaseOperation, Phase, type Waiter } from './operation';
import type { Task } from './task';
import { adopt } from './wrapper';

// One for all races: it carries nothing about a run, and a stack trace per race would be costly.
const LOST = Object.freeze(new CancelledError('lost a race'));

/**
 * Takes the outcome of whichever rival settles first. The others are withdrawn in that same moment,
 * so only one can take anything; the race ends when their clean-up has.
 */
export class Race<T> extends BaseOperation<T> implements Waiter {
  private winner: BaseOperation<unknown> | null = null;
  private decided = false;
  /** Rivals still blocked, plus one while this race is in the middle of something. */
  private open = 0;

  constructor(
    kernel: Kernel,
    private readonly rivals: BaseOperation<unknown>[],
  ) {
    super(kernel);
    rivals.forEach(adopt);
  }

  get call(): string {
    return `loop.race(${this.rivals.map((rival) => rival.call).join(', ')})`;
  }

  get wants(): string {
    return this.rivals.map((rival) => rival.wants).join(' or ');
  }

  override get did(): string {
    return this.winner?.did ?? super.did;
  }

  override get contended(): boolean {
    return true;
  }

  override holders(): [string, Task][] {
    return this.rivals.flatMap((rival) => rival.holders());
  }

  override discard(): void {
    this.winner?.discard();
  }

  override claim(waiter: Waiter, task: Task): void {
    super.claim(waiter, task);
    this.decided = false;
    for (const rival of this.rivals) rival.claim(this, task);
  }

  override release(): void {
    for (const rival of this.rivals) rival.release();
    super.release();
  }

  attempt(): boolean {
    this.winner = this.rivals.find((rival) => rival.attempt()) ?? null;
    return this.winner !== null && this.conclude(this.winner.failed, this.winner.value);
  }

  block(): void {
    this.open = 1;
    for (const rival of this.rivals) {
      if (this.decided) break;
      this.open++;
      rival.park();
    }
    this.closeOne();
  }

  interrupt(error: unknown): void {
    if (this.decided) return;
    this.open++;
    this.decide(true, error);
    this.closeOne();
  }

  onSettled(rival: BaseOperation<unknown>): void {
    if (!this.decided) {
      this.winner = rival;
      this.decide(rival.failed, rival.value);
    } else if (!rival.failed) {
      rival.discard();
    } else if (!isCancellation(rival.value) && rival.value !== this.value) {
      this.kernel.failures.add(this.task as Task, rival.value);
    }
    this.closeOne();
  }

  private decide(failed: boolean, value: unknown): void {
    this.decided = true;
    this.failed = failed;
    this.value = value;
    for (const rival of this.rivals) if (rival.phase === Phase.Blocked) rival.interrupt(LOST);
  }

  private closeOne(): void {
    if (--this.open === 0) this.settle(this.failed, this.value);
  }
}
