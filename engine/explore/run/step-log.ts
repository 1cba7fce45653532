import { printable, showTime } from '../../base/text';
import { Fingerprint } from '../../kernel/fingerprint';
import type { Actor } from '../../kernel/hooks';

/** Steps to a page. To grow one list of millions would stall a run, perhaps past its test's timeout. */
const PAGE = 1 << 16;

/** Which task ran when, so that two runs can be compared step by step. */
export class StepLog {
  private page = { tasks: [] as Actor[], times: [] as number[] };
  private readonly pages = [this.page];
  private steps = 0;
  private alarm: { step: number; action: () => void } | undefined;

  /** Calls `action` as the step of that number begins. */
  atStep(step: number, action: () => void): void {
    this.alarm = { step, action };
  }

  add(task: Actor, now: number): void {
    this.page.tasks.push(task);
    if (this.page.times.push(now) === PAGE) this.pages.push((this.page = { tasks: [], times: [] }));
    if (++this.steps === this.alarm?.step) this.alarm.action();
  }

  /** The number, from 1, of the first of `steps` steps that is not the same in `other`, if any. */
  firstDifference(other: StepLog, steps: number): number | undefined {
    for (let step = 1; step <= steps; step++) {
      const [ours, theirs] = [this.at(step), other.at(step)];
      if (ours?.task.id !== theirs?.task.id || ours?.time !== theirs?.time) return step;
    }
    return undefined;
  }

  /** What happened at a step, or `undefined` if the run had ended. */
  describe(step: number): string | undefined {
    const entry = this.at(step);
    return (
      entry &&
      `${printable(entry.task.name)} (task ${entry.task.id}) ran at t=${showTime(entry.time)}`
    );
  }

  private at(step: number): { task: Actor; time: number } | undefined {
    if (step < 1 || step > this.steps) return undefined;
    const { tasks, times } = this.pages[Math.floor((step - 1) / PAGE)];
    return { task: tasks[(step - 1) % PAGE], time: times[(step - 1) % PAGE] };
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
