import { NEVER } from '../base/time';
import type { Kernel } from './kernel';
import { Call, refuse, type Origin } from './operation';
import { Phase, SUSPENDED, type Wait } from './wait';

/** A wait on the clock. Its request says for how long, in a way of its own. */
abstract class Clock<Request> implements Origin<Request> {
  readonly contended = false;
  readonly idle = true;

  constructor(readonly kernel: Kernel) {}

  abstract deadline(wait: Wait<Request>): number;

  abstract call(request?: Request): string;

  attempt(wait: Wait<Request>): boolean {
    const { kernel } = this;
    // Inside a race or a timeout something else may come first, so only a direct wait can skip.
    if (kernel.ready.size > 0 || (wait as Wait) !== kernel.fiber) return false;
    return kernel.skipTo(this.deadline(wait)) && wait.conclude(false, undefined);
  }

  block(wait: Wait<Request>): void {
    this.kernel.setTimer(wait, this.deadline(wait));
  }

  interrupt(wait: Wait<Request>, error: unknown): void {
    this.kernel.timers.remove(wait);
    wait.settle(true, error);
  }

  wants(request: Request): string {
    return `the end of ${this.call(request)}`;
  }

  did(request: Request): string;
  did(): string {
    return 'woke';
  }
}

/**
 * Waits for a delay, counted from when it is waited on.
 *
 * It is also what `yield* loop.sleep(delay)` iterates. Where nothing is in the way it does what the
 * fiber would, but keeps the delay in a field that holds only numbers, so that V8 need not box it.
 */
export class Sleep extends Clock<number> {
  private delay = 0.5;
  /** The number of the sleep that is about to begin, or 0. */
  private serial = 0;

  deadline({ request }: Wait<number>): number {
    return this.kernel.after(request);
  }

  call(delay?: number): string {
    return `loop.sleep(${delay ?? '...'})`;
  }

  open(delay: number, serial: number): object {
    this.delay = delay;
    this.serial = serial;
    return this;
  }

  next(): object {
    const { kernel, serial } = this;
    const { now } = kernel;
    const fiber = kernel.fiber === null ? refuse(this, this.delay, serial) : kernel.fiber;
    if (serial === 0) return fiber.failed === true ? fiber.next() : this;
    this.serial = 0;
    const deadline = kernel.rounder.add(now, this.delay);
    if (!(fiber.unhindered && deadline > now && deadline < NEVER)) {
      return fiber.open(this, this.delay, serial).next() === SUSPENDED ? SUSPENDED : this;
    }
    kernel.use(serial);
    fiber.turn++;
    if (kernel.ready.size === 0 && kernel.skipTo(deadline)) {
      kernel.beginStep(fiber, fiber.taskId);
      return this;
    }
    // No report needs the delay: only a trace or a deadlock would, and those took the other way.
    fiber.open(this, undefined as never, serial).phase = Phase.Blocked;
    kernel.timers.add(fiber, deadline);
    return SUSPENDED;
  }
}
// It is the last result of that iteration too. As in `SUSPENDED`, these are constants to V8.
Object.assign(Sleep.prototype, { done: true, value: undefined });

/** A `Call` with an iterator of its own. Were it to extend `Call`, V8 would have to allocate it. */
export const SleepCall = class {
  constructor(
    readonly source: Sleep,
    readonly request: number,
    readonly serial: number,
  ) {}

  [Symbol.iterator](): object {
    return this.source.open(this.request, this.serial);
  }
} as unknown as typeof Call<void, number>;
Object.setPrototypeOf(SleepCall.prototype, Call.prototype);

export class SleepUntil extends Clock<number> {
  deadline({ request }: Wait<number>): number {
    return request > this.kernel.now ? request : this.kernel.now;
  }

  call(when?: number): string {
    return `loop.sleepUntil(${when ?? '...'})`;
  }
}

/** Gives up the turn, and tells the scheduler what the task touches next. */
export class Checkpoint extends Clock<string | undefined> {
  deadline(): number {
    return this.kernel.now;
  }

  call(label?: string): string {
    return `loop.checkpoint(${JSON.stringify(label) ?? ''})`;
  }

  override did(label?: string): string {
    return label === undefined ? 'passed a checkpoint' : `passed checkpoint ${label}`;
  }

  subject(label?: string): unknown {
    return label;
  }
}
