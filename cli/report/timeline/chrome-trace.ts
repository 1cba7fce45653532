import { CALL_TRACK } from '../page/data';
import { MAX_REMEMBERED, stepOf, type Span } from './spans';

const MICROSECONDS_PER_MS = 1000;
/** How many spans are held back, at most, to see whether the clock ever moves. */
const MAX_HELD = 100_000;
/** Further tracks of a task get thread ids from here on, clear of every task's own. */
const FIRST_EXTRA_THREAD = 2 ** 30;

/**
 * Writes spans as they come in the Trace Event Format, which Perfetto and chrome://tracing open.
 * Each task is a thread. A run whose clock never moves is laid out with a millisecond for each
 * step, as it would otherwise have no width.
 */
export class ChromeTrace {
  readonly #write: (text: string) => void;
  readonly #title: string;
  /** The thread of each track of each task that has yet to end. */
  readonly #threads = new Map<number, Record<number, number>>();
  #extraThreads = 0;
  #held: Span[] | undefined = [];
  #byStep = false;

  constructor(title: string, write: (text: string) => void) {
    this.#title = title;
    this.#write = write;
    write('{"displayTimeUnit":"ms","traceEvents":[\n');
  }

  /** Takes a span that has ended. */
  add(span: Span): void {
    if (this.#held === undefined) return this.#writeSpan(span);
    this.#held.push(span);
    if (span.end > 0 || this.#held.length > MAX_HELD) this.#release();
  }

  /** Ends the file. */
  finish(): void {
    this.#byStep = this.#held !== undefined;
    this.#release();
    const axis = this.#byStep ? 'step' : 'time';
    const name = this.#byStep ? `${this.#title} (1 ms stands for 1 step)` : this.#title;
    const process = JSON.stringify({ ph: 'M', name: 'process_name', pid: 1, args: { name } });
    const about = JSON.stringify({ format: 'seedloop-trace', version: 1, axis });
    this.#write(`${process}\n],"otherData":${about}}\n`);
  }

  #release(): void {
    for (const span of this.#held ?? []) this.#writeSpan(span);
    this.#held = undefined;
  }

  #writeSpan(span: Span): void {
    const { state, text, site, decisive, ending, startStep } = span;
    const tid = this.#threadOf(span);
    const ts = microseconds(this.#byStep ? startStep : span.start);
    const end = microseconds(this.#byStep ? span.endStep : span.end);
    const dur = Math.round((end - ts) * 1000) / 1000;
    // Perfetto colours and sums slices by name, so a name leaves out what differs every time.
    const name = state === 'blocked' || state === 'call' ? text : state;
    const args = { text, step: stepOf(span), site, unfinished: ending === 'open' || undefined };
    this.#writeEvent({ ph: 'X', name, cat: state, pid: 1, tid, ts, dur, args });
    if (decisive) {
      this.#writeEvent({ ph: 'i', s: 't', name: 'deciding choice', pid: 1, tid, ts, args });
    }
    if (ending === 'ended' || ending === 'threw') this.#threads.delete(span.taskId);
  }

  #threadOf({ taskId, task, track }: Span): number {
    const threads = this.#threads.get(taskId) ?? {};
    if (threads[track] !== undefined) return threads[track];
    // Perfetto takes thread 0 for the kernel's idle task.
    const tid = track === 0 && taskId > 0 ? taskId : FIRST_EXTRA_THREAD + this.#extraThreads++;
    const name =
      track === 0 ? task : `${task} (${track === CALL_TRACK ? 'call' : `wait ${track + 1}`})`;
    this.#writeEvent({ ph: 'M', name: 'thread_name', pid: 1, tid, args: { name } });
    threads[track] = tid;
    if (this.#threads.size === MAX_REMEMBERED) this.#threads.clear();
    this.#threads.set(taskId, threads);
    return tid;
  }

  #writeEvent(event: object): void {
    this.#write(`${JSON.stringify(event)},\n`);
  }
}

/** To the nanosecond, which is all that Perfetto keeps, so that neighbours do not overlap there. */
function microseconds(ms: number): number {
  return Math.round(ms * MICROSECONDS_PER_MS * 1000) / 1000;
}
