import { whileRunning } from './current';
import { deadlock } from './deadlock';
import { InvalidStateError, SimulationError, type Failure } from './errors';
import type { EventLoop } from './event-loop';
import type { Future } from './future';
import type { Kernel } from './kernel';
import type { Task } from './task';
import { printable, showTime } from './text';

/** How many steps clean-up may take before we conclude that one of `tasks` refuses to end. */
export const cleanUpSteps = (tasks: number): number => 1_000_000 + 100 * tasks;

/** The first words of a report: `Deadlock at t=5`. */
export function headline({ kind, task }: Failure, time: number): string {
  const titles = {
    error: task === undefined ? 'Error' : `Error in ${printable(task)}`,
    deadlock: 'Deadlock',
    limit: 'Limit reached',
    escape: 'Escape from the simulation',
    nondeterminism: 'Nondeterminism',
    divergence: 'Replay divergence',
  };
  return `${titles[kind]} at t=${showTime(time)}`;
}

/** Takes what the run has to warn of. */
export function takeWarnings(kernel: Kernel): string[] {
  return [...kernel.warnings.splice(0), ...kernel.overlooked.takeWarnings()];
}

/** Drives a loop of generator tasks, on the caller's stack. */
export class SyncRun {
  /** How many timers set by `addTimeout` keep `run()` going. */
  private timeouts = 0;
  /** The `until` of the last run, if `work` took the clock past it. */
  private overshot = Infinity;
  private running = false;

  constructor(
    private readonly loop: EventLoop,
    private readonly kernel: Kernel,
  ) {}

  /** Keeps `run()` going until `future`, which has a timeout, is done. */
  stayFor(future: Future): void {
    this.timeouts++;
    future.whenDone(() => {
      this.timeouts--;
      this.kernel.mayHaveEnded = true;
    });
  }

  toEnd(): void {
    this.drive(Infinity, () => this.runWhile(() => this.kernel.active + this.timeouts > 0));
  }

  toCompletion<T>(start: () => Task<T>): T {
    return this.drive(Infinity, () => {
      const task = start();
      let awaited = true;
      task.whenDone(() => {
        if (!awaited || task.status === 'fulfilled') return;
        // Its error is the caller's to hear, and comes before any other.
        task.observed = true;
        this.kernel.failWith(task.outcome, task);
      });
      this.runWhile(() => !task.done);
      // If the run failed first, the task is now like any other: `close` may cancel it.
      awaited = false;
      return task.outcome as T;
    });
  }

  through(until: number): void {
    const { kernel } = this;
    if (until < Math.min(kernel.now, this.overshot)) {
      throw new RangeError(`until is ${until}, but the time is already ${kernel.now}`);
    }
    this.drive(until, () => {
      while (kernel.tick());
      if (kernel.failure === null && kernel.now < until && kernel.watchdog.allows(until))
        kernel.jumpTo(until);
    });
    this.overshot = kernel.now > until ? until : Infinity;
  }

  /** Runs until everything that is ready has had a turn. Returns whether anything was. */
  once(): boolean {
    const { kernel } = this;
    return this.drive(
      Infinity,
      () => {
        kernel.skipLimit = -1;
        let runnable = kernel.next();
        if (runnable === null) return false;
        const { tickets, size } = kernel.ready;
        // A spent runtime window ends the iteration early.
        for (let left = size + 1; runnable !== null; runnable = kernel.next()) {
          if (runnable.ticket <= tickets) left--;
          runnable.run();
          if (left === 0 || !kernel.mayStep()) break;
        }
        if (kernel.active === 0) kernel.failures.report();
        return true;
      },
      false,
    );
  }

  close(): void {
    const { kernel } = this;
    if (kernel.closed) return;
    this.drive(Infinity, () => {
      const lastStep = kernel.steps + cleanUpSteps(kernel.tasks.size);
      kernel.skipLimit = -1;
      kernel.watchdog.standDown();
      // Clean-up may start tasks, which get a round of their own.
      while (kernel.tasks.size > 0 && this.cancelAll(lastStep));
      kernel.closed = true;
    });
  }

  /** Cancels every task and runs the clean-up. Returns whether they all ended by `lastStep`. */
  private cancelAll(lastStep: number): boolean {
    const { kernel } = this;
    let left = kernel.tasks.size;
    for (const task of kernel.tasks.toArray()) {
      task.whenDone(() => left--);
      task.cancel();
    }
    // One task's error must not cut the others' clean-up short, so failures are set aside meanwhile.
    const failures: Failure[] = [];
    const setAside = (): Failure | null => {
      const { failure } = kernel;
      if (failure !== null) failures.push(failure);
      kernel.failure = null;
      return failure;
    };
    setAside();
    do this.runWhile(() => left > 0 && kernel.steps < lastStep);
    while (setAside()?.kind === 'error');
    for (const failure of failures) kernel.fail(failure);
    if (left > 0) {
      const culprit = printable(kernel.lastTask?.name ?? '');
      kernel.fail({
        kind: 'limit',
        text: `${culprit} was cancelled by close(), but does not end.`,
      });
    }
    return left === 0;
  }

  private runWhile(unfinished: () => boolean): void {
    const { kernel } = this;
    const { failures } = kernel;
    do {
      while (unfinished() || failures.remedying) {
        if (kernel.tick()) continue;
        if (kernel.failure === null) kernel.fail(deadlock(kernel));
        break;
      }
      failures.report();
    } while (failures.remedying && kernel.failure === null);
  }

  private drive<T>(until: number, run: () => T, warn = true): T {
    const { kernel, loop } = this;
    if (this.running || kernel.host !== null) {
      throw new InvalidStateError(
        'This loop is already running; inside it, wait with yield* or await',
      );
    }
    kernel.until = until;
    const canSkip = kernel.tracer === null && kernel.meter === null;
    kernel.skipLimit = canSkip ? Math.min(until, kernel.watchdog.maxTime) : -1;
    kernel.alert();
    this.running = true;
    let result: T;
    try {
      result = whileRunning(loop, run);
      kernel.watchdog.checkInvariants();
      kernel.watchdog.allows(kernel.now);
    } finally {
      this.running = false;
    }
    kernel.timers.trim();
    if (warn) for (const warning of takeWarnings(kernel)) console.warn(`seedloop: ${warning}`);
    if (kernel.failure !== null) throw this.takeFailure(kernel.failure);
    return result;
  }

  /** Clears the failure, so that the loop can still be run or closed, and returns what to throw. */
  private takeFailure(failure: Failure): unknown {
    const { kernel } = this;
    const { seed, now: time, steps, fingerprint } = this.loop;
    kernel.failure = null;
    if (failure.kind === 'error') return failure.cause;
    const message = `${headline(failure, time)} (seed ${printable(String(seed))})\n\n${failure.text}`;
    return new SimulationError(message, { kind: failure.kind, seed, time, steps, fingerprint });
  }
}
