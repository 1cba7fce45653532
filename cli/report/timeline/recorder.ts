import { printable } from '../../../engine/base/text';
import { Deque } from '../../../engine/loop';
import { OTHER_TASKS, type Axis, type Range, type TimelineData } from '../page/data';
import { ShareCounter } from './shares';
import { stepOf, type Span } from './spans';

/** How many spans are kept from the start of a run, and how many from its end. */
export const SPANS_AT_EACH_END = 12_000;
/** How many tasks get a summary of their own for the part in between. */
const SUMMARISED_TASKS = 32;
/** How many deciding choices are marked. */
export const MAX_CHOICES = 200;
/** The waits that outlast a run take this part of the room at its end, at most. */
const OPEN_SHARE = 1 / 4;

/** What is left of a run's spans. */
export interface Recording extends Pick<TimelineData, 'tasks' | 'thinned'> {
  /** In the order in which they began. */
  spans: Span[];
  /** Those of them that deciding choices led to. */
  choices: Span[];
  /** How many there were of each before thinning. */
  spanCount: number;
  choiceCount: number;
}

/** The last `limit` items that it was given. */
class Latest<T> {
  readonly #items = new Deque<T>();

  constructor(readonly limit: number) {}

  /** Returns the item that made way, if one did. */
  push(item: T): T | undefined {
    this.#items.push(item);
    return this.#items.size > this.limit ? this.#items.shift() : undefined;
  }

  toArray(): T[] {
    return Array.from({ length: this.#items.size }, (_, index) => this.#items.at(index));
  }
}

/** A stretch of a run, on both axes. */
export type Extent = Record<Axis, Range>;

/** What share each state had, for one task or for all the later ones. */
export type Summary = { name: string } & Record<Axis, ShareCounter>;

function widen(extent: Extent | undefined, { start, end, startStep, endStep }: Span): Extent {
  if (extent === undefined) return { time: [start, end], step: [startStep, endStep] };
  const { time, step } = extent;
  if (start < time[0]) time[0] = start;
  if (end > time[1]) time[1] = end;
  if (startStep < step[0]) step[0] = startStep;
  if (endStep > step[1]) step[1] = endStep;
  return extent;
}

/**
 * Keeps, in bounded memory, the first and the last spans of a run, those that deciding choices led
 * to, and a summary of them all.
 */
export class TimelineRecorder {
  readonly #first: Span[] = [];
  readonly #last = new Latest<Span>(SPANS_AT_EACH_END);
  readonly #open = new Latest<Span>(SPANS_AT_EACH_END * OPEN_SHARE);
  readonly #decisive: Span[] = [];
  readonly #summaries = new Map<number, Summary>();
  #dropped: Extent | undefined;
  #count = 0;
  #choiceCount = 0;
  #skimmedFrom = Infinity;

  /** Takes a span that has ended. */
  add(span: Span): void {
    if (span.serial < this.#skimmedFrom) this.#summarise(span);
    if (span.decisive && this.#choiceCount++ < MAX_CHOICES) this.#decisive.push(span);
    else if (span.serial < SPANS_AT_EACH_END) this.#first.push(span);
    else {
      const dropped = (span.ending === 'open' ? this.#open : this.#last).push(span);
      if (dropped !== undefined) this.#dropped = widen(this.#dropped, dropped);
    }
  }

  /**
   * From the span with this `serial` on, `count` spans went straight into their summaries. Those in
   * `gap` are never added.
   */
  skimmed(serial: number, count: number, gap: Extent | undefined): void {
    this.#skimmedFrom = serial;
    this.#count += count;
    this.#dropped = gap;
  }

  /** What has been kept; with a `share` below 1, only that part of it at each end. */
  recording(share = 1): Recording {
    const room = { closed: SPANS_AT_EACH_END * share, open: this.#open.limit * share };
    const early = room.closed;
    let range = structuredClone(this.#dropped);
    const kept = [...this.#decisive];
    const spans = [...this.#first, ...this.#last.toArray(), ...this.#open.toArray()];
    for (const span of spans.sort((a, b) => b.endStep - a.endStep || b.serial - a.serial)) {
      const isKept = span.serial < early || room[span.ending === 'open' ? 'open' : 'closed']-- >= 1;
      if (isKept) kept.push(span);
      else range = widen(range, span);
    }

    const shown = kept.sort(byBeginning).map(readable);
    const marked = new Set(this.#decisive.map(({ serial }) => serial));
    const summaries = range === undefined ? [] : [...this.#summaries];
    const names = new Map(summaries.map(([id, { name }]) => [id, name]));
    for (const span of shown) names.set(span.taskId, span.task);
    return {
      spanCount: this.#count,
      tasks: [...names].sort(([a], [b]) => a - b),
      spans: shown,
      choices: shown.filter(({ serial }) => marked.has(serial)),
      choiceCount: this.#choiceCount,
      thinned: range && {
        range,
        summaries: summaries.map(([id, { time, step }]) => [
          id,
          { time: time.shares(), step: step.shares() },
        ]),
      },
    };
  }

  /** The summary that a task's spans go into. */
  summaryOf(taskId: number, task: string): Summary {
    const id = taskId <= SUMMARISED_TASKS ? taskId : OTHER_TASKS;
    let summary = this.#summaries.get(id);
    if (summary === undefined) {
      const name = id === OTHER_TASKS ? `(tasks after #${SUMMARISED_TASKS})` : printable(task);
      summary = { name, time: new ShareCounter(), step: new ShareCounter() };
      this.#summaries.set(id, summary);
    }
    return summary;
  }

  #summarise({ taskId, task, state, start, end, startStep, endStep }: Span): void {
    this.#count++;
    if (state === 'call') return;
    const summary = this.summaryOf(taskId, task);
    summary.time.add(state, start, end);
    summary.step.add(state, startStep, endStep);
  }
}

function readable(span: Span): Span {
  const { task, text, site } = span;
  return { ...span, task: printable(task), text: printable(text), site: site && printable(site) };
}

function byBeginning(a: Span, b: Span): number {
  return stepOf(a) - stepOf(b) || a.serial - b.serial;
}
