// Chooses where a sweep runs. That changes how long it takes, and never what it finds.
import { availableParallelism } from 'node:os';
import { checkCount, checkPositive } from '../../engine/loop';
import type { Scenario } from '../definition';
import { isModule } from '../loading';
import { asksForThreads, type ThreadOptions } from './options';
import type { RedisOptions } from './redis/coordinator';
import type { Threads } from './threads/threads';
import { runBatch } from './work/batch';
import { dispatch, type Executor } from './work/dispatch';
import type { Ledger } from './work/ledger';
import type { Subject } from './work/subject';
import type { Limits } from './work/work';

/** The most threads that one process may be asked for. */
export const MAX_WORKERS = 1024;

/** Where and for how long to sweep. */
interface SweepOptions extends Limits {
  /** How many threads to use. By default it depends on how long the work turns out to be. */
  workers?: number;
  /** Uses the workers on a Redis in place of threads. */
  redis?: RedisOptions;
  /** Real milliseconds after which no new batch starts. */
  budget?: number;
  /** Hears what share of this call's work is done, and how many runs that is. */
  onProgress?(fraction: number, runs: number): void;
  /** Gives a signal that interrupts the sweep. It is asked for once this thread is free to hear it. */
  listen?(): AbortSignal;
}

/** Work is long if, once the code is warm, more is left than threads take to start and warm up. */
const WARM_AFTER = 250;
const LONG_REST = 750;

/** Follows a sweep's progress, and tells when it has turned out to be long. */
class Pace {
  onLong: (() => void) | undefined;
  readonly #started = performance.now();
  readonly #first: number;
  /** How long it took for the first run to begin, which says nothing of the work. */
  #startUp: number | undefined;

  constructor(
    private readonly ledger: Ledger,
    private readonly options: SweepOptions,
  ) {
    this.#first = ledger.next;
  }

  /** Fills the ledger from `executor`. */
  dispatch(executor: Executor, signal: AbortSignal): Promise<void> {
    const { ledger } = this;
    const { runTimeout, runMemory, budget = Infinity } = this.options;
    const before = ledger.next - this.#first;
    return dispatch(ledger, executor, {
      limits: { runTimeout, runMemory },
      signal,
      isTimeUp: () => performance.now() - this.#started >= budget,
      onProgress: (runs) => this.#update(before + runs),
    });
  }

  #update(runs: number): void {
    const { budget = Infinity, onProgress } = this.options;
    const elapsed = performance.now() - this.#started;
    const byRuns = runs / (this.ledger.range.to - this.#first);
    const fraction = Math.min(1, Math.max(byRuns, elapsed / budget));
    onProgress?.(fraction, Math.floor(runs));
    const worked = elapsed - (this.#startUp ??= elapsed);
    if (worked > WARM_AFTER && worked / fraction - worked > LONG_REST) this.onLong?.();
  }
}

/** Runs batches on the caller's stack, and leaves off in mid-run when `signal` comes. */
export function inThisThread(scenario: Scenario, signal: AbortSignal): Executor {
  return {
    capacity: 1,
    batchTime: 50,
    async run(batch, report) {
      const started = performance.now();
      const onProgress = (position: number): void => {
        report(position);
        signal.throwIfAborted();
      };
      const outcome = await runBatch(scenario, batch, {
        onProgress,
        onVitals: (_, position) => onProgress(position),
      });
      return { ...outcome, took: performance.now() - started };
    },
    async close() {},
  };
}

/**
 * Makes the runs that `ledger` lacks, until it is complete, the budget is spent or the sweep is
 * interrupted. A failing run is no error here: it ends up in the ledger.
 */
export async function sweep(
  subject: Subject,
  ledger: Ledger,
  options: SweepOptions,
): Promise<void> {
  const { workers, redis } = options;
  if (ledger.isComplete) return;
  const pace = new Pace(ledger, options);

  // Short work stays here. A user's own code never does: only a thread can be stopped if it spins.
  if (!isModule(subject.ref) && redis === undefined && !asksForThreads(options)) {
    const leave = new AbortController();
    if (subject.pipe === undefined) pace.onLong = () => leave.abort();
    await pace.dispatch(inThisThread(subject.scenario, leave.signal), leave.signal);
    if (!leave.signal.aborted || ledger.isComplete) return;
  }

  const signal = options.listen?.() ?? new AbortController().signal;
  if (redis !== undefined) {
    const { Coordinator } = await import('./redis/coordinator');
    return pace.dispatch(await Coordinator.open(await subject.identity(), redis), signal);
  }
  const most = Math.min(workers ?? availableParallelism(), ledger.range.to - ledger.next);
  const isKnownToBeLong = workers !== undefined || pace.onLong !== undefined;
  const threads = await openThreads(subject, isKnownToBeLong ? most : 1, most);
  pace.onLong = () => (threads.capacity = most);
  return pace.dispatch(threads, signal);
}

/** Checks a caller's options for threads, and gives them as a sweep takes them. */
export function checkThreadOptions(options: ThreadOptions): Limits & { workers?: number } {
  const { runTimeout, runMemory } = options;
  const workers = options.workers === 'auto' ? undefined : options.workers;
  if (workers !== undefined && checkCount('workers', workers, 1) > MAX_WORKERS) {
    throw new RangeError(`workers must be at most ${MAX_WORKERS}, not ${workers}`);
  }
  for (const [name, value] of Object.entries({ runTimeout, runMemory })) {
    if (value !== undefined) checkPositive(name, value);
  }
  return { workers, runTimeout, runMemory };
}

/** A pool of threads for the subject. Piscina is loaded only now. */
export async function openThreads(
  subject: Subject,
  capacity: number,
  most: number,
): Promise<Threads> {
  const { Threads } = await import('./threads/threads');
  return new Threads(await subject.threadData(), capacity, most);
}
