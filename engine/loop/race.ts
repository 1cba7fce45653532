import { CancelledError, isCancellation } from './errors';
import type { Kernel } from './kernel';
import { Call } from './operation';
import type { Task } from './task';
import { Phase, Wait, type Waiter } from './wait';

// One for all races: it carries nothing about a run, and a stack trace per race would be costly.
const LOST = Object.freeze(new CancelledError('lost a race'));

const isBlocked = (wait: Wait): boolean => wait.phase === Phase.Blocked;

/**
 * Takes the outcome of whichever rival settles first. The others are withdrawn in that same moment,
 * so only one can take anything; the race ends when their clean-up has.
 */
class Race extends Wait implements Waiter {
  private winner: Wait | null = null;
  private decided = false;
  /** Rivals still blocked, plus one while this race is in the middle of something. */
  private open = 0;

  constructor(
    kernel: Kernel,
    private readonly rivals: Wait[],
  ) {
    super(kernel);
  }

  get wants(): string {
    return this.rivals.map((rival) => rival.wants).join(' or ');
  }

  get did(): string {
    return (this.winner as Wait).did;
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
    for (const rival of this.rivals) rival.claim(this, task);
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

  onSettled(rival: Wait): void {
    if (!this.decided) {
      this.onDecided(rival);
    } else if (rival === this.winner) {
      this.failed = rival.failed;
      this.value = rival.value;
    } else if (!rival.failed) {
      rival.discard();
    } else if (!isCancellation(rival.value) && rival.value !== this.value) {
      this.kernel.failures.add(this.task as Task, rival.value);
    }
    this.closeOne();
  }

  /** Makes `rival` the winner. A race around this one must not find another during the clean-up. */
  onDecided(rival: Wait): void {
    if (this.decided) return;
    this.winner = rival;
    this.decide(rival.failed, rival.value);
    if (this.rivals.some(isBlocked)) this.waiter?.onDecided?.(this);
  }

  private decide(failed: boolean, value: unknown): void {
    this.decided = true;
    this.failed = failed;
    this.value = value;
    for (const rival of this.rivals) {
      if (rival !== this.winner && isBlocked(rival)) rival.interrupt(LOST);
    }
  }

  private closeOne(): void {
    if (--this.open === 0) this.settle(this.failed, this.value);
  }
}

/** The operation that races `rivals`. */
export function race<T>(kernel: Kernel, rivals: Call<unknown>[]): Call<T> {
  const call = (): string => `loop.race(${rivals.map((rival) => rival.text).join(', ')})`;
  const open = (): Wait =>
    new Race(
      kernel,
      rivals.map((rival) => rival.open()),
    );
  return new Call<T>(kernel, { call, open }, undefined);
}
