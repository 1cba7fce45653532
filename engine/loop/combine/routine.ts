import { Fiber } from '../../kernel/fiber';
import type { Actor } from '../../kernel/hooks';
import type { Kernel } from '../../kernel/kernel';
import { Call, refuse, type Origin, type Steps, type Suspension } from '../../kernel/operation';
import type { Source, Wait } from '../../kernel/wait';

/**
 * An operation made of several waits, written as a generator. It runs on behalf of the task that
 * waits on it, so what it acquires is that task's.
 */
export class Routine<T> extends Call<T> {
  constructor(
    kernel: Kernel,
    readonly name: string,
    readonly body: () => Steps<T>,
    readonly discard?: () => void,
  ) {
    const source = { kernel, call: () => name } as Origin;
    super(source, undefined, kernel.register(source));
  }

  override aim(wait: Wait): void {
    super.aim(wait);
    wait.source = new RoutineRun(this);
  }

  /** A generator that waits on it directly runs the steps itself. */
  override [Symbol.iterator](): Iterator<Suspension, T, unknown> {
    if (this.use().kernel.fiber === null) refuse(this.source, undefined, this.serial);
    return this.body();
  }
}

/** Runs a routine's steps on a fiber of their own, for a timeout, a race or an `await`. */
class RoutineRun implements Source {
  readonly contended = false;
  private fiber: Fiber | undefined;

  constructor(private readonly routine: Routine<unknown>) {}

  wants(): string {
    const { fiber } = this;
    return fiber?.waiting ? fiber.source.wants(fiber.request) : this.routine.name;
  }

  did(): string {
    return `finished ${this.routine.name}`;
  }

  holders(): [string, Actor][] {
    return (this.fiber?.waiting && this.fiber.source.holders?.()) || [];
  }

  discard(): void {
    this.routine.discard?.();
  }

  attempt(): boolean {
    return false;
  }

  block(wait: Wait): void {
    this.fiber = new RoutineFiber(wait, this.routine.body());
    wait.kernel.ready.add(this.fiber);
  }

  interrupt(_: Wait, error: unknown): void {
    this.fiber?.interrupt(error);
  }
}

class RoutineFiber extends Fiber {
  constructor(
    private readonly outer: Wait,
    steps: Steps<unknown>,
  ) {
    super(outer.kernel, outer.kernel.newId(), outer.task);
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
