// What the built-in scenarios have in common.
import type { EventLoop, Steps, Task } from '../../engine/loop';
import { ratio } from '../metrics';
import type { NumberParam } from '../params';

const { min } = Math;

/** Keeps a slip of the keyboard from filling the memory with tasks. */
const MAX_TASKS = 1_000_000;

/** About thirty years. It keeps the clock finite however many durations add up. */
const MAX_DURATION = 1e12;

/** A parameter that says how many tasks there are of one kind. */
export function taskCount(initial: number, description: string): NumberParam {
  return { type: 'integer', default: initial, min: 1, max: MAX_TASKS, description };
}

/** A parameter that is a whole number, 0 or more. */
export function count(initial: number, description: string): NumberParam {
  return { type: 'integer', default: initial, min: 0, description };
}

/** A parameter that is a span of time. */
export function duration(initial: number, description: string): NumberParam {
  return { type: 'duration', default: initial, max: MAX_DURATION, description };
}

/** Starts the tasks `name-1` to `name-<count>`. `body` is given that name. */
export function addTasks(
  loop: EventLoop,
  { name, count, daemon }: { name: string; count: number; daemon?: boolean },
  body: (name: string, index: number) => Steps<void>,
): Task<void>[] {
  return Array.from({ length: count }, (_, index) => {
    const own = `${name}-${index + 1}`;
    return loop.addTask(body(own, index), { name: own, daemon });
  });
}

/** Counts the spells, such as of service, that end after the warm-up, and the time they fill. */
export class Spells {
  count = 0;
  #total = 0;

  constructor(
    private readonly loop: EventLoop,
    private readonly warmup: number,
  ) {}

  /** Records a spell that has just ended. */
  ended(length: number): void {
    const measured = this.loop.now - this.warmup;
    if (measured < 0) return;
    this.count++;
    this.#total += min(length, measured);
  }

  /** How many ended in each millisecond. */
  get rate(): number {
    return ratio(this.count, this.loop.now - this.warmup);
  }

  /** The share of the time of so many tasks that the spells took, from 0 to 1. */
  shareOf(tasks: number): number {
    return min(1, ratio(this.#total, tasks * (this.loop.now - this.warmup)));
  }
}
