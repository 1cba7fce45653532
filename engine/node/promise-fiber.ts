import { CancelledError } from '../base/errors';
import { Fiber } from '../kernel/fiber';
import type { Call } from '../kernel/operation';
import { Phase } from '../kernel/wait';
import type { Task } from '../loop/task';

/** One `await` of an operation. It waits exactly as a generator does, and then settles a promise. */
class PromiseFiber extends Fiber {
  declare readonly task: Task;
  /** A wait that may only begin after this one has. */
  private follower: PromiseFiber | null = null;

  constructor(
    private readonly awaits: Awaits,
    readonly id: number,
    task: Task,
    /** Whether it carries on the line of execution that has just had its turn. */
    private readonly continuing: boolean,
    private readonly resolve: (value: never) => void,
    private readonly reject: (error: unknown) => void,
  ) {
    super(task.loop.kernel, task);
  }

  override run(): void {
    const { follower } = this;
    this.follower = null;
    if (this.proceed()) this.resume();
    if (follower !== null) this.kernel.ready.add(follower, true);
  }

  resume(): void {
    const { task, failed, value } = this;
    task.sideWaits?.delete(this);
    this.awaits.resumed = this;
    if (task.fiber.isAsync) {
      task.fiber.turn = this.turn;
      if (failed) task.fiber.acknowledge(value);
    }
    this.finish(failed, value);
  }

  protected finish(failed: boolean, value: unknown): void {
    if (failed) this.reject(value);
    else this.resolve(value as never);
  }

  /**
   * The cancellation that came too late for this wait. Another of the task's waits may have thrown
   * it since, but this line of execution has yet to stop.
   */
  missedCancellation(): unknown[] | null {
    const missed = this.interruptions?.find((error) => error instanceof CancelledError);
    return missed === undefined ? null : [missed];
  }

  /** Other awaits may be about to begin in this same step, so being alone now proves nothing. */
  protected override mustGiveWay(): boolean {
    const { kernel } = this;
    if (!kernel.mayStep() || this.phase === Phase.Settled) return true;
    return kernel.preemptive && this.source.contended;
  }

  protected override giveWay(): void {
    // `Promise.all([queue.put(1), queue.put(2)])` reaches the queue in the order it was written.
    const { lastOn } = this.awaits;
    const subject = this.source.contended ? this.touches : undefined;
    const leader = lastOn.get(subject);
    if (subject !== undefined) lastOn.set(subject, this);
    if (leader?.task === this.task) leader.follower = this;
    else this.kernel.ready.add(this, this.continuing);
  }
}

/**
 * Gives each `await` a fiber. A strategy needs to recognise a line of execution from one wait to
 * the next, so the first await of a step takes the identity of the one that was just resumed.
 */
export class Awaits {
  resumed: Fiber | null = null;
  /** The latest await of this step on each primitive. */
  readonly lastOn = new Map<unknown, PromiseFiber>();

  beginStep(): void {
    this.resumed = null;
    if (this.lastOn.size > 0) this.lastOn.clear();
  }

  begin<T>(operation: Call<T>, task: Task): Promise<T> {
    return new Promise<T>((resolve, reject) => {
      const waits = (task.sideWaits ??= new Set());
      const { isAsync, interruptions } = task.fiber;
      const continuing = isAsync && this.resumed?.task === task;
      const heir = continuing ? this.resumed : isAsync && waits.size === 0 ? task.fiber : null;
      if (continuing) this.resumed = null;
      const id = heir?.id ?? task.loop.kernel.newId();
      const fiber = new PromiseFiber(this, id, task, continuing, resolve, reject);
      fiber.turn = heir?.turn ?? 0;
      // A cancel that found no wait to reject is kept by the task, for its next one.
      if (isAsync && !task.done && interruptions !== null) fiber.interruptions = [...interruptions];
      else if (heir instanceof PromiseFiber) fiber.interruptions = heir.missedCancellation();
      operation.aim(fiber);
      if (fiber.begin()) fiber.resume();
      else waits.add(fiber);
    });
  }
}
