import { CancelledError } from './errors';
import type { Kernel } from './kernel';
import { Phase, type BaseOperation, type Waiter } from './operation';
import { Runnable } from './runnable';
import { wakeTime } from './sleep';
import type { Task } from './task';
import { showError, showTime } from './text';

/**
 * A line of execution that waits for one operation at a time, on behalf of a task.
 * A generator has one for life; an async task has one for each open `await`.
 */
export abstract class Fiber extends Runnable implements Waiter {
  /** What it is suspended on. */
  operation: BaseOperation<unknown> | null = null;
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

  get position(): object | undefined {
    return this.operation ?? undefined;
  }

  override get touches(): unknown {
    return this.operation?.subject;
  }

  /** Carries on with the user's code, now that `operation` has its outcome. */
  abstract resume(operation: BaseOperation<unknown> | null): void;

  /** Starts to wait. Returns true if the outcome is there at once, and the caller may go on. */
  begin(operation: BaseOperation<unknown>): boolean {
    operation.claim(this, this.task);
    this.turn++;
    if (this.interruptions !== null && !operation.shielded) {
      operation.conclude(true, this.interruptions[0]);
    }
    if (this.mustGiveWay(operation)) {
      this.operation = operation;
      if (this.kernel.outOfTime) this.pause(operation);
      else this.giveWay();
      return false;
    }
    if (operation.phase === Phase.Claimed && !this.start(operation)) return false;
    this.deliver(operation);
    return true;
  }

  run(): void {
    const { operation } = this;
    if (operation !== null) {
      if (operation.phase === Phase.Claimed && !this.start(operation)) return;
      this.operation = null;
      this.deliver(operation);
    }
    this.resume(operation);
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
    const { operation } = this;
    if (operation === null || operation.shielded) return;
    if (operation.phase === Phase.Blocked) operation.interrupt(error);
    else if (operation.phase === Phase.Claimed || (operation.idle && !operation.failed)) {
      operation.conclude(true, error);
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

  /** Whether the kernel should get control back before `operation` begins. */
  protected mustGiveWay(operation: BaseOperation<unknown>): boolean {
    return !this.kernel.mayStep() || this.isContested(operation);
  }

  protected giveWay(): void {
    this.kernel.ready.add(this, true);
  }

  private isContested(operation: BaseOperation<unknown>): boolean {
    const { kernel } = this;
    return kernel.ready.size > 0 && kernel.preemptive && operation.contended;
  }

  /**
   * Waits when the next step may not start yet. The wait itself still belongs to this step, so a
   * sleep counts from now; and stopping at `until` must not give the scheduler an extra choice.
   */
  private pause(operation: BaseOperation<unknown>): void {
    const { ready, throttled, preemptive } = this.kernel;
    if (!throttled && this.isContested(operation)) return this.giveWay();
    if (operation.phase === Phase.Claimed && !this.start(operation)) return;
    if (throttled || !preemptive) this.giveWay();
    else ready.addFirst(this);
  }

  /** Finishes the operation and returns true, or leaves the fiber blocked on it. */
  private start(operation: BaseOperation<unknown>): boolean {
    if (operation.attempt()) return true;
    this.operation = operation;
    if (this.kernel.tracer !== null) this.traceWait(operation);
    operation.park();
    return false;
  }

  private deliver(operation: BaseOperation<unknown>): void {
    this.kernel.beginStep(this.task);
    if (this.interruptions !== null && operation.failed) this.acknowledge(operation.value);
    if (this.kernel.tracer !== null) this.traceResume(operation);
  }

  private traceResume(operation: BaseOperation<unknown>): void {
    const text = operation.failed ? `got ${showError(operation.value)}` : operation.did;
    this.kernel.trace(this.task, 'resume', text, operation, { waitId: this.id });
  }

  private traceWait(operation: BaseOperation<unknown>): void {
    const { kernel, task } = this;
    const details = { waitId: this.id };
    const time = wakeTime(operation);
    if (time === undefined) {
      kernel.trace(task, 'block', `waits for ${operation.wants}`, operation, details);
    } else if (time > kernel.now) {
      kernel.trace(task, 'sleep', `sleeps until ${showTime(time)}`, operation, details);
    }
  }
}
