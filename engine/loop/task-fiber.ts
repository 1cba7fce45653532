import { isThenable } from '../base/checks';
import { Fiber } from '../kernel/fiber';
import type { Position } from '../kernel/hooks';
import type { Kernel } from '../kernel/kernel';
import { Call, isSteps, type Steps } from '../kernel/operation';
import { Phase } from '../kernel/wait';
import { Future } from './future';
import { isGenerator, prepare } from './generators';
import type { Task } from './task';

/** How many tasks a loop has had before it is worth sharing their prototypes. */
const CROWD = 1000;

/** Why a synchronous run refuses an async body. */
export const ASYNC_BODY =
  'A synchronous run cannot wait for an async function or a promise. Write a generator ' +
  '(`function*`, with `yield*` for `await`), or run it with `await simulate(body)`.';

/** Starts a task's body and, if that gives a generator, runs it. */
export class TaskFiber extends Fiber {
  declare task: Task;
  declare taskId: number;
  /** Its place in the roster. */
  seat: number;

  /** It has no task until the roster gives it one. */
  constructor(kernel: Kernel, seat: number) {
    super(kernel, null as never, 0);
    this.seat = seat;
  }

  get id(): number {
    return 2 * this.taskId;
  }

  get started(): boolean {
    return this.phase !== Phase.New;
  }

  /** Whether the body gave a promise. Each of its waits then has a fiber of its own. */
  get isAsync(): boolean {
    return this.phase === Phase.Async;
  }

  override get position(): Position | undefined {
    return this.started ? super.position : this.task.body;
  }

  override get withdrawn(): boolean {
    return this.task.done;
  }

  override interrupt(error: unknown): void {
    if (this.started) return super.interrupt(error);
    this.kernel.timers.remove(this);
    this.task.finish(true, error);
  }

  protected finish(failed: boolean, value: unknown): void {
    this.task.finish(failed, value, true);
  }

  /** Takes the task's first step, as far as its generator if it has one. Returns whether it has. */
  protected override start(): boolean {
    const { kernel, task } = this;
    if (task.done) return false;
    const { body, loop } = task;
    this.phase = Phase.Idle;
    kernel.beginStep(this, task.id);
    if (kernel.observer !== null) kernel.observer.started(task);
    const { roster } = loop;
    const familiar = body === roster.familiar;
    const native = familiar || prepare(body, task.id > CROWD);
    let given: unknown;
    kernel.fiber = this;
    try {
      given = typeof body === 'function' ? body(loop) : body;
    } catch (error) {
      task.finish(true, error);
      kernel.leave();
      return false;
    }
    if (!familiar) {
      kernel.leave();
      if (!(native && isGenerator(given))) return this.follow(given);
      roster.familiar = body;
    }
    this.steps = given as Steps<unknown>;
    return true;
  }

  /** Goes on with whatever else a body may give. Returns whether there is a generator to run. */
  private follow(given: unknown): boolean {
    const { task } = this;
    if (given instanceof Call || given instanceof Future || isSteps(given)) {
      this.drive(given);
      return true;
    }
    if (!isThenable(given)) {
      task.finish(false, given);
      return false;
    }
    this.phase = Phase.Async;
    if (this.kernel.host !== null) {
      given.then(
        (value) => task.finish(false, value),
        (error) => task.finish(true, error),
      );
    } else {
      // Its first await of an operation will reject too, and say no more than this does.
      given.then(undefined, () => {});
      task.finish(true, new TypeError(ASYNC_BODY));
    }
    return false;
  }
}
