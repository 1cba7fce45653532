import { printable, showTime } from '../../base/text';
import { Fingerprint } from '../../kernel/fingerprint';
import type { Actor } from '../../kernel/hooks';

/** Which task ran when, so that two runs can be compared step by step. */
export class StepLog {
  private readonly tasks: Actor[] = [];
  private readonly times: number[] = [];
  private alarm: { step: number; action: () => void } | undefined;

  /** Calls `action` as the step of that number begins. */
  atStep(step: number, action: () => void): void {
    this.alarm = { step, action };
  }

  add(task: Actor, now: number): void {
    this.tasks.push(task);
    this.times.push(now);
    if (this.times.length === this.alarm?.step) this.alarm.action();
  }

  /** The number, from 1, of the first of `steps` steps that is not the same in `other`, if any. */
  firstDifference(other: StepLog, steps: number): number | undefined {
    for (let i = 0; i < steps; i++) {
      if (this.tasks[i]?.id !== other.tasks[i]?.id || this.times[i] !== other.times[i])
        return i + 1;
    }
    return undefined;
  }

  /** What happened at a step, or `undefined` if the run had ended. */
  describe(step: number): string | undefined {
    const task = this.tasks[step - 1];
    return (
      task && `${printable(task.name)} (task ${task.id}) ran at t=${showTime(this.times[step - 1])}`
    );
  }
}

/** A fingerprint that also writes what it sums up to a log, for as long as it has one. */
export class LoggingFingerprint extends Fingerprint {
  constructor(public log: StepLog | null) {
    super();
  }

  override add(id: number, now: number, task: Actor): void {
    super.add(id, now);
    this.log?.add(task, now);
  }
}
