import { NEVER } from '../../base/time';
import type { Kernel } from '../../kernel/kernel';
import type { Origin } from '../../kernel/operation';
import type { Timer } from '../../kernel/timers';
import type { Wait } from '../../kernel/wait';

/**
 * The waits of `loop.idle`; a request is how long nothing must run. They are looked at only when
 * the clock is about to move. Its timer merely stops the clock where the shortest would end.
 */
export class Idlers implements Origin<number>, Timer {
  readonly contended = false;
  readonly idle = true;
  slot = -1;
  private readonly waits = new Set<Wait<number>>();
  /** The step count at which the present quiet began; -1 if the waits have changed since. */
  private quietSince = -1;
  private shortest = NEVER;
  private end = NEVER;

  constructor(readonly kernel: Kernel) {}

  get any(): boolean {
    return this.waits.size > 0;
  }

  /** Wakes those for whom it has been quiet long enough. Returns whether there were any. */
  review(): boolean {
    const { kernel, waits } = this;
    if (kernel.ready.size > 0) return false;
    if (kernel.steps !== this.quietSince) this.beginQuiet();
    const { shortest } = this;
    const busy = kernel.host?.alive ?? kernel.timers.size > 0;
    if (shortest === NEVER ? busy : kernel.now < this.end) return false;
    for (const wait of waits) if (wait.request === shortest) this.release(wait, false);
    return true;
  }

  fire(): void {}

  attempt(): boolean {
    return false;
  }

  block(wait: Wait<number>): void {
    this.waits.add(wait);
    this.quietSince = -1;
    this.kernel.alert();
  }

  interrupt(wait: Wait<number>, error: unknown): void {
    this.release(wait, true, error);
  }

  call(duration?: number): string {
    return duration ? `loop.idle({ for: ${duration} })` : 'loop.idle()';
  }

  wants(duration: number): string {
    return `the end of ${this.call(duration)}`;
  }

  did(): string {
    return 'found the loop idle';
  }

  private beginQuiet(): void {
    const { kernel } = this;
    this.quietSince = kernel.steps;
    this.shortest = [...this.waits].reduce((least, wait) => Math.min(least, wait.request), NEVER);
    this.end = kernel.after(this.shortest);
    kernel.timers.remove(this);
    kernel.setTimer(this, this.end);
  }

  private release(wait: Wait<number>, failed: boolean, error?: unknown): void {
    this.waits.delete(wait);
    this.quietSince = -1;
    this.kernel.timers.remove(this);
    wait.settle(failed, error);
  }
}
