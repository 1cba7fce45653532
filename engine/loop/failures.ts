import { isSteps } from './generator-fiber';
import type { Kernel } from './kernel';
import { isThenable, type Body, type Task } from './task';

/** Gets each error of a task that nobody waited for. It may return a body, which runs as a task. */
export type ErrorHandler = (error: unknown, task: Task) => unknown;

/** Keeps tasks' errors from vanishing. Until the clock moves, someone may still wait for them. */
export class Failures {
  private pending: { task: Task; error: unknown; time: number }[] = [];
  private remedies = 0;
  private latest: { error: unknown; task: string; step: number } | undefined;

  constructor(
    private readonly kernel: Kernel,
    private readonly handler: ErrorHandler | undefined,
  ) {}

  get any(): boolean {
    return this.pending.length > 0;
  }

  /** Whether a body that the handler returned is still running. */
  get remedying(): boolean {
    return this.remedies > 0;
  }

  /** Makes `main` the task that the run is for: unless it succeeds, the run fails there and then. */
  watchMain(main: Task): void {
    main.observed = true;
    main.whenDone(() => main.status === 'fulfilled' || this.kernel.failWith(main.outcome, main));
  }

  /** Notes that a task has ended with `error`, which it may only be passing on. */
  noteThrow(task: Task, error: unknown): void {
    if (!this.originOf(error)) this.latest = { error, task: task.name, step: this.kernel.steps };
  }

  /** The task in which `error` began, and the step, if it is the latest to have been thrown. */
  originOf(error: unknown): { task: string; step: number } | undefined {
    const { latest } = this;
    return latest && latest.error === error ? { task: latest.task, step: latest.step } : undefined;
  }

  add(task: Task, error: unknown): void {
    this.pending.push({ task, error, time: this.kernel.now });
  }

  /** Reports each error from before the time `before` that nobody has waited for. */
  report(before = Infinity): void {
    if (!(this.pending[0]?.time < before)) return;
    const due = this.pending.filter(({ time }) => time < before);
    this.pending = this.pending.slice(due.length);
    for (const { task, error } of due) {
      if (!(task.observed && task.outcome === error)) this.handle(task, error);
    }
  }

  private handle(task: Task, error: unknown): void {
    const { handler, kernel } = this;
    if (handler === undefined) return kernel.failWith(error, task);
    try {
      const given = kernel.host
        ? kernel.host.within(task, () => handler(error, task))
        : handler(error, task);
      if (typeof given === 'function' || isSteps(given)) this.remedy(task, given as Body<unknown>);
      else if (isThenable(given)) this.remedy(task, () => given);
    } catch (handlerError) {
      kernel.failWith(handlerError, task);
    }
  }

  private remedy(failed: Task, body: Body<unknown>): void {
    const task = failed.loop.addTask(body, { name: `errorHandler(${failed.name})` });
    this.remedies++;
    task.whenDone(() => {
      this.remedies--;
      if (task.status === 'rejected') this.kernel.failWith(task.error, task);
      task.observed = true;
    });
  }
}
