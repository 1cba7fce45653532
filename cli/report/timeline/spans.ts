import { showTime } from '../../../engine/base/text';
import { Heap, type TraceEvent } from '../../../engine/loop';
import { CALL_TRACK, type SpanKind } from '../page/data';
import { cut, MAX_TEXT } from '../wording/clip';

/**
 * A stretch of one task's life. Step `n` reaches from `n` to `n + 1`. Its texts are cut short, but
 * not yet made printable: most spans of a long run are never shown.
 */
export interface Span {
  /** Counts the spans of a run from 0, in the order in which they became known. */
  serial: number;
  taskId: number;
  task: string;
  /** 0, unless the task has other waits open: those on one track never overlap. */
  track: number;
  state: SpanKind;
  text: string;
  site: string | undefined;
  start: number;
  end: number;
  startStep: number;
  endStep: number;
  /** Whether a deciding choice led to it. */
  decisive: boolean;
  /** Its task ended in it, well or with an error; or it is a wait that outlasted the run. */
  ending: 'ended' | 'threw' | 'open' | undefined;
}

/** How many tasks that may never run again are remembered at once. */
export const MAX_REMEMBERED = 100_000;

/** The step in which a span began. A wait's own extent starts only after that step. */
export function stepOf({ state, startStep }: Span): number {
  return state === 'running' || state === 'call' ? startStep : startStep - 1;
}

/** What a task's spans are listed under. */
export function rowName(taskId: number, task: string): string {
  return taskId === 0 ? '(no task)' : cut(task);
}

/** Hands out the lowest track of one task that no open wait is on. */
class Tracks {
  #made = 0;
  #freed: Heap<number> | undefined;

  get lowest(): number {
    return this.#freed?.peek() ?? this.#made;
  }

  get taken(): number {
    return this.#made - (this.#freed?.size ?? 0);
  }

