import { Fingerprint } from '../loop/fingerprint';
import type { Task } from '../loop/task';
import { printable, showTime } from '../loop/text';

/** A fingerprint that also keeps what it sums up, so that two runs can be compared step by step. */
export class StepLog extends Fingerprint {
  private readonly tasks: Task[] = [];
  private readonly times: number[] = [];

  /** `onStep` is told the number of each step as it begins. */
  constructor(private readonly onStep?: (step: number) => void) {
    super();
  }

  override add(task: Task, now: number): void {
    super.add(task, now);
    this.tasks.push(task);
    this.times.push(now);
    this.onStep?.(this.times.length);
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
