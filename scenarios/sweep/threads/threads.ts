import { dirname, join } from 'node:path';
import Piscina from 'piscina';
import { printable } from '../../../engine/base/text';
import { InputError } from '../../input';
import type { Executor, Timed } from '../work/dispatch';
import { stoppedRun } from '../work/failure';
import type { ThreadData } from '../work/subject';
import type { Batch } from '../work/work';
import { Guard, LOOK_EVERY, POSITION } from './guard';

/** A thread needs compiled code, also when this file runs from its source. */
const ENTRY = join(
  dirname(require.resolve('seedloop/package.json')),
  'dist/scenarios/sweep/threads/thread.js',
);

/** The process grew too much while several batches ran, so which of them is to blame is unknown. */
const CROWDED = Symbol('crowded');

type OnPosition = (position: number) => void;

/** Why a run took its thread down with it. */
function describeDeath({ code, message }: NodeJS.ErrnoException): string {
  return code === 'ERR_WORKER_OUT_OF_MEMORY'
    ? "The run exhausted its thread's memory (Node's --max-old-space-size)."
    : `The run ended its thread: ${printable(String(message))}.`;
}

/** Runs batches in threads, and turns a run that spins or hoards memory into a failure. */
export class Threads implements Executor {
  readonly batchTime = 200;
  readonly #pool: Piscina;
  readonly #busy = new Set<Promise<unknown>>();
  /** Settles when no batch is running alone, or waiting to. */
  #alone: Promise<unknown> = Promise.resolve();
  /** How many runs' limits of memory the batches may use together before they are told apart. */
  #crowd = 1;

  /** `capacity` threads start now. It may be raised later, up to `most`. */
  constructor(
    workerData: ThreadData,
    public capacity: number,
    most = capacity,
  ) {
    this.#pool = new Piscina({
      filename: ENTRY,
      name: 'run',
      workerData,
      minThreads: capacity,
      maxThreads: most,
      idleTimeout: Infinity,
      // An idle thread must go on turning its event loop, or what it has printed is held back.
      atomics: 'disabled',
      recordTiming: false,
    });
    // A thread that dies between batches costs no run, and the pool replaces it.
    this.#pool.on('error', () => {});
  }

  /** Aborting `signal` ends the batch's thread, and rejects. */
  async run(batch: Batch, onProgress: OnPosition, signal?: AbortSignal): Promise<Timed> {
    for (let seen; seen !== this.#alone;) await (seen = this.#alone);
    const attempt = this.#attempt(batch, onProgress, signal);
    this.#busy.add(attempt);
    const outcome = await attempt.finally(() => this.#busy.delete(attempt));
    if (outcome !== CROWDED) return outcome;

    const retry = Promise.allSettled([this.#alone, ...this.#busy]).then(
      () => this.#attempt(batch, onProgress, signal) as Promise<Timed>,
    );
    this.#alone = Promise.allSettled([retry]);
    const verdict = await retry;
    if ('entries' in verdict) this.#crowd = Math.min(this.#crowd + 1, this.capacity);
    return verdict;
  }

  async close(): Promise<void> {
    // Forced, so that it also refuses the batches that still wait for their turn here.
    void this.#pool.close({ force: true }).catch(() => {});
    await this.#pool.destroy();
  }

  async #attempt(
    batch: Batch,
    onProgress: OnPosition,
    signal?: AbortSignal,
  ): Promise<Timed | typeof CROWDED> {
    signal?.throwIfAborted();
    const guard = new Guard(batch.limits);
    const { pulse } = guard;
    const stop = new AbortController();
    let hadCompany = false;
    const watch = setInterval(() => {
      if (signal?.aborted) return stop.abort();
      if (!guard.hasBegun) return;
      hadCompany ||= this.#busy.size > 1;
      onProgress(pulse[POSITION]);
      const hoarding = guard.checkMemory(hadCompany ? this.#crowd : 1);
      const verdict = (hoarding && hadCompany ? CROWDED : hoarding) ?? guard.checkTime();
      if (verdict !== undefined) stop.abort(verdict);
    }, LOOK_EVERY);
    try {
      return await this.#pool.run({ batch, pulse }, { signal: stop.signal });
    } catch (error) {
      signal?.throwIfAborted();
      const verdict: string | typeof CROWDED | undefined = stop.signal.reason;
      if (verdict === CROWDED) return verdict;
      if (verdict === undefined && !guard.hasBegun) {
        throw new InputError(`A thread could not start. ${(error as Error).message}`);
      }
      const reason = verdict ?? `${describeDeath(error as Error)} ${guard.suspect}`.trimEnd();
      return { failure: stoppedRun(batch, Math.floor(pulse[POSITION]), reason), took: 0 };
    } finally {
      clearInterval(watch);
    }
  }
}
