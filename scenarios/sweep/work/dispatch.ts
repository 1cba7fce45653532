// Hands a sweep's runs to an executor in batches, and enters their outcomes in order.
import { slotOf } from '../../../engine/explore/tools';
import type { Ledger } from './ledger';
import type { Batch, Limits, Outcome, Work } from './work';

/** Somewhere to make runs: this thread, a pool of threads, or the workers on a Redis. */
export interface Executor {
  /** How many batches it can use at once. This may change. */
  readonly capacity: number;
  /** The real milliseconds that a batch should take for its overhead not to matter. */
  readonly batchTime: number;
  /** It rejects only if the executor itself is broken. `onProgress` is as in `runBatch`. */
  run(batch: Batch, onProgress: (position: number) => void): Promise<Timed>;
  /** Drops whatever is still running. */
  close(): Promise<void>;
}

/** An outcome, and the real milliseconds that its runs took, without any wait for a worker. */
export type Timed = Outcome & { took: number };

/** How a dispatch is bounded and watched. */
interface DispatchOptions {
  limits: Limits;
  /** Makes it return at once. The ledger keeps all that is in order. */
  signal: AbortSignal;
  /** Once this is true no new batch starts. */
  isTimeUp(): boolean;
  /** From the first run on, hears how many are done, with the shares of those under way. */
  onProgress(runs: number): void;
}

const TICK = 100;
const MAX_GROWTH = 4;
/** An experiment's batch returns an entry for each run, so its size bounds the memory in use. */
const MAX_ENTRIES = 1000;
/** How many finished batches for each worker may wait for an earlier one that is slow or lost. */
const MAX_WAITING = 64;
/** A batch of a search that starts at a multiple of these needs few or no measuring runs. */
const ALIGNMENTS = [40, 10];

/** Where a batch of about `size` runs should end. */
function endOfBatch(work: Work, from: number, size: number): number {
  if ('experiment' in work) return from + Math.min(size, MAX_ENTRIES);
  const ends = ALIGNMENTS.map((step) => from + size - slotOf(work.search.seed + from + size, step));
  return ends.find((end) => end > from) ?? from + size;
}

class Dispatch {
  /** The first run that has not been handed out. */
  #next: number;
  /** No run from here on is needed: the range ends, or an earlier run has failed. */
  #end: number;
  #size = 1;
  #finishedRuns = 0;
  #hasBegun = false;
  #broken: { error: unknown } | undefined;
  #wake = (): void => {};
  /** How many runs each batch under way has done, by its first run. */
  readonly #running = new Map<number, number>();
  /** Outcomes that wait for their turn, by their first run. */
  readonly #waiting = new Map<number, Outcome>();

  constructor(
    private readonly ledger: Ledger,
    private readonly executor: Executor,
    private readonly options: DispatchOptions,
  ) {
    this.#next = ledger.next;
    this.#end = ledger.range.to;
  }

  async run(): Promise<void> {
    const ticker = setInterval(() => this.#wake(), TICK);
    try {
      while (!this.ledger.isComplete && !this.options.signal.aborted) {
        if (this.#broken) throw this.#broken.error;
        while (this.#mayStart()) void this.#start();
        if (this.#running.size === 0) return;
        await new Promise<void>((wake) => (this.#wake = wake));
        this.#report();
      }
    } finally {
      clearInterval(ticker);
    }
  }

  #mayStart(): boolean {
    const { capacity } = this.executor;
    const hasRoom = this.#running.size < capacity && this.#waiting.size < capacity * MAX_WAITING;
    if (!hasRoom || this.#next >= this.#end || this.options.signal.aborted) return false;
    // However short the time, one run is made: no runs is never a pass.
    return this.#next === this.ledger.range.from || !this.options.isTimeUp();
  }

  async #start(): Promise<void> {
    const { executor, ledger, options } = this;
    const from = this.#next;
    // Batches shrink toward the end, so that all the workers finish together.
    const share = Math.ceil((this.#end - from) / (2 * executor.capacity - 1));
    const to = (this.#next = endOfBatch(ledger.work, from, Math.min(this.#size, share)));
    const batch = { work: ledger.work, from, to, limits: options.limits };
    this.#running.set(from, 0);
    try {
      const outcome = await executor.run(batch, (position) => {
        this.#hasBegun = true;
        this.#running.set(from, position - from);
        this.#report();
      });
      if (!options.signal.aborted) this.#finish(batch, outcome);
    } catch (error) {
      this.#broken ??= { error };
    }
    this.#running.delete(from);
    this.#wake();
  }

  #finish({ from, to }: Batch, outcome: Timed): void {
    if ('failure' in outcome) this.#end = Math.min(this.#end, from);
    else this.#finishedRuns += to - from;
    const growth = Math.min(this.executor.batchTime / outcome.took, MAX_GROWTH);
    this.#size = Math.max(1, Math.floor((to - from) * growth));

    const { ledger } = this;
    this.#waiting.set(from, outcome);
    for (let due; (due = this.#waiting.get(ledger.next)) !== undefined;) {
      this.#waiting.delete(ledger.next);
      if ('failure' in due) ledger.failure = due.failure;
      else for (const entry of due.entries) ledger.add(entry);
    }
  }

  #report(): void {
    let runs = this.#finishedRuns;
    if (runs === 0 && !this.#hasBegun) return;
    for (const done of this.#running.values()) runs += done;
    this.options.onProgress(runs);
  }
}

/** Fills `ledger` until it is complete, time is up or the signal comes. Then closes `executor`. */
export async function dispatch(
  ledger: Ledger,
  executor: Executor,
  options: DispatchOptions,
): Promise<void> {
  try {
    await new Dispatch(ledger, executor, options).run();
  } finally {
    await executor.close();
  }
}
