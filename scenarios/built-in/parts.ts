// What the built-in scenarios have in common.
import type { EventLoop, Steps, Task } from '../../engine/loop';
import type { NumberParam, Scenario, ScenarioContext } from '../definition';
import type { Traffic } from '../figures';
import type { FlowRecorder, Gauge, Shape } from '../flow';

const { max, min } = Math;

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

/** Marks a scenario whose body calls {@link startRecording}. */
export function followingItems<P>(scenario: Scenario<P>): Scenario<P> {
  return { ...scenario, followsItems: true };
}

/** The recorder of a model whose stages keep their consumers, if anybody wants one. */
export function startRecording(
  loop: EventLoop,
  shape: Shape,
  recording: ScenarioContext['recording'],
): FlowRecorder | undefined {
  const recorder = recording?.(loop, shape);
  for (const { name, consumers } of shape.stages) recorder?.staffed(name, consumers[0]);
  return recorder;
}

/**
 * Counts the spells, such as of service, that end after the warm-up, and the time they fill. Where
 * no time has passed, a rate or a share is NaN.
 */
export class Spells {
  count = 0;
  // Not `#total`: beside a public field, tsc would begin it as undefined, and V8 box each value.
  private total = 0;
  /** The part of each of those two that came after the traffic. */
  private lateCount = 0;
  private lateTotal = 0;

  /** The `active` figures need the `traffic`. */
  constructor(
    private readonly loop: EventLoop,
    private readonly warmup: number,
    private readonly traffic?: Traffic,
  ) {}

  /** Records a spell that has just ended. */
  ended(length: number): void {
    const { now } = this.loop;
    if (now < this.warmup) return;
    const counted = min(length, now - this.warmup);
    this.count++;
    this.total += counted;
    if (this.traffic === undefined || now <= this.traffic.end) return;
    this.lateCount++;
    this.lateTotal += min(counted, now - this.traffic.end);
  }

  /** How many ended in each millisecond. */
  get rate(): number {
    return this.count / (this.loop.now - this.warmup);
  }

  /** The share of the time of so many tasks that the spells took, from 0 to 1. */
  shareOf(tasks: number): number {
    return min(1, this.total / (tasks * (this.loop.now - this.warmup)));
  }

  /** Reads the spells as the work of a stage with so many tasks. `metric` gives its load too. */
  gauge(name: string, tasks: number, metric: string): Gauge {
    const read: Gauge['read'] = () => ({
      used: this.total,
      capacity: tasks * this.loop.now,
      items: this.count,
    });
    return { kind: 'stage', name, metric, read };
  }

  /** The {@link rate} while traffic ran. */
  get activeRate(): number {
    return (this.count - this.lateCount) / this.traffic!.span;
  }

  /** The {@link shareOf} the time that traffic ran. */
  activeShareOf(tasks: number): number {
    return min(1, max(0, this.total - this.lateTotal) / (tasks * this.traffic!.span));
  }
}
