import type { AsyncResource } from 'node:async_hooks';
import { Deque } from '../../../base/deque';
import { Runnable } from '../../../kernel/ready';
import type { Timer } from '../../../kernel/timers';
import type { Task } from '../../../loop/task';
import type { Life } from './site';
import type { World } from './world';

/** Whose I/O something is. */
export interface Owner {
  readonly world: World;
  readonly life: Life;
  readonly task: Task;
  /** The async context in which its events happen. */
  readonly context: AsyncResource;
}

/** Something that I/O will do. */
export interface IoEvent {
  /** `more` says that the next event follows in this same step. */
  happen(more: boolean): void;
  /** Its line in the trace, if it has one. */
  describe?(): string | undefined;
  /** Whether it takes one step together with a neighbour that also does, if both are due. */
  joins?: boolean;
  /** Whether it happens even if the run ends first, because a pool or Node itself waits for it. */
  owed?: boolean;
}

interface Entry {
  readonly event: IoEvent;
  readonly time: number;
  /** The round of immediates in which it was posted. */
  readonly round: number;
}

/**
 * Events that keep their order, and the one way in which I/O becomes a step. Only the lane is a
 * candidate, so a search can reorder lanes but never the events of one.
 */
export class Lane extends Runnable implements Timer {
  slot = -1;
  private readonly entries = new Deque<Entry>();
  private first: Entry | undefined;
  private latest = 0;

  /** While `isCut` gives true, nothing happens on it. */
  constructor(
    private readonly owner: Owner,
    readonly name: string,
    readonly isCut?: () => boolean,
  ) {
    super(owner.world.kernel, owner.world.kernel.newId());
  }

  get position(): undefined {
    return undefined;
  }

  override get withdrawn(): boolean {
    return this.owner.life.over;
  }

  /** Whether its next event must wait, though it is due. */
  get mustWait(): boolean {
    const { immediates, loop } = this.owner.world.host;
    // The clean-up of daemons takes no time, so no I/O ends in it.
    if (loop.roster.active === 0) return true;
    // In Node, what one turn of the loop begins ends after the immediates of that turn.
    const { round } = this.first as Entry;
    return immediates.hasRound(round + 1) || this.isCut?.() === true;
  }

  /** Makes `event` happen after `delay`, or after those before it if that is later. */
  post(event: IoEvent, delay = 0): void {
    const { world, life } = this.owner;
    if (life.over) return;
    if (event.owed) world.owed.set(event, this.owner);
    if (world.host.ended) return;
    this.latest = Math.max(this.latest, this.kernel.after(delay));
    const entry = { event, time: this.latest, round: world.host.immediates.round };
    if (this.first === undefined) this.arm(entry);
    else this.entries.push(entry);
  }

  fire(): void {
    this.kernel.ready.add(this);
  }

  run(): void {
    const { kernel } = this;
    const { world, task, context } = this.owner;
    if (this.withdrawn) return;
    if (this.mustWait) return void world.waiting.add(this);
    const due = this.takeDue();
    this.turn++;
    kernel.beginStep(this.owner, task.id);
    try {
      due.forEach((event, i) => {
        if (event.owed) world.owed.delete(event);
        const text = kernel.observer && event.describe?.();
        if (text) kernel.observer?.note(task, text);
        context.runInAsyncScope(event.happen, event, i < due.length - 1);
      });
    } catch (error) {
      world.host.loop.diagnosis.failWith(error, task);
    }
  }

  private takeDue(): IoEvent[] {
    const { entries } = this;
    const due = [(this.first as Entry).event];
    for (;;) {
      const next = entries.size > 0 ? entries.shift() : undefined;
      if (!(due[0].joins && next?.event.joins && next.time <= this.kernel.now)) {
        this.arm(next);
        return due;
      }
      due.push(next.event);
    }
  }

  private arm(entry: Entry | undefined): void {
    this.first = entry;
    if (entry !== undefined) this.kernel.setTimer(this, Math.max(entry.time, this.kernel.now));
  }
}
