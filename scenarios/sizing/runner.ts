// Makes the runs that a search asks for, a few at a time, in this thread or in one lasting pool.
import { availableParallelism } from 'node:os';
import type { Params, Scenario } from '../definition';
import type { Experiment } from '../experiments';
import { isModule } from '../loading';
import {
  asksForThreads,
  dispatch,
  inThisThread,
  Ledger,
  openThreads,
  type Entry,
  type Executor,
  type FailedRun,
  type Limits,
  type Measured,
  type Subject,
  type Threads,
} from '../sweep/tools';

/** Real milliseconds of work after which threads are worth their start. */
const LONG = 1000;

/** Where runs are made. That changes how long they take, and never what they give. */
export interface Place extends Limits {
  /** Without it, every run is made in this thread. */
  subject?: Subject;
  workers?: number;
}

/** Keeps each run's entry, where a sweep's ledger would sum them up. */
class Entries extends Ledger {
  readonly runs: Measured[] = [];

  override add(entry: Entry): void {
    this.runs.push(entry as Measured);
    this.next++;
  }
}

/** Runs settings of one scenario. Run number n has the same seed under every setting. */
export class Runner {
  readonly #started = performance.now();
  #threads: Threads | undefined;

  constructor(
    private readonly scenario: Scenario,
    private readonly common: Pick<Experiment, 'seed' | 'shared'>,
    private readonly place: Place,
  ) {}

  /** The runs from number `from` up to `to`, or the first of them to fail. */
  async run(
    params: Params,
    { from, to }: { from: number; to: number },
    onProgress: (runs: number) => void,
  ): Promise<Measured[] | FailedRun> {
    const experiment = { ...this.common, replications: to, varied: [], settings: [params] };
    const ledger = new Entries(this.scenario.name, { experiment });
    ledger.next = from;
    const { runTimeout, runMemory } = this.place;
    const { signal } = new AbortController();
    await dispatch(ledger, (await this.#inThreads()) ?? inThisThread(this.scenario, signal), {
      limits: { runTimeout, runMemory },
      signal,
      isTimeUp: () => false,
      onProgress: (runs) => onProgress(from + Math.floor(runs)),
    });
    return ledger.failure ?? ledger.runs;
  }

  async close(): Promise<void> {
    await this.#threads?.close();
  }

  /** The pool, if it is wanted by now. Closing this view of it ends only the runs still going. */
  async #inThreads(): Promise<Executor | undefined> {
    const { subject, workers } = this.place;
    if (subject === undefined) return undefined;
    const most = workers ?? availableParallelism();
    const isLong = performance.now() - this.#started > LONG;
    // A user's own code always gets a thread: only there can it be stopped if it spins.
    const isNeeded = isModule(subject.ref) || asksForThreads(this.place);
    if (!isNeeded && !(isLong && most > 1 && subject.pipe === undefined)) return undefined;

    const capacity = isLong || workers !== undefined ? most : 1;
    const threads = (this.#threads ??= await openThreads(subject, capacity, most));
    threads.capacity = capacity;
    const leave = new AbortController();
    return {
      capacity,
      batchTime: threads.batchTime,
      run: (batch, onProgress) => threads.run(batch, onProgress, leave.signal),
      close: async () => leave.abort(),
    };
  }
}
