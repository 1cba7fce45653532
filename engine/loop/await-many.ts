import { classify } from './awaitable';
import type { EventLoop } from './event-loop';
import { Future } from './future';
import { FutureSemaphore } from './future-semaphore';
import { Call } from './operation';
import type { SideWait, Task } from './task';
import { Phase, type Wait, type Waiter } from './wait';

/** Waits for an operation on behalf of a task that goes on meanwhile, and fills a slot with it. */
class SlotWait implements Waiter, SideWait {
  constructor(
    readonly wait: Wait,
    private readonly task: Task,
    private readonly results: FutureSemaphore,
    private readonly index: number,
  ) {
    wait.claim(this, task);
    (task.sideWaits ??= new Set()).add(this);
    // A task with a cancellation pending must take nothing more: it may never look at the slot.
    const pending = wait.shielded ? null : task.fiber.interruptions;
    if (pending !== null) wait.conclude(true, pending[0]);
    if (pending !== null || wait.attempt()) this.onSettled();
    else wait.park();
  }

  interrupt(error: unknown): void {
    if (this.task.sideWaits?.has(this) && this.wait.phase === Phase.Blocked) {
      this.wait.interrupt(error);
    }
  }

  onSettled(): void {
    const { wait } = this;
    this.task.sideWaits?.delete(this);
    this.results.receive(wait.failed ? 'rejected' : 'fulfilled', wait.value, this.index);
  }
}

/** Starts everything in `given` now. Cancelling the result stops what it started, and no more. */
export function awaitMany(loop: EventLoop, given: readonly unknown[]): FutureSemaphore {
  const sources = given.map((source) => classify(loop, 'awaitMany', source));
  const results = new FutureSemaphore(loop, sources.length);
  const caller = loop.currentTask;
  const started: (Task | SlotWait)[] = [];
  sources.forEach((source, index) => {
    if (source instanceof Future) return source.addFuture(results, index);
    if (source instanceof Call && caller !== undefined) {
      started.push(new SlotWait(source.open(), caller, results, index));
    } else {
      const body = source instanceof Call ? () => source : source;
      const task = loop.addTask(body, { daemon: caller?.daemon });
      task.addFuture(results, index);
      started.push(task);
    }
  });
  results.whenDone(() => {
    if (!results.cancelled) return;
    for (const work of started) {
      if (work instanceof SlotWait) work.interrupt(results.outcome);
      else work.cancel();
    }
  });
  return results;
}
