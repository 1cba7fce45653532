import { show } from './checks';
import { DirectWait } from './direct-wait';
import { Fiber } from './fiber';
import { Future } from './future';
import { Call, type Steps } from './operation';
import { SLEEP } from './sleep';
import type { Wait } from './wait';

const { iterator } = Symbol;

/** Whether `value` is what a generator function returns. */
export function isSteps(value: unknown): value is Steps<unknown> {
  const steps = value as Record<PropertyKey, unknown> | null | undefined;
  return typeof steps?.throw === 'function' && typeof steps[iterator] === 'function';
}

/** A fiber that runs a generator. */
export abstract class GeneratorFiber extends Fiber {
  /** The object that each of its sleeps, and each of its waits on a primitive, uses in turn. */
  readonly ownWait: Wait = new DirectWait(this.kernel, SLEEP, 0);
  protected steps: Steps<unknown> | null = null;

  /** The generator has returned `value`, or thrown it if `failed`. */
  protected abstract finish(failed: boolean, value: unknown): void;

  resume(): void {
    const { host } = this.kernel;
    if (host === null) this.advance();
    else host.enter(this);
  }

  /** Runs the generator to its next suspension. The wait in its `yield*` holds the outcome. */
  advance(): void {
    const { kernel } = this;
    const steps = this.steps as Steps<unknown>;
    let failed = false;
    let value: unknown;
    kernel.fiber = this;
    try {
      let result = steps.next();
      while (this.wait === null && !result.done) result = steps.throw(misuse(result.value, this));
      if (this.wait !== null) return;
      value = result.value;
    } catch (error) {
      failed = true;
      value = error;
    } finally {
      kernel.overlooked.setAside(this);
      kernel.fiber = null;
    }
    this.steps = null;
    this.finish(failed, value);
  }
}

/** The error for a generator that yielded without beginning a wait on this loop. */
function misuse(value: unknown, fiber: Fiber): TypeError {
  if (value instanceof Call) {
    const call = value.use().text;
    return new TypeError(`${fiber.name} has \`yield ${call}\`; write \`yield* ${call}\``);
  }
  if (value instanceof Future || isSteps(value)) {
    return new TypeError(
      `${fiber.name} has \`yield x\` for a task, future or generator; write \`yield* x\``,
    );
  }
  return new TypeError(
    `${fiber.name} yielded ${show(value)}. A task waits with \`yield*\`, as in ` +
      '`yield* loop.sleep(5)` or `yield* loop.checkpoint()`; for a promise, use an async task.',
  );
}
