import { NEVER } from '../base/time';
import type { Fiber } from './fiber';
import type { Named } from './hooks';
import type { Kernel } from './kernel';
import { Phase, SUSPENDED, type Source, type Suspended, type Wait } from './wait';

/** A wait on the clock. Its request says for how long, in a way of its own. */
abstract class Clock<Request> implements Source<Request>, Named<Request> {
  readonly contended = false;
  readonly idle = true;

  abstract deadline(wait: Wait<Request>): number;

  abstract call(request?: Request): string;

  attempt(wait: Wait<Request>): boolean {
    const { kernel } = wait;
    // Inside a race or a timeout something else may come first, so only a direct wait can skip.
    if (kernel.ready.size > 0 || (wait as Wait) !== kernel.fiber) return false;
    return kernel.skipTo(this.deadline(wait)) && wait.conclude(false, undefined);
  }

  block(wait: Wait<Request>): void {
    wait.kernel.setTimer(wait, this.deadline(wait));
  }

  interrupt(wait: Wait<Request>, error: unknown): void {
    wait.kernel.timers.remove(wait);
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

/** Waits for a delay, counted from when it is waited on. */
class Sleep extends Clock<number> {
  deadline({ kernel, request }: Wait<number>): number {
    return kernel.after(request);
  }

  call(delay?: number): string {
    return `loop.sleep(${delay ?? '...'})`;
  }
}

class SleepUntil extends Clock<number> {
  deadline({ kernel, request }: Wait<number>): number {
    return request > kernel.now ? request : kernel.now;
  }

  call(when?: number): string {
    return `loop.sleepUntil(${when ?? '...'})`;
  }
}

/** Gives up the turn, and tells the scheduler what the task touches next. */
class Checkpoint extends Clock<string | undefined> {
  deadline({ kernel }: Wait<string | undefined>): number {
    return kernel.now;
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

export const SLEEP = new Sleep();
export const SLEEP_UNTIL = new SleepUntil();
export const CHECKPOINT = new Checkpoint();

/**
 * What `yield* loop.sleep(delay)` iterates. Where nothing is in the way it does what the running
 * fiber would, but keeps the delay in a field that holds only numbers, so that V8 need not box it.
 */
export class Sleeper {
  private delay = 0.5;
  /** The number of the sleep that is about to begin, or 0. */
  private serial = 0;

  constructor(private readonly kernel: Kernel) {}

  get done(): true {
    return true;
  }

  get value(): undefined {
    return undefined;
  }

  open(delay: number, serial: number): this {
    this.delay = delay;
    this.serial = serial;
    return this;
  }

  next(): this | Fiber | Suspended {
    const { kernel, serial } = this;
    const fiber = kernel.fiber as Fiber;
    if (serial === 0) return fiber.failed === true ? fiber.next() : this;
    this.serial = 0;
    const deadline = kernel.after(this.delay);
    if (!(fiber.unhindered && deadline > kernel.now && deadline < NEVER)) {
      fiber.open(SLEEP, this.delay, serial);
      return fiber.next() === SUSPENDED ? SUSPENDED : this;
    }
    kernel.use(serial);
    fiber.turn++;
    if (kernel.ready.size === 0 && kernel.skipTo(deadline)) {
      kernel.beginStep(fiber, fiber.taskId);
      return this;
    }
    // No report needs the delay: only a trace or a deadlock would, and those took the other way.
    fiber.open(SLEEP, undefined as never, serial);
    fiber.phase = Phase.Blocked;
    kernel.timers.add(fiber, deadline);
    return SUSPENDED;
  }
}
