import { CancelledError } from './errors';
import type { Kernel } from './kernel';
import { Runnable } from './runnable';
import { wakeTime } from './sleep';
import type { Task } from './task';
import { showError, showTime } from './text';
import type { Position } from './trace';
import { Phase, type Wait, type Waiter } from './wait';

/**
 * A line of execution that waits for one thing at a time, on behalf of a task.
 * A generator has one for life; an async task has one for each open `await`.
 */
export abstract class Fiber extends Runnable implements Waiter {
  /** What it is suspended on. */
  wait: Wait | null = null;
  /** Errors that have been sent to it and not yet thrown at a wait, oldest first. */
  interruptions: unknown[] | null = null;

  constructor(
    kernel: Kernel,
    id: number,
    readonly task: Task,
  ) {
    super(kernel, id);
  }

  get name(): string {
    return this.task.name;
  }

  get position(): Position | undefined {
    return this.wait?.origin;
  }

  override get touches(): unknown {
    return this.wait?.subject;
  }

  /** Carries on with the user's code, now that `wait` has its outcome. */
  abstract resume(wait: Wait | null): void;

  /** Starts to wait. Returns true if the outcome is there at once, and the caller may go on. */
  begin(wait: Wait): boolean {
    wait.claim(this, this.task);
    this.turn++;
    if (this.interruptions !== null && !wait.shielded) {
      wait.conclude(true, this.interruptions[0]);
    }
    if (this.mustGiveWay(wait)) {
      this.wait = wait;
      if (this.kernel.outOfTime) this.pause(wait);
      else this.giveWay();
      return false;
    }
    if (wait.phase === Phase.Claimed && !this.start(wait)) return false;
    this.deliver(wait);
    return true;
  }

  run(): void {
    const { wait } = this;
    if (wait !== null) {
      if (wait.phase === Phase.Claimed && !this.start(wait)) return;
      this.wait = null;
      this.deliver(wait);
    }
    this.resume(wait);
  }

  onSettled(): void {
    this.kernel.ready.add(this);
  }

  /**
   * Throws `error` at this fiber's wait. If that wait has already happened, its outcome is kept and
   * the error is thrown at the next one, so nothing that was granted is lost.
   */
  interrupt(error: unknown): void {
    const cancelling = (pending: unknown): boolean => pending instanceof CancelledError;
    if (cancelling(error) && this.interruptions?.some(cancelling)) return;
    (this.interruptions ??= []).push(error);
    const { wait } = this;
    if (wait === null || wait.shielded) return;
    if (wait.phase === Phase.Blocked) wait.interrupt(error);
    else if (wait.phase === Phase.Claimed || (wait.idle && !wait.failed)) {
      wait.conclude(true, error);
    }
  }

  /** Strikes `error` from the pending interruptions. Returns whether it was one. */
  acknowledge(error: unknown): boolean {
    const index = this.interruptions?.indexOf(error) ?? -1;
    if (index < 0) return false;
    const pending = this.interruptions as unknown[];
    pending.splice(index, 1);
    if (pending.length === 0) this.interruptions = null;
    return true;
  }

  /** Whether the kernel should get control back before `wait` begins. */
  protected mustGiveWay(wait: Wait): boolean {
    return !this.kernel.mayStep() || this.isContested(wait);
  }

  protected giveWay(): void {
    this.kernel.ready.add(this, true);
  }

  private isContested(wait: Wait): boolean {
    const { kernel } = this;
    return kernel.ready.size > 0 && kernel.preemptive && wait.contended;
  }

  /**
   * Waits when the next step may not start yet. The wait itself still belongs to this step, so a
   * sleep counts from now; and stopping at `until` must not give the scheduler an extra choice.
   */
  private pause(wait: Wait): void {
    const { ready, throttled, preemptive } = this.kernel;
    if (!throttled && this.isContested(wait)) return this.giveWay();
    if (wait.phase === Phase.Claimed && !this.start(wait)) return;
    if (throttled || !preemptive) this.giveWay();
    else ready.addFirst(this);
  }

  /** Finishes the operation and returns true, or leaves the fiber blocked on it. */
  private start(wait: Wait): boolean {
    if (wait.attempt()) return true;
    this.wait = wait;
    if (this.kernel.tracer !== null) this.traceWait(wait);
    wait.park();
    return false;
  }

  private deliver(wait: Wait): void {
    this.kernel.beginStep(this.task);
    if (this.interruptions !== null && wait.failed) this.acknowledge(wait.value);
    if (this.kernel.tracer !== null) this.traceResume(wait);
  }

  private traceResume(wait: Wait): void {
    const text = wait.failed ? `got ${showError(wait.value)}` : wait.did;
    this.kernel.trace(this.task, 'resume', text, wait.origin, { waitId: this.id });
  }

  private traceWait(wait: Wait): void {
    const { kernel, task } = this;
    const details = { waitId: this.id };
    const time = wakeTime(wait);
    if (time === undefined) {
      kernel.trace(task, 'block', `waits for ${wait.wants}`, wait.origin, details);
    } else if (time > kernel.now) {
      kernel.trace(task, 'sleep', `sleeps until ${showTime(time)}`, wait.origin, details);
    }
  }
}
