// The one description of a sweep. It is plain data, so it means the same in a thread, in a file and
// on another machine. Its runs are numbered from 0, and each depends on its number alone.
import type { ExploreOptions, StrategyName } from '../../../engine/explore';
import type { VarietyData } from '../../../engine/explore/tools';
import type { FailureDetails } from '../../../engine/loop/tools';
import type { Seed } from '../../../engine/random';
import type { Params } from '../../definition';
import { countRuns, runAt, type Experiment } from '../../experiments';
import type { RunResult } from '../../running';

/** The options of `explore` that decide what a run does and how its failure is told. */
export const SEARCH_SETTINGS = [
  'strategy',
  'shrink',
  'checkDeterminism',
  'lateness',
  'drift',
  'keepAlive',
  'maxTime',
  'maxSteps',
] as const;

export type SearchSetting = (typeof SEARCH_SETTINGS)[number];

/** Their values, in a search that can be split. */
export interface SearchSettings extends Pick<ExploreOptions, SearchSetting> {
  strategy?: Exclude<StrategyName, 'exhaustive'>;
}

/** A search for a failing run among the seeds `seed` to `seed + runs - 1`. */
export interface SearchPlan {
  seed: number;
  runs: number;
  params: Params;
  settings: SearchSettings;
}

/** The runs of a search that only its budget ends: more than could ever be made. */
export const ENDLESS = 10 ** 15;

/** What `seedloop run` or `seedloop explore` has to do. */
export type Work = { experiment: Experiment } | { search: SearchPlan };

/** The runs from `from` up to, but not including, `to`. */
export interface Range {
  from: number;
  to: number;
}

/** What one run may take before it is stopped. */
export interface Limits {
  /** Real milliseconds. By default a run is stopped after a minute with no progress. */
  runTimeout?: number;
  /** Megabytes. By default, a third of Node's heap limit. */
  runMemory?: number;
}

/** The runs that a worker is given at one time. */
export interface Batch extends Range {
  work: Work;
  limits: Limits;
}

/** What a run of an experiment measured. The rest of its result follows from its number. */
export type Measured = Omit<RunResult, 'scenario' | 'seed' | 'params'>;

/** The sums over some runs of a search that passed. They are whole, so their order is free. */
export interface Passed {
  strategy: string;
  runs: number;
  steps: number;
  coverage: Record<string, number>;
  /** Absent from files that were written before different runs were counted. */
  variety?: VarietyData;
  warnings: string[];
}

/** What is kept of one run of an experiment, or of several of a search. */
export type Entry = Measured | Passed;

/** An error as plain data. */
export interface Thrown {
  name: string;
  message: string;
  stack?: string;
}

/** The error that ended a run, and with it the sweep. */
export interface FailedRun extends Thrown {
  /** The run's number. */
  run: number;
  /** Present if it was a `SimulationError`. */
  details?: Omit<FailureDetails, 'cause'>;
  cause?: Thrown;
  /** Present if the run was ended from outside, under these limits. It is safe only in a thread. */
  stoppedBy?: Limits;
}

/** How a batch went: all its entries in order, or its first failure. */
export type Outcome = { entries: Entry[] } | { failure: FailedRun };

/** One of `count` parts of a sweep. `index` starts at 1. */
export interface Shard {
  index: number;
  count: number;
}

/** The only shard of a sweep that is not split. */
export const WHOLE: Shard = { index: 1, count: 1 };

/** The most shards that a sweep may have. */
export const MAX_SHARDS = 1000;

/** The runs of a shard. Shards differ in size by one run at most. */
export function rangeOf(work: Work, { index, count }: Shard): Range {
  const runs = 'search' in work ? work.search.runs : countRuns(work.experiment);
  const spare = runs % count;
  const edge = (shards: number): number =>
    shards * ((runs - spare) / count) + Math.min(shards, spare);
  return { from: edge(index - 1), to: edge(index) };
}

/** The seed of the run with this number. */
export function seedOf(work: Work, run: number): Seed {
  return 'search' in work ? work.search.seed + run : runAt(work.experiment, run).seed;
}
