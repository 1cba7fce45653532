import { InvalidStateError } from '../base/errors';
import { printable } from '../base/text';
import { whileRunning } from './current';
import { headline, SimulationError, type Failure } from './diagnosis/failure';
import { showStory } from './diagnosis/story-table';
import type { EventLoop } from './event-loop';
import type { Future } from './future';
import type { Task } from './task';

/** How many steps clean-up may take before we conclude that one of `tasks` refuses to end. */
export const cleanUpSteps = (tasks: number): number => 1_000_000 + 100 * tasks;

/** Drives a loop of generator tasks, on the caller's stack. */
export class SyncRun {
  /** How many timers set by `addTimeout` keep `run()` going. */
  private timeouts = 0;
  /** The `until` of the last run, if `work` took the clock past it. */
  private overshot = Infinity;
  private running = false;

  constructor(private readonly loop: EventLoop) {}

  /** Keeps `run()` going until `future`, which has a timeout, is done. */
  stayFor(future: Future): void {
    this.timeouts++;
    future.whenDone(() => {
      this.timeouts--;
      this.loop.kernel.holdNextSleep();
    });
  }

  toEnd(): void {
    const { roster } = this.loop;
    this.drive(Infinity, () => this.runWhile(() => roster.active + this.timeouts > 0));
  }

  toCompletion<T>(start: () => Task<T>): T {
    return this.drive(Infinity, () => {
      const task = start();
      let awaited = true;
      task.whenDone(() => {
        if (!awaited || task.status === 'fulfilled') return;
        // Its error is the caller's to hear, and comes before any other.
        task.observed = true;
        this.loop.diagnosis.failWith(task.outcome, task);
      });
      this.runWhile(() => !task.done);
      // If the run failed first, the task is now like any other: `close` may cancel it.
      awaited = false;
      return task.outcome as T;
    });
  }

  through(until: number): void {
    const { kernel, diagnosis } = this.loop;
    if (until < Math.min(kernel.now, this.overshot)) {
      throw new RangeError(`until is ${until}, but the time is already ${kernel.now}`);
    }
    this.drive(until, () => {
      while (kernel.tick());
      if (!diagnosis.failed && kernel.now < until && diagnosis.allows(until)) kernel.jumpTo(until);
    });
    this.overshot = kernel.now > until ? until : Infinity;
  }

  /** Runs until everything that is ready has had a turn. Returns whether anything was. */
  once(): boolean {
    const { kernel, roster, unobserved } = this.loop;
    const iterate = (): boolean => {
      kernel.stopAt(Infinity);
      let runnable = kernel.next();
      if (runnable === null) return false;
      const { tickets, size } = kernel.ready;
      // A spent runtime window ends the iteration early.
      for (let left = size + 1; runnable !== null; runnable = kernel.next()) {
        if (runnable.ticket <= tickets) left--;
        runnable.run();
        if (left === 0 || !kernel.mayStep()) break;
      }
      if (roster.active === 0) unobserved.report();
      return true;
    };
    return this.drive(Infinity, iterate, false);
  }

  close(): void {
    const { kernel, roster, diagnosis } = this.loop;
    if (roster.closed) return;
    this.drive(Infinity, () => {
      const lastStep = kernel.steps + cleanUpSteps(roster.size);
      kernel.stopAt(Infinity);
      diagnosis.watchdog.standDown();
      // Clean-up may start tasks, which get a round of their own.
      while (roster.size > 0 && this.cancelAll(lastStep));
      roster.closed = true;
    });
  }

  /** Cancels every task and runs the clean-up. Returns whether they all ended by `lastStep`. */
  private cancelAll(lastStep: number): boolean {
    const { kernel, roster, diagnosis } = this.loop;
    let left = roster.size;
    for (const task of roster.list()) {
      task.whenDone(() => left--);
      task.cancel();
    }
    // One task's error must not cut the others' clean-up short, so failures are set aside meanwhile.
    const failures = [diagnosis.takeFailure()];
    do {
      // Each time, since clean-up may have added an invariant, which would fail again and again.
      diagnosis.watchdog.standDown();
      this.runWhile(() => left > 0 && kernel.steps < lastStep);
      failures.push(diagnosis.takeFailure());
    } while (failures.at(-1)?.kind === 'error');
    for (const failure of failures) if (failure !== null) diagnosis.fail(failure);
    if (left > 0) {
      const culprit = printable(kernel.lastTask?.name ?? '');
      const text = `${culprit} was cancelled by close(), but does not end.`;
      diagnosis.fail({ kind: 'limit', text });
    }
    return left === 0;
  }

  private runWhile(unfinished: () => boolean): void {
    const { kernel, roster, diagnosis, unobserved } = this.loop;
    do {
      while (unfinished() || unobserved.remedying) {
        const runnable = kernel.next();
        if (runnable === null && !diagnosis.failed) diagnosis.failInDeadlock(roster.list());
        if (runnable === null) break;
        runnable.run();
      }
      unobserved.report();
    } while (unobserved.remedying && !diagnosis.failed);
  }

  private drive<T>(until: number, run: () => T, warn = true): T {
    const { kernel, diagnosis } = this.loop;
    if (this.running || kernel.host !== null) {
      throw new InvalidStateError(
        'This loop is already running; inside it, wait with yield* or await',
      );
    }
    kernel.stopAt(until, true);
    this.running = true;
    let result: T;
    try {
      result = whileRunning(this.loop, run);
      diagnosis.atEnd();
    } finally {
      this.running = false;
    }
    kernel.timers.trim();
    if (warn) for (const warning of diagnosis.takeWarnings()) console.warn(`seedloop: ${warning}`);
    const failure = diagnosis.takeFailure();
    if (failure !== null) throw this.toError(failure);
    return result;
  }

  private toError(failure: Failure): unknown {
    if (failure.kind === 'error') return failure.cause;
    const { seed, now: time, steps, fingerprint } = this.loop;
    const title = `${headline(failure, time)} (seed ${printable(String(seed))})`;
    const message = [title, showStory(failure), failure.text].filter(Boolean).join('\n\n');
    return new SimulationError(message, { kind: failure.kind, seed, time, steps, fingerprint });
  }
}
