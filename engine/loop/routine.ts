import { GeneratorFiber } from './generator-fiber';
import type { Kernel } from './kernel';
import { BaseOperation, type Steps, type Suspension } from './operation';
import type { Task } from './task';

/**
 * An operation made of several waits, written as a generator. It runs on behalf of the task that
 * waits on it, so what it acquires is that task's.
 */
export class Routine<T> extends BaseOperation<T> {
  private fiber: RoutineFiber | null = null;

  constructor(
    kernel: Kernel,
    readonly call: string,
    private readonly body: () => Steps<T>,
    private readonly onDiscard?: () => void,
  ) {
    super(kernel);
  }

  get wants(): string {
    return this.fiber?.operation?.wants ?? this.call;
  }

  override holders(): [string, Task][] {
    return this.fiber?.operation?.holders() ?? [];
  }

  override discard(): void {
    this.onDiscard?.();
  }

  /** A generator that waits on it directly can run the steps itself. */
  override [Symbol.iterator](): Iterator<Suspension, T, unknown> {
    if (this.kernel.fiber === null) this.refuseStranger();
    this.kernel.overlooked.delete(this);
    return this.body();
  }

  attempt(): boolean {
    return false;
  }

  block(): void {
    this.fiber = new RoutineFiber(this, this.body());
    this.kernel.ready.add(this.fiber);
  }

  interrupt(error: unknown): void {
    this.fiber?.interrupt(error);
  }
}

class RoutineFiber extends GeneratorFiber {
  constructor(
    private readonly routine: BaseOperation<unknown>,
    steps: Steps<unknown>,
  ) {
    super(routine.kernel, routine.kernel.newId(), routine.task as Task);
    this.steps = steps;
  }

  protected finish(failed: boolean, value: unknown): void {
    this.routine.settle(failed, value);
  }
}
