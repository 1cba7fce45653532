import { checkOptions, isThenable, show } from '../base/checks';
import { InvalidStateError } from '../base/errors';
import type { Kernel } from '../kernel/kernel';
import { isSteps } from '../kernel/operation';
import { Phase } from '../kernel/wait';
import type { EventLoop } from './event-loop';
import { Task, type Body, type TaskOptions } from './task';
import { ASYNC_BODY, TaskFiber } from './task-fiber';

const { toStringTag } = Symbol;

const TASK_OPTIONS = ['name', 'daemon'];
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
  /** Every fiber. One that goes leaves a gap: moving another there would miss the cache. */
  private seats: (TaskFiber | null)[] = [];
  private seated = 0;
  /** The first of those that are spare, which are linked by `after`. */
  private spare: TaskFiber | null = null;
  /** A fiber that never runs again, which stands in for those that tasks have given up. */
  private spent: TaskFiber | null = null;
  private ids = 0;

  /** It `reuses` fibers only where no scheduler of the user's could tell. */
  constructor(
    private readonly loop: EventLoop,
    private readonly kernel: Kernel,
    private readonly reuses: boolean,
  ) {}

  /** The tasks, oldest first. */
  list(): Task[] {
    const tasks: Task[] = [];
    for (const fiber of this.seats) if (fiber?.task.done === false) tasks.push(fiber.task);
    return tasks.sort((a, b) => a.id - b.id);
  }

  /** A task that is likely to be of the commonest kind. There must be one. */
  sample(): Task {
    const { seats } = this;
    let seat = seats.length >> 1;
    while (seats[seat]?.task.done !== false) seat = (seat + 1) % seats.length;
    return (seats[seat] as TaskFiber).task;
  }

  /**
   * Makes a task, which starts at `time`, or else at this instant. It is all one function, too long
   * for V8 to inline: a generator has no allowance left for it, and would inline only half.
   */
  start<T>(body: Body<T>, options: TaskOptions | undefined, time?: number): Task<T> {
    const { kernel, loop } = this;
    if (typeof body !== 'function') {
      if (!isSteps(body)) {
        const given = isThenable(body) ? 'a promise or an operation' : show(body);
        throw new TypeError(
          `A task's body must be a function, as in \`() => work(1)\`, not ${given}`,
        );
      }
    } else if (body !== this.familiar) {
      const kind = (body as object as Record<symbol, unknown>)[toStringTag];
      if (kind === 'AsyncFunction' && kernel.host === null) throw new TypeError(ASYNC_BODY);
      if (kind === 'AsyncGeneratorFunction') {
        throw new TypeError(
          'A task is a `function*` or an `async function`, not an `async function*`',
        );
      }
    }
    if (options !== undefined) checkOptions('A task', options, TASK_OPTIONS);
    if (this.closed === true)
      throw new InvalidStateError('The loop is closed, and takes no more tasks');

    let fiber = this.spare;
    // A report may yet ask whose step was the last.
    if (fiber === null || fiber === kernel.last) {
      fiber = new TaskFiber(kernel, this.seats.length);
      this.seats.push(fiber);
      this.seated++;
    } else {
      this.spare = fiber.after as TaskFiber | null;
      fiber.after = null;
      fiber.turn = 0;
      fiber.phase = Phase.New;
    }
    const task = (fiber.task = new Task(loop, ++this.ids, body, options?.daemon === true, fiber));
    if (options !== undefined) task.label = options.name;
    fiber.taskId = this.ids;
    this.size++;
    if (task.daemon === false) this.active++;
    if (kernel.host !== null) kernel.host.adopt(task);
    if (time === undefined) kernel.ready.add(fiber, false);
    else kernel.setTimer(fiber, time);
    return task;
  }

  /** Keeps the task's fiber if its generator `ranOut`, and it has nothing more to tell. */
  retire(task: Task, ranOut: boolean): void {
    const { kernel } = this;
    const { fiber } = task;
    if (task.daemon === false) this.active--;
    if (kernel.fiber !== null) kernel.holdNextSleep();
    const isFree = ranOut === true && fiber.interruptions === null && kernel.observer === null;
    if (this.seated - --this.size <= MOST_SPARES && isFree && this.reuses === true) {
      if (this.spent !== null) {
        task.fiber = this.spent;
        fiber.after = this.spare;
        this.spare = fiber;
        return;
      }
      this.spent = fiber;
    }
    this.seats[fiber.seat] = null;
    if (this.seats.length > 2 * --this.seated + 64) this.closeGaps();
  }

  private closeGaps(): void {
    const seats = (this.seats = this.seats.filter((fiber) => fiber !== null));
    seats.forEach((fiber, seat) => (fiber.seat = seat));
  }
}
