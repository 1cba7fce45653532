// Watches a batch from outside its thread, where neither an endless loop nor a full heap can stop us.
import { getHeapStatistics } from 'node:v8';
import type { Limits } from '../work/work';

/** Memory that a thread writes and its guard reads. */
export type Pulse = Float64Array;
/** In a pulse: how often the scenario's body has started. It is 0 while no run is under way. */
export const BEATS = 0;
/** In a pulse: how far the batch has come, as `runBatch` tells it. */
export const POSITION = 1;

/** After those two numbers comes what is piling up in the run, as text that ends at a zero byte. */
const SUSPECT_AT = 16;
const PULSE_BYTES = 1024;

/** Tells the guard what to blame, should it have to stop the run. */
export function writeSuspect({ buffer }: Pulse, suspect = ''): void {
  const bytes = Buffer.from(buffer, SUSPECT_AT);
  bytes[bytes.write(suspect, 0, bytes.length - 1)] = 0;
}

/** The real milliseconds between two looks. */
export const LOOK_EVERY = 50;

const MEGABYTE = 2 ** 20;
const DEFAULT_PATIENCE = 60_000;
/** Of Node's heap limit. Any more, and an array that grows for ever makes V8 abort first. */
const DEFAULT_SHARE = 1 / 3;
const LEAST_DEFAULT_MEMORY = 256;

/** Tells when a batch's run has passed a limit. Check it every {@link LOOK_EVERY} ms. */
export class Guard {
  readonly pulse: Pulse = new Float64Array(new SharedArrayBuffer(PULSE_BYTES));
  readonly #timeout: number | undefined;
  readonly #memory: number;
  #lastSign = '';
  /** Counted in looks, so that time for which the machine or the process slept does not count. */
  #silence = 0;
  #leastMemory = Infinity;

  constructor({ runTimeout, runMemory }: Limits) {
    const share = Math.round((getHeapStatistics().heap_size_limit / MEGABYTE) * DEFAULT_SHARE);
    this.#timeout = runTimeout;
    this.#memory = runMemory ?? Math.max(share, LEAST_DEFAULT_MEMORY);
  }

  /** Whether a run is under way. Until then the thread is starting, or loading the scenario. */
  get hasBegun(): boolean {
    return this.pulse[BEATS] > 0;
  }

  /** What was piling up when the run last said, as a sentence and a space; or nothing. */
  get suspect(): string {
    const bytes = Buffer.from(this.pulse.buffer, SUSPECT_AT);
    const text = bytes.toString('utf8', 0, bytes.indexOf(0));
    return text && `${text} `;
  }

  /** Why the run must stop for its time, if it must. */
  checkTime(): string | undefined {
    const timeout = this.#timeout;
    const sign = `${this.pulse[BEATS]} ${timeout === undefined ? this.pulse[POSITION] : ''}`;
    this.#silence = sign === this.#lastSign ? this.#silence + LOOK_EVERY : 0;
    this.#lastSign = sign;
    if (this.#silence < (timeout ?? DEFAULT_PATIENCE)) return undefined;
    const problem = timeout === undefined ? 'showed no progress for' : 'did not end within';
    return (
      `The run ${problem} ${(timeout ?? DEFAULT_PATIENCE) / 1000} s of real time, as happens in ` +
      `an endless loop. ${this.suspect}If it is only slow, raise --run-timeout.`
    );
  }

  /**
   * Why the run must stop for its memory, if the process has grown by the limits of `runs` runs.
   * A thread's own heap limit is not enough: it misses buffers, and V8 aborts the whole process
   * if the allocation that passes it is a large one.
   */
  checkMemory(runs: number): string | undefined {
    const megabytes = process.memoryUsage.rss() / MEGABYTE;
    this.#leastMemory = Math.min(this.#leastMemory, megabytes);
    if (megabytes - this.#leastMemory <= this.#memory * runs) return undefined;
    return (
      `The run took more than ${this.#memory} MB of memory. ${this.suspect}` +
      'If it needs that, raise --run-memory.'
    );
  }
}
