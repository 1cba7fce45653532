import { isSteps, type Operation, type Steps } from '../kernel/operation';
import { isAwaitable } from '../loop/awaitable';
import type { EventLoop } from '../loop/event-loop';
import type { Task, TaskOptions } from '../loop/task';

function* afterTurn(loop: EventLoop, rest: Steps<unknown> | Operation<unknown>): Steps<unknown> {
  yield* loop.checkpoint();
  return yield* rest;
}

/** Makes a task that runs `action` only once it is given to {@link startNow}. */
export function holdTask(loop: EventLoop, action: () => unknown, options: TaskOptions): Task {
  const body = (): unknown => {
    const given = action();
    // A generator could run to its end here, with no other task getting a word in.
    return isSteps(given) || isAwaitable(given) ? afterTurn(loop, given) : given;
  };
  return loop.schedule(Infinity, body, options);
}

/**
 * Takes a held task's first step inside the caller's. Node runs promise callbacks between any two
 * other steps, and many bugs need two calls with none between them, as in `[get(), get()]`.
 */
export function startNow(task: Task): void {
  const { kernel } = task.loop;
  const caller = kernel.fiber;
  // The caller is still running, so the clock must not move.
  kernel.holdNextSleep();
  task.fiber.run();
  kernel.fiber = caller;
}
