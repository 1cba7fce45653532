// Everything here is plain data, which comes through JSON unchanged.
import type { Seed } from '../../engine/random';
import type { HistogramBin, Interval, SeriesPoint } from '../../primitives';
import type { Params } from '../definition';
import type { Tail } from '../figures';
import type { Flow } from '../flow';

/** What became of one watched queue. */
export interface QueueResult {
  name: string;
  /** In how many runs it was still growing at the end: for a single run, 0 or 1. */
  growing: number;
  /** Its length over time. This and what follows come with `details`, from the first run. */
  series?: SeriesPoint[];
  /** How long its items waited. */
  waits?: HistogramBin[];
  /** The share of the time, 0 to 1, for which whatever serves it was busy. */
  utilization?: number;
  /** The same share, of the time that traffic ran. */
  activeUtilization?: number;
}

/** One run of a scenario. */
export interface RunResult {
  scenario: string;
  seed: Seed;
  params: Params;
  /** The virtual time at the end. */
  time: number;
  fingerprint: string;
  /** Flat, and always finite. One for which nothing was observed is absent. */
  metrics: Record<string, number>;
  queues: QueueResult[];
  /** Reasons to distrust the figures, in plain sentences. */
  warnings: string[];
  /** @internal With `details`, from the first run of a scenario that has one. */
  flow?: Flow;
  /** @internal In one of several replications: each distribution's tail, by name. */
  tails?: Record<string, Tail>;
}

/** Runs with the same parameters and consecutive seeds, from `seed` on. */
export interface Summary extends Omit<RunResult, 'metrics'> {
  replications: number;
  /** The mean of the runs' times. */
  time: number;
  /** Sums up the fingerprints of all the runs, in order. */
  fingerprint: string;
  /** Each with its 95% interval. */
  metrics: Record<string, Interval>;
  /**
   * In a comparison: each metric less its value under the setting before this one. The runs are
   * paired by seed, so this interval is narrower than the two metrics' own would suggest.
   */
  change?: Record<string, Interval>;
}

/** The same seeds, run under each of several settings. */
export interface Comparison<Result = RunResult | Summary> {
  scenario: string;
  seed: Seed;
  /** The names of the parameters that differ. */
  varied: string[];
  /** One for each setting. The last of `varied` changes fastest. */
  results: Result[];
}

/** What `seedloop run` gives: plain, with `--replications`, or with `--vary`. */
export type Results = RunResult | Summary | Comparison;

/** The result of each setting, of which there is one unless this is a comparison. */
export function resultsBySetting(results: Results): (RunResult | Summary)[] {
  return 'varied' in results ? results.results : [results];
}

/** The names of the parameters that differ, of which there are none unless this is a comparison. */
export function variedIn(results: Results): string[] {
  return 'varied' in results ? results.varied : [];
}

/** The results with these warnings ahead of each setting's own. */
export function withWarnings(results: Results, warnings: readonly string[] = []): Results {
  const add = <Result extends RunResult | Summary>(result: Result): Result => ({
    ...result,
    warnings: [...warnings, ...result.warnings],
  });
  return 'varied' in results ? { ...results, results: results.results.map(add) } : add(results);
}
