import { DirectWait, Source } from './direct-wait';
import type { Kernel } from './kernel';
import { NEVER } from './time';
import type { Wait } from './wait';

/** A wait on the clock. Its request says for how long, in a way of its own. */
abstract class Clock<Request> extends Source<Request> {
  readonly contended = false;
  readonly idle = true;

  /** When the wait would end if it began now. */
  abstract deadline(kernel: Kernel, request: Request): number;

  wants(request: Request): string {
    return `the end of ${this.call(request)}`;
  }

  did(request: Request): string;
  did(): string {
    return 'woke';
  }

  subject(request: Request): unknown;
  subject(): unknown {
    return undefined;
  }

  holders(): [] {
    return [];
  }

  attempt(wait: DirectWait<Request>): boolean {
    const { kernel } = wait;
    // Inside a race or a timeout something else may come first, so only a direct wait can skip.
    if (wait.waiter !== kernel.fiber || kernel.ready.size > 0) return false;
    return kernel.skipTo(this.deadline(kernel, wait.request)) && wait.conclude(false, undefined);
  }

  block(wait: DirectWait<Request>): void {
    const { kernel } = wait;
    const deadline = this.deadline(kernel, wait.request);
    if (deadline === kernel.now) wait.fire();
    else if (deadline < NEVER) kernel.timers.add(wait, deadline);
  }

  interrupt(wait: DirectWait<Request>, error: unknown): void {
    wait.kernel.timers.remove(wait);
    wait.settle(true, error);
  }
}

/** Waits for a delay, counted from when it is waited on. */
class Sleep extends Clock<number> {
  deadline(kernel: Kernel, delay: number): number {
    return kernel.after(delay);
  }

  call(delay?: number): string {
    return `loop.sleep(${delay ?? '...'})`;
  }
}

class SleepUntil extends Clock<number> {
  deadline({ now }: Kernel, when: number): number {
    return when > now ? when : now;
  }

  call(when?: number): string {
    return `loop.sleepUntil(${when ?? '...'})`;
  }
}

/** Gives up the turn, and tells the scheduler what the task touches next. */
class Checkpoint extends Clock<string | undefined> {
  deadline({ now }: Kernel): number {
    return now;
  }

  call(label?: string): string {
    return `loop.checkpoint(${JSON.stringify(label) ?? ''})`;
  }

  override did(label?: string): string {
    return label === undefined ? 'passed a checkpoint' : `passed checkpoint ${label}`;
  }

  override subject(label?: string): unknown {
    return label;
  }
}

export const SLEEP: Source<number> = new Sleep();
export const SLEEP_UNTIL: Source<number> = new SleepUntil();
export const CHECKPOINT: Source<string | undefined> = new Checkpoint();

/** When `wait` would end if it began now, if it is a wait on the clock. */
export function wakeTime(wait: Wait): number | undefined {
  if (!(wait instanceof DirectWait && wait.source instanceof Clock)) return undefined;
  return wait.source.deadline(wait.kernel, wait.request);
}
