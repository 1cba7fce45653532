import type { TraceEvent } from '../../../engine/loop';
import { describeWait, type Actor, type Source } from '../../../engine/loop/tools';

/** How many happenings are held. Each gives a span or two, unless it is a note. */
const HELD = 1 << 14;
const NUMBERS = 8;
const THINGS = 4;

/** A point in a run. `order` counts its events. */
export interface Moment {
  order: number;
  time: number;
  step: number;
}

/** The start of a wait, not yet in words. `deadline` is -1 unless it is a sleep. */
export interface Wait extends Moment {
  task: Actor | undefined;
  id: number;
  deadline: number;
  source: Source | undefined;
  request: unknown;
}

/** A note, a whole event, `undefined` for the success of a wait, or `null` for no more than its end. */
type Happening = string | TraceEvent | undefined | null;

/** An event with its place in the order. */
export type Ordered = [order: number, event: TraceEvent];

function eventOf(
  { time, step }: Moment,
  task: Actor | undefined,
  kind: TraceEvent['kind'],
  text: string,
  waitId?: number,
): TraceEvent {
  return { time, step, taskId: task?.id ?? 0, task: task?.name ?? '', kind, text, waitId };
}

/** The event with which a wait began. */
export function startOf(wait: Wait): Ordered {
  const deadline = wait.deadline < 0 ? undefined : wait.deadline;
  const text = describeWait(wait.source!, wait.request, deadline);
  return [
    wait.order,
    eventOf(wait, wait.task, deadline === undefined ? 'block' : 'sleep', text, wait.id),
  ];
}

/**
 * The latest happenings of a run, each with the wait that it ended. They lie in two flat rings, so
 * that holding one allocates nothing and touches little memory.
 */
export class Backlog {
  #count = 0;
  readonly #numbers = new Float64Array(HELD * NUMBERS);
  readonly #things = new Array<unknown>(HELD * THINGS).fill(undefined);

  /** Holds what the task of `wait` has done `now`. */
  hold(now: Moment, wait: Wait, endsWait: boolean, what: Happening): void {
    const slot = this.#count++ & (HELD - 1);
    const numbers = this.#numbers;
    const things = this.#things;
    const at = slot * NUMBERS;
    numbers[at] = now.order;
    numbers[at + 1] = now.time;
    numbers[at + 2] = now.step;
    numbers[at + 3] = endsWait ? wait.order : -1;
    numbers[at + 4] = wait.time;
    numbers[at + 5] = wait.step;
    numbers[at + 6] = wait.deadline;
    numbers[at + 7] = wait.id;
    things[slot * THINGS] = wait.task;
    things[slot * THINGS + 1] = wait.source;
    things[slot * THINGS + 2] = wait.request;
    things[slot * THINGS + 3] = what;
  }

  /** The latest events in words, enough for so many spans, and the moment up to which any were lost. */
  latest(spans: number): { events: Ordered[]; lostUntil: Moment | undefined } {
    const numbers = this.#numbers;
    const things = this.#things;
    const events: Ordered[] = [];
    for (let age = 1; age <= this.#count; age++) {
      const slot = (this.#count - age) & (HELD - 1);
      const at = slot * NUMBERS;
      const now = { order: numbers[at], time: numbers[at + 1], step: numbers[at + 2] };
      if (spans < 0 || age === HELD) {
        // This step may have lost its beginning.
        const isWhole = ([, event]: Ordered): boolean =>
          event.step !== now.step || event.kind === 'sleep' || event.kind === 'block';
        return { events: events.filter(isWhole), lostUntil: now };
      }
      const task = things[slot * THINGS] as Actor | undefined;
      const source = things[slot * THINGS + 1] as Source;
      const request = things[slot * THINGS + 2];
      const what = things[slot * THINGS + 3] as Happening;
      const id = numbers[at + 7];
      if (what === undefined) {
        events.push([now.order, eventOf(now, task, 'resume', source.did(request), id)]);
        spans--;
      } else if (what !== null) {
        events.push([
          now.order,
          typeof what === 'string' ? eventOf(now, task, 'note', what) : what,
        ]);
      }
      const order = numbers[at + 3];
      if (order < 0) continue;
      events.push(
        startOf({
          order,
          time: numbers[at + 4],
          step: numbers[at + 5],
          deadline: numbers[at + 6],
          id,
          task,
          source,
          request,
        }),
      );
      spans--;
    }
    return { events, lostUntil: undefined };
  }
}
