import { GeneratorFiber } from './generator-fiber';
import type { Kernel } from './kernel';
import { Call, type Steps } from './operation';
import type { Task } from './task';
import { Wait } from './wait';

/**
 * An operation made of several waits, written as a generator. It runs on behalf of the task that
 * waits on it, so what it acquires is that task's.
 */
export function routine<T>(
  kernel: Kernel,
  name: string,
  body: () => Steps<T>,
  discard?: () => void,
): Call<T> {
  const open = (): Wait => new RoutineWait(kernel, name, body, discard);
  // A generator that waits on it directly runs the steps itself.
  return new Call<T>(kernel, { call: () => name, open, start: () => body() }, undefined);
}

class RoutineWait extends Wait {
  private fiber: RoutineFiber | null = null;

  constructor(
    kernel: Kernel,
    private readonly name: string,
    private readonly body: () => Steps<unknown>,
    private readonly onDiscard: (() => void) | undefined,
  ) {
    super(kernel);
  }

  get wants(): string {
    return this.fiber?.wait?.wants ?? this.name;
  }

  get did(): string {
    return `finished ${this.name}`;
  }

  override holders(): [string, Task][] {
    return this.fiber?.wait?.holders() ?? [];
  }

  override discard(): void {
    this.onDiscard?.();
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
    private readonly routine: Wait,
    steps: Steps<unknown>,
  ) {
    super(routine.kernel, routine.kernel.newId(), routine.task as Task);
    this.steps = steps;
  }

  protected finish(failed: boolean, value: unknown): void {
    this.routine.settle(failed, value);
  }
}
