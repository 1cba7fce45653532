import { InvalidStateError } from '../base/errors';
import type { Kernel } from '../kernel/kernel';
import type { Task } from './task';
import { TaskFiber } from './task-fiber';

const MOST_SPARES = 64;

/**
 * A loop's tasks that have not ended, and their fibers.
 *
 * A fiber whose task has ended serves a later one. That saves making it, and more: V8 must make a
 * note each time that an old object, such as the kernel, is pointed at a new one.
 */
export class Roster {
  /** How many tasks that are not daemons have yet to end. */
  active = 0;
  closed = false;
  size = 0;
  /** The body of the task that last started, if it is a native generator function. */
  familiar: unknown = null;
  /** The first `size` are the tasks' fibers, in no order. */
  private readonly seats: (TaskFiber | null)[] = [];
  private readonly spares: TaskFiber[] = [];
  /** A fiber that never runs again, which stands in for those that tasks have given up. */
  private spent: TaskFiber | null = null;
  private ids = 0;

  /** It `reuses` fibers only where no scheduler of the user's could tell. */
  constructor(
    private readonly kernel: Kernel,
    private readonly reuses: boolean,
  ) {}

  /** The tasks, oldest first. */
  list(): Task[] {
    const fibers = this.seats.slice(0, this.size) as TaskFiber[];
    return fibers.map(({ task }) => task).sort((a, b) => a.id - b.id);
  }

  /** A task that is likely to be of the commonest kind. There must be one. */
  sample(): Task {
    return (this.seats[this.size >> 1] as TaskFiber).task;
  }

  nextId(): number {
    if (this.closed === false) return ++this.ids;
    throw new InvalidStateError('The loop is closed, and takes no more tasks');
  }

  /** Takes in a new task, and returns its fiber. */
  admit(task: Task): TaskFiber {
    const { kernel, spares } = this;
    // A report may yet ask whose step was the last.
    const free = spares.length > 0 && spares[spares.length - 1] !== kernel.last;
    const fiber = free ? (spares.pop() as TaskFiber).renew(task) : new TaskFiber(kernel, task);
    this.seats[(fiber.seat = this.size++)] = fiber;
    if (task.daemon === false) this.active++;
    if (kernel.host !== null) kernel.host.adopt(task);
    return fiber;
  }

  retire(task: Task): void {
    const last = this.seats[--this.size] as TaskFiber;
    this.seats[(last.seat = task.fiber.seat)] = last;
    this.seats[this.size] = null;
    if (task.daemon === false) this.active--;
    if (this.kernel.fiber !== null) this.kernel.holdNextSleep();
  }

  /** Keeps a fiber that has run its generator to the end, if it has nothing more to tell. */
  reclaim(fiber: TaskFiber): void {
    const { spares, spent } = this;
    if (this.reuses === false || this.kernel.observer !== null) return;
    if (fiber.interruptions !== null || spares.length === MOST_SPARES) return;
    if (spent === null) return void (this.spent = fiber);
    fiber.task.fiber = spent;
    spares.push(fiber);
  }
}
