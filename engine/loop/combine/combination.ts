import type { Kernel } from '../../kernel/kernel';
import { Call, refuse, type Origin, type Steps, type Suspension } from '../../kernel/operation';
import { Phase, Wait, type Source } from '../../kernel/wait';

/**
 * An operation made of others, such as a race or a wait with a timeout. Its source keeps the state
 * of one wait, so `open` makes a new one for each. A generator runs any `steps` itself instead.
 */
export class Combination<T> extends Call<T> {
  constructor(
    kernel: Kernel,
    call: () => string,
    private readonly open: (wait: Wait) => Source,
    private readonly steps?: () => Steps<T>,
  ) {
    // Until it is waited on, it has no more of a source than a name.
    const source = { kernel, call } as Origin;
    super(source, undefined, kernel.register(source));
  }

  override aim(wait: Wait): void {
    wait.open(this.open(wait), undefined, this.serial);
  }

  override [Symbol.iterator](): Iterator<Suspension, T> {
    const fiber = this.kernel.fiber ?? refuse(this.source, undefined, this.serial);
    if (this.steps === undefined)
      return fiber.open(this.open(fiber), undefined, this.serial) as never;
    this.use();
    return this.steps();
  }
}

/** Returns what `wait` has borrowed, if it has succeeded. */
export function giveBack(wait: Wait): void {
  if (wait.phase === Phase.Settled && !wait.failed) wait.source.giveBack?.(wait);
}

/** The source that an inner wait reports to. */
export interface Parent {
  onSettled(inner: Wait): void;
  onDecided?(inner: Wait): void;
}

/** A wait that a combination has open on behalf of `outer`. */
export class InnerWait extends Wait {
  constructor(
    outer: Wait,
    operation: Call<unknown>,
    private readonly parent: Parent,
  ) {
    super(outer.kernel, outer.task);
    operation.use().aim(this);
  }

  override onDecided(): void {
    this.parent.onDecided?.(this);
  }

  protected onSettled(): void {
    this.parent.onSettled(this);
  }
}
