import { printable, showError } from '../../base/text';
import type { Actor, Named, Supervisor } from '../../kernel/hooks';
import type { Kernel } from '../../kernel/kernel';
import { deadlock, type Suspect } from './deadlock';
import type { Failure } from './failure';
import { Idlers } from './idlers';
import { neverWaitedOn, yieldedPlainly } from './mistakes';
import { Story } from './story';
import { Trace, type Interceptor, type Tracer } from './trace';
import { Watchdog, type Bounds } from './watchdog';

const MOST_OVERLOOKED = 100;

/** Errors of tasks that nobody has waited for. Until the clock moves, someone still may. */
export interface PendingErrors {
  readonly any: boolean;
  /** Reports those from before the time `before`; by default, all. */
  report(before?: number): void;
}

/** Knows what has gone wrong with a run: its failure, and what it has to warn of. */
export class Diagnosis implements Supervisor {
  readonly watchdog: Watchdog;
  /** For each operation that a model was given calls of, whether any of them had a value to check. */
  modelled: Map<string, boolean> | undefined;
  /** Whether a model has asked for a value or refused a call. */
  modelDemanded = false;
  #failure: Failure | null = null;
  #story: Story | undefined;
  #idlers: Idlers | undefined;
  private readonly warnings: string[] = [];
  private overlooked: Map<number, { source: Named; maker: Actor | undefined }> | undefined;
  private latestThrow: { error: unknown; task: string; step: number } | undefined;

  constructor(
    private readonly kernel: Kernel,
    bounds: Bounds,
    private readonly pending: PendingErrors,
  ) {
    this.watchdog = new Watchdog(kernel, this, bounds);
    kernel.supervisor = this;
  }

  get failure(): Failure | null {
    return this.#failure;
  }

  get failed(): boolean {
    return this.#failure !== null;
  }

  get unsettled(): boolean {
    return this.pending.any || this.awaitsIdle;
  }

  /** Whether someone is waiting in `loop.idle`, so that a run with nothing to do is not over. */
  get awaitsIdle(): boolean {
    return this.#idlers?.any === true;
  }

  get idlers(): Idlers {
    return (this.#idlers ??= new Idlers(this.kernel));
  }

  /** It begins when it is first asked for. */
  get story(): Story {
    return (this.#story ??= new Story(this.kernel));
  }

  get maxTime(): number {
    return this.watchdog.maxTime;
  }

  /** Sends each event from now on to `tracer`. */
  traceTo(tracer: Tracer): void {
    const { kernel } = this;
    const trace = new Trace(kernel, tracer, (error, task) => this.failWith(error, task));
    kernel.observer = (tracer as Interceptor).intercept?.(kernel, trace) ?? trace;
    kernel.alert();
  }

  /** Stops the run. The first failure is the one reported; a later error becomes a warning. */
  fail(failure: Failure): void {
    this.kernel.alert();
    if (this.#failure === null)
      this.#failure = this.#story ? { ...failure, story: this.#story.tell() } : failure;
    else if (failure.kind === 'error' && failure.cause !== this.#failure.cause) {
      this.warnings.push(`${failure.task ?? 'The run'} also failed: ${showError(failure.cause)}`);
    }
  }

  /** Stops the run with an error. It is put down to `task`, unless that was only passing it on. */
  failWith(cause: unknown, task: Actor | null | undefined): void {
    const first = this.latestThrow?.error === cause ? this.latestThrow : undefined;
    const origin = first ? { task: first.task, step: first.step } : { task: task?.name };
    this.fail({ kind: 'error', text: '', cause, ...origin });
  }

  /** Stops a run in which `tasks` are waiting, and nothing is left to wake them. */
  failInDeadlock(tasks: Suspect[], hints: string[] = []): void {
    const advice = [...hints.map(printable), ...this.takeOverlooked()];
    this.fail(deadlock(tasks, this.kernel.locator, advice));
  }

  /** Tells of something doubtful once the run is over. */
  warn(warning: string): void {
    if (!this.warnings.includes(warning)) this.warnings.push(warning);
  }

  /** Adds the user's words to the trace and the story, as far as there are any. */
  note(text: string): void {
    this.kernel.observer?.note(this.kernel.currentTask, text);
    this.#story?.remark(String(text));
  }

  /** Notes that a task has ended with `error`, which it may only be passing on. */
  noteThrow(task: Actor, error: unknown): void {
    if (this.latestThrow !== undefined && this.latestThrow.error === error) return;
    this.latestThrow = { error, task: task.name, step: this.kernel.steps };
  }

  /** Gives the failure and clears it, so that the loop can still be run or closed. */
  takeFailure(): Failure | null {
    const failure = this.#failure;
    this.#failure = null;
    return failure;
  }

  takeWarnings(): string[] {
    return [...this.warnings.splice(0), ...this.takeOverlooked()];
  }

  /** Checks what no later step will. */
  atEnd(): void {
    this.watchdog.checkInvariants();
    this.allows(this.kernel.now);
  }

  beforeStep(): number {
    const { kernel, watchdog, pending } = this;
    if (watchdog.allows(kernel.now)) watchdog.inspect();
    if (kernel.fiber === null) pending.report(kernel.now);
    // It asks back soon at first, so that V8 has met the way here before it compiles the steps.
    const soon = Math.floor(kernel.steps * 1.125) + 7;
    return this.unsettled ? 0 : Math.min(watchdog.quietUntil, soon);
  }

  beforeClockMoves(): boolean {
    const { any } = this.pending;
    if (any) this.pending.report();
    else this.watchdog.checkInvariants();
    return any || (this.awaitsIdle && !this.failed && this.idlers.review());
  }

  allows(time: number): boolean {
    return this.watchdog.allows(time);
  }

  overlook(serial: number, source: Named, maker: Actor | undefined): void {
    this.overlooked ??= new Map();
    if (this.overlooked.size < MOST_OVERLOOKED) this.overlooked.set(serial, { source, maker });
  }

  recall(serial: number): void {
    this.overlooked?.delete(serial);
  }

  misuse(value: unknown, task: Actor): Error {
    return yieldedPlainly(value, task);
  }

  /** Forgets the operations that were never waited on, and gives a warning for each kind. */
  private takeOverlooked(): string[] {
    this.kernel.setAside();
    const all = [...(this.overlooked?.values() ?? [])];
    this.overlooked = undefined;
    return [...new Set(all.map(({ source, maker }) => neverWaitedOn(source.call(), maker)))];
  }
}
