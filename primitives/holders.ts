import type { EventLoop, Task } from '../engine/loop';

type Mark = NonNullable<Task['permitMark']>;

/**
 * Which tasks have taken a semaphore's permits and not released them, for deadlock reports.
 *
 * A task's first permit only leaves a mark on the task, which is far cheaper than an entry in a map.
 * The mark becomes an entry if the task ends with it, or when the holders are listed.
 */
export class Holders implements Iterable<Task> {
  private readonly counts = new Map<Task, number>();
  private mark: Mark;
  private anyMarked = false;

  constructor(private readonly loop: EventLoop) {
    const keep = (task: Task): void => {
      task.permitMark = null;
      this.count(task);
    };
    this.mark = { keep };
  }

  add(task: Task): void {
    const held = task.permitMark;
    if ((held !== null && held.keep !== null) || task.done) return this.count(task);
    task.permitMark = this.mark;
    this.anyMarked = true;
  }

  /** A release by anyone else means that the permits count signals, and nobody holds those. */
  remove(task: Task | undefined): void {
    if (task !== undefined && task.permitMark === this.mark) task.permitMark = null;
    else this.removeCounted(task as Task);
  }

  has(task: Task): boolean {
    return task.permitMark === this.mark || this.counts.has(task);
  }

  /** Oldest first. */
  [Symbol.iterator](): Iterator<Task> {
    const { mark } = this;
    for (const task of this.anyMarked ? this.loop.roster.list() : []) {
      if (task.permitMark === mark) mark.keep?.(task);
    }
    this.anyMarked = false;
    return [...this.counts.keys()].sort((a, b) => a.id - b.id).values();
  }

  private count(task: Task): void {
    this.counts.set(task, (this.counts.get(task) ?? 0) + 1);
  }

  private removeCounted(task: Task): void {
    const { counts, mark } = this;
    const count = counts.get(task);
    if (count === undefined) {
      this.mark = { keep: mark.keep };
      mark.keep = null;
      if (counts.size > 0) counts.clear();
    } else if (count > 1) counts.set(task, count - 1);
    else counts.delete(task);
  }
}
