import { Fiber } from '../../kernel/fiber';
import type { Actor } from '../../kernel/hooks';
import type { Steps } from '../../kernel/operation';
import type { Source, Wait } from '../../kernel/wait';

/**
 * Runs several waits, written as a generator, on a fiber of their own: for a timeout, a race or an
 * `await`. It acts for the task that waits on it, so what it acquires is that task's.
 */
export class Routine implements Source {
  readonly contended = false;
  private fiber: Fiber | undefined;

  constructor(
    private readonly name: string,
    private readonly steps: () => Steps<unknown>,
    readonly discard?: () => void,
  ) {}

  wants(): string {
    const { fiber } = this;
    return fiber?.waiting ? fiber.source.wants(fiber.request) : this.name;
  }

  did(): string {
    return `finished ${this.name}`;
  }

  holders(): [string, Actor][] {
    return (this.fiber?.waiting && this.fiber.source.holders?.()) || [];
  }

  attempt(): boolean {
    return false;
  }

  block(wait: Wait): void {
    this.fiber = new RoutineFiber(wait, this.steps());
    wait.kernel.ready.add(this.fiber);
  }

  interrupt(_: Wait, error: unknown): void {
    this.fiber?.interrupt(error);
  }
}

class RoutineFiber extends Fiber {
  readonly id = this.kernel.newId();

  constructor(
    private readonly outer: Wait,
    steps: Steps<unknown>,
  ) {
    super(outer.kernel, outer.task);
    this.drive(steps);
  }

  /** A timeout around it names its wait in full, and a plain sleep keeps no delay. */
  override get unhindered(): boolean {
    return false;
  }

  protected finish(failed: boolean, value: unknown): void {
    this.outer.settle(failed, value);
  }
}
