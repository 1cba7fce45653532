import { Totals, Variety } from '../../../engine/explore/tools';
import { Fold, runAt } from '../../experiments';
import { Spool } from '../../input';
import type { Results, RunResult } from '../../running';
import {
  rangeOf,
  WHOLE,
  type Entry,
  type FailedRun,
  type Measured,
  type Passed,
  type Range,
  type Shard,
  type Work,
} from './work';

/** How many runs an entry stands for. */
export function runsIn(entry: Entry): number {
  return 'runs' in entry ? entry.runs : 1;
}

/**
 * What a sweep, or a shard of one, has found so far. Entries are added in the order of their runs,
 * wherever they were made, so every sum is rounded just as one thread would round it.
 */
export class Ledger {
  readonly range: Range;
  /** The number of the first run that is not yet in. */
  next: number;
  /** The lowest failing run, once every run before it is known to pass. */
  failure: FailedRun | undefined;
  /** Of a search's runs. It is unknown once an entry has come without its own. */
  variety: Variety | undefined = new Variety();
  readonly #totals = new Totals();
  readonly #warnings = new Set<string>();
  #strategy = '';
  readonly #fold: Fold | undefined;
  readonly #spool: Spool | undefined;
  /** The runs of the replication in hand. They are folded together, so that settings stay level. */
  readonly #round: RunResult[] = [];

  /** Only a ledger that is `storable` can give its `lines`. */
  constructor(
    readonly scenario: string,
    readonly work: Work,
    readonly shard: Shard = WHOLE,
    storable = false,
  ) {
    this.range = rangeOf(work, shard);
    this.next = this.range.from;
    if ('search' in work) return;
    if (shard.count === 1) this.#fold = new Fold(work.experiment);
    if (storable) this.#spool = new Spool();
  }

  /** Whether no run is left to make. */
  get isComplete(): boolean {
    return this.failure !== undefined || this.next === this.range.to;
  }

  /** Takes in the entry of run number `next`. */
  add(entry: Entry): void {
    if ('runs' in entry) this.#addPassed(entry);
    else this.#addMeasured(entry);
    this.next += runsIn(entry);
  }

  /** The entries as lines of JSON, once. A search needs one line, however many runs it has made. */
  *lines(): Generator<string | Uint8Array> {
    const { sums } = this;
    if (sums.runs > 0) yield `${JSON.stringify(sums)}\n`;
    yield* this.#spool?.drain() ?? [];
  }

  /** Whether enough runs are in for `results` or `sums` to say something of the whole sweep. */
  get hasAnswer(): boolean {
    if (this.#fold === undefined) return this.shard.count === 1 && this.next > 0;
    const { settings, replications } = this.#fold.experiment;
    return this.#fold.count >= settings.length * (replications === undefined ? 1 : 2);
  }

  /** The answer so far of an experiment. */
  results(): Results {
    return (this.#fold as Fold).results();
  }

  /** The answer so far of a search. */
  get sums(): Passed {
    const { runs, steps, coverage } = this.#totals;
    const variety = this.variety?.data;
    return {
      strategy: this.#strategy,
      runs,
      steps,
      coverage,
      variety,
      warnings: [...this.#warnings],
    };
  }

  #addPassed({ strategy, runs, steps, coverage, variety, warnings }: Passed): void {
    if (variety === undefined) this.variety = undefined;
    else this.variety?.merge(variety);
    this.#strategy = strategy;
    this.#totals.add(runs, steps, Object.entries(coverage));
    for (const warning of warnings) this.#warnings.add(warning);
  }

  #addMeasured(entry: Measured): void {
    this.#spool?.write(`${JSON.stringify(entry)}\n`);
    const fold = this.#fold;
    if (fold === undefined) return;
    const { seed, params } = runAt(fold.experiment, this.next);
    this.#round.push({ scenario: this.scenario, seed, params, ...entry });
    if (this.#round.length < fold.experiment.settings.length) return;
    for (const run of this.#round.splice(0)) fold.add(run);
  }
}
