/** How deep cancellations may nest on the stack. Each level takes about ten frames. */
const DEEPEST = 500;

/** Passes outcomes and cancellations down chains of futures that the stack would not hold. */
export class Relay {
  private readonly listeners: (() => void)[] = [];
  private readonly deferred: (() => void)[] = [];
  private depth = 0;

  /** Calls listeners in a loop, not recursively. */
  notify(listeners: (() => void)[]): void {
    const queue = this.listeners;
    const nested = queue.length > 0;
    for (const listener of listeners) queue.push(listener);
    if (nested) return;
    for (const listener of queue) listener();
    queue.length = 0;
  }

  /** Calls `cancel`, which may lead to another. Past some depth, the rest wait for the unwinding. */
  cascade(cancel: () => void): void {
    if (this.depth === DEEPEST) return void this.deferred.push(cancel);
    this.depth++;
    try {
      cancel();
      while (this.depth === 1 && this.deferred.length > 0) this.deferred.shift()?.();
    } finally {
      this.depth--;
    }
  }
}
