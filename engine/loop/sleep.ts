import type { Kernel } from './kernel';
import { BaseOperation } from './operation';
import type { Timer } from './timers';

/** Waits for `amount` of time to pass, counted from when it is waited on. */
export class Sleep extends BaseOperation<void> implements Timer {
  slot = -1;
  serial = 0;

  constructor(
    kernel: Kernel,
    protected readonly amount: number,
  ) {
    super(kernel);
  }

  get call(): string {
    return `loop.sleep(${this.amount})`;
  }

  get wants(): string {
    return `the end of ${this.call}`;
  }

  override get did(): string {
    return 'woke';
  }

  override get idle(): boolean {
    return true;
  }

  attempt(): boolean {
    const { kernel } = this;
    // Inside a race or a timeout something else may come first, so only a direct wait can skip.
    if (this.waiter !== kernel.fiber || !kernel.skipTo(this.deadline())) return false;
    return this.conclude(false, undefined);
  }

  block(): void {
    const deadline = this.deadline();
    if (deadline === this.kernel.now) this.fire();
    else if (deadline < Infinity) this.kernel.timers.add(this, deadline);
  }

  fire(): void {
    this.settle(false, undefined);
  }

  interrupt(error: unknown): void {
    this.kernel.timers.remove(this);
    this.settle(true, error);
  }

  /** When it would end if it began now. */
  deadline(): number {
    return this.kernel.after(this.amount);
  }
}

/** Waits until the time `amount`. */
export class SleepUntil extends Sleep {
  override get call(): string {
    return `loop.sleepUntil(${this.amount})`;
  }

  override deadline(): number {
    return this.amount > this.kernel.now ? this.amount : this.kernel.now;
  }
}

/** Gives up the turn, and tells the scheduler what the task touches next. */
export class Checkpoint extends Sleep {
  constructor(
    kernel: Kernel,
    private readonly label: string | undefined,
  ) {
    super(kernel, 0);
  }

  override get call(): string {
    return `loop.checkpoint(${JSON.stringify(this.label) ?? ''})`;
  }

  override get did(): string {
    return this.label === undefined ? 'passed a checkpoint' : `passed checkpoint ${this.label}`;
  }

  override get subject(): unknown {
    return this.label;
  }
}
