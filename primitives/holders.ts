import type { Task } from '../engine/loop';

const FEW = 16;

/** Which tasks have taken a semaphore's permits and not released them, for deadlock reports. */
export class Holders implements Iterable<Task> {
  // A short list is several times as fast as a map, and most semaphores need no more.
  private readonly few: Task[] = [];
  private readonly others = new Map<Task, number>();

  add(task: Task): void {
    if (this.few.length < FEW) this.few.push(task);
    else this.others.set(task, (this.others.get(task) ?? 0) + 1);
  }

  /** A release by anyone else means that the permits count signals, and nobody holds those. */
  remove(task: Task | undefined): void {
    const { few } = this;
    for (let i = 0; i < few.length; i++) {
      if (few[i] !== task) continue;
      few[i] = few[few.length - 1];
      few.pop();
      return;
    }
    this.removeOther(task as Task);
  }

  [Symbol.iterator](): Iterator<Task> {
    return [...this.few, ...this.others.keys()].sort((a, b) => a.id - b.id).values();
  }

  private removeOther(task: Task): void {
    const { few, others } = this;
    const count = others.get(task);
    if (count === undefined) {
      few.length = 0;
      if (others.size > 0) others.clear();
    } else if (count > 1) others.set(task, count - 1);
    else others.delete(task);
  }
}