  take(): void {
    if (this.#freed?.size) this.#freed.pop();
    else this.#made++;
  }

  free(track: number): void {
    (this.#freed ??= new Heap<number>((a, b) => a - b)).push(track);
  }
}

/** Turns a run's events into spans, and passes each on as it ends. It keeps only the open ones. */
export class SpanBuilder {
  /** How far the run has come. */
  readonly reached = { time: 0, step: 1 };
  readonly #emit: (span: Span) => void;
  readonly #waits = new Map<number, Span>();
  /** By the task that carries each out. */
  readonly #calls = new Map<number, Span>();
  readonly #tracks = new Map<number, Tracks>();
  /** The last step of each task that has since been waiting on nothing that is traced. */
  readonly #idle = new Map<number, Span>();
  #running: Span | undefined;
  #serial = 0;

  constructor(emit: (span: Span) => void) {
    this.#emit = emit;
  }

  /** How many spans have begun. */
  get count(): number {
    return this.#serial;
  }

  /** Takes the next event. */
  add(event: TraceEvent): void {
    const { kind, time, step, taskId, duration = 0 } = event;
    // Of all notes, only that of a callback from Node's timers or from I/O begins a step.
    const isCallback = kind === 'note' && step >= this.reached.step;
    this.reached.time = time + duration;
    this.reached.step = step + 1;
    const isWait = kind === 'sleep' || kind === 'block';
    const running = this.#running;
    if (running !== undefined) {
      const goesOn = running.taskId === taskId && running.startStep === step;
      // The clock rounds its sums, so work may end a hair before its start plus its duration.
      if (time < running.end) running.end = time;
      // Work on both sides of a wait's start would make a span that half overlaps the wait.
      if (!goesOn || (isWait && running.end > running.start)) this.#stopRunning();
    }
    if (isCallback) this.#sleptUntil(event);
    this.#idle.delete(taskId);
    const ended = isWait || kind === 'resume' ? this.#endWait(event) : undefined;
    if (isWait) this.#beginWait(event);
    else this.#run(event, ended?.track);
    if (event.call !== undefined) this.#noteCall(event, event.call);
  }

  /** Passes on the spans that are still open, since the run has ended at `time`. */
  finish(time = this.reached.time): void {
    this.reached.time = Math.max(time, this.reached.time);
    this.#stopRunning();
    for (const span of [...this.#waits.values(), ...this.#calls.values()]) {
      span.end = this.reached.time;
      span.endStep = this.reached.step;
      span.ending = 'open';
      this.#emit(span);
    }
    this.#waits.clear();
    this.#calls.clear();
    this.#tracks.clear();
  }

  #begin(event: TraceEvent, state: SpanKind, track?: number): Span {
    const { taskId, time, step } = event;
    return {
      serial: this.#serial++,
      taskId,
      task: rowName(taskId, event.task),
      track: track ?? this.#tracks.get(taskId)?.lowest ?? 0,
      state,
      text: cut(event.text),
      site: event.site === undefined ? undefined : cut(event.site),
      start: time,
      end: time,
      startStep: state === 'running' ? step : step + 1,
      endStep: step + 1,
      decisive: event.decisive === true,
      ending: undefined,
    };
  }

  #run(event: TraceEvent, track: number | undefined): void {
    let span = this.#running;
    if (span === undefined) span = this.#running = this.#begin(event, 'running', track);
    else if (span.text.length < MAX_TEXT) span.text = cut(`${span.text}, ${event.text}`);
    span.end = this.reached.time;
    span.decisive ||= event.decisive === true;
    if (event.kind === 'end') span.ending = event.text.startsWith('threw') ? 'threw' : 'ended';
  }

  #stopRunning(): void {
    const span = this.#running;
    if (span === undefined) return;
    this.#running = undefined;
    this.#emit(span);
    if (span.ending !== undefined || this.#tracks.has(span.taskId)) return;
    if (this.#idle.size === MAX_REMEMBERED) this.#idle.clear();
    this.#idle.set(span.taskId, span);
  }

  /** That an awaited promise was a sleep or I/O shows only afterwards, by what wakes the task. */
  #sleptUntil(event: TraceEvent): void {
    const last = this.#idle.get(event.taskId);
    if (last === undefined || last.end === event.time) return;
    const slept = event.text.startsWith('ran ');
    this.#emit({
      ...this.#begin(event, slept ? 'sleeping' : 'blocked'),
      text: slept ? `sleeps until ${showTime(event.time)}` : 'waits for I/O',
      start: last.end,
      startStep: last.endStep,
      endStep: event.step,
      decisive: false,
    });
  }

  #noteCall(
    event: TraceEvent,
    { taskId, task, name, outcome }: NonNullable<TraceEvent['call']>,
  ): void {
    const span = this.#calls.get(taskId);
    if (outcome === undefined) {
      const begun = this.#begin({ ...event, taskId, task, text: name }, 'call', CALL_TRACK);
      this.#calls.set(taskId, { ...begun, startStep: event.step, decisive: false });
    } else if (span !== undefined) {
      this.#calls.delete(taskId);
      this.#emit({
        ...span,
        text: cut(`${name} ${outcome}`),
        end: event.time,
        endStep: event.step + 1,
      });
    }
  }

  #beginWait(event: TraceEvent): void {
    this.#waits.set(
      waitKey(event),
      this.#begin(event, event.kind === 'sleep' ? 'sleeping' : 'blocked'),
    );
    if (!this.#tracks.has(event.taskId)) this.#tracks.set(event.taskId, new Tracks());
    this.#tracks.get(event.taskId)?.take();
  }

  #endWait(event: TraceEvent): Span | undefined {
    const span = this.#waits.get(waitKey(event));
    if (span === undefined) return undefined;
    this.#waits.delete(waitKey(event));
    const tracks = this.#tracks.get(span.taskId) as Tracks;
    if (tracks.taken === 1) this.#tracks.delete(span.taskId);
    else tracks.free(span.track);
    span.end = event.time;
    span.endStep = Math.max(span.startStep, event.step);
    this.#emit(span);
    return span;
  }
}

function waitKey({ waitId, taskId }: TraceEvent): number {
  return waitId ?? -taskId;
}
