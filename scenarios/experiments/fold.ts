import { Fingerprint } from '../../engine/loop/tools';
import { confidenceInterval, Tally, type Interval } from '../../primitives';
import { isOfOverload, listed, mayBeChance, PooledTails, unobservedWarning } from '../figures';
import type { QueueResult, Results, RunResult, Summary } from '../running';
import type { Experiment } from './experiment';

/** What happens in a smaller share of the runs than this is put down to chance. */
const NOTABLE_SHARE = 0.1;

const statisticOf = (metric: string): string => metric.slice(0, metric.lastIndexOf('.'));

/** A tally for each name that has been seen. */
class Tallies extends Map<string, Tally> {
  observe(name: string, value: number): void {
    const tally = this.get(name) ?? new Tally();
    this.set(name, tally);
    tally.add(value);
  }

  /** Leaves out these names, and any seen only once, whose interval would be infinite. */
  intervals(leftOut: (name: string) => boolean): Record<string, Interval> {
    const bounded = [...this].filter(([name, tally]) => tally.count > 1 && !leftOut(name));
    return Object.fromEntries(bounded.map(([name, tally]) => [name, confidenceInterval(tally)]));
  }
}

/** Sums up the runs of one setting. */
class Replications {
  readonly #time = new Tally();
  readonly #fingerprint = new Fingerprint();
  readonly #metrics = new Tallies();
  readonly #changes = new Tallies();
  readonly #queues = new Map<string, QueueResult>();
  /** Each with the number of runs that gave it. */
  readonly #warnings = new Map<string, number>();
  readonly #tails = new PooledTails();

  constructor(readonly first: RunResult) {}

  /** `before` is the run with the same seed under the setting before this one. */
  add(run: RunResult, before: RunResult | undefined): void {
    this.#time.add(run.time);
    for (const half of [run.fingerprint.slice(0, 8), run.fingerprint.slice(8)]) {
      this.#fingerprint.add(parseInt(half, 16) | 0, run.time);
    }
    for (const [name, value] of Object.entries(run.metrics)) {
      this.#metrics.observe(name, value);
      if (before !== undefined && Object.hasOwn(before.metrics, name)) {
        this.#changes.observe(name, value - before.metrics[name]);
      }
    }
    for (const queue of run.queues) {
      const seen = this.#queues.get(queue.name);
      if (seen === undefined) this.#queues.set(queue.name, { ...queue });
      else seen.growing += queue.growing;
    }
    for (const warning of new Set(run.warnings)) {
      this.#warnings.set(warning, (this.#warnings.get(warning) ?? 0) + 1);
    }
    if (run.tails !== undefined) this.#tails.add(run.tails);
  }

  /** In how many runs the statistic behind a metric had no observations. */
  #runsWithout(metric: string): number {
    return this.#warnings.get(unobservedWarning(statisticOf(metric))) ?? 0;
  }

  /** The mean of the luckier runs alone would flatter a setting, and could win a comparison. */
  readonly #isUnobserved = (metric: string): boolean =>
    this.#runsWithout(metric) >= this.#time.count * NOTABLE_SHARE;

  #warningsOfRuns(): string[] {
    const runs = this.#time.count;
    const names = [...this.#metrics.keys()];
    const ofSome = new Set(names.map((name) => unobservedWarning(statisticOf(name))));
    return [...this.#warnings].flatMap(([warning, count]) => {
      if (!mayBeChance(warning) && !ofSome.has(warning)) return warning;
      return count < runs * NOTABLE_SHARE ? [] : `In ${count} of ${runs} runs, ${warning}`;
    });
  }

  #warningsOfGaps(): string[] {
    const runs = this.#time.count;
    const namesByCount = new Map<number, string[]>();
    for (const [name, { count }] of this.#metrics) {
      if (count === runs || this.#isUnobserved(name)) continue;
      if (!namesByCount.has(count)) namesByCount.set(count, []);
      namesByCount.get(count)!.push(name);
    }
    return [...namesByCount].map(
      ([n, names]) => `Only ${n} of ${runs} runs gave ${listed(names)}.`,
    );
  }

  /** `before` is the summary of the setting before this one. */
  summary(before: Summary | undefined): Summary {
    const { scenario, seed, params, flow } = this.first;
    const runs = this.#time.count;
    const queues = Array.from(this.#queues.values(), (queue) => ({ ...queue }));
    const metrics = this.#metrics.intervals(this.#isUnobserved);
    const change = this.#changes.intervals(
      (name) => !Object.hasOwn(metrics, name) || !Object.hasOwn(before?.metrics ?? {}, name),
    );
    const warnings = [...this.#warningsOfRuns(), ...this.#warningsOfGaps()];
    // Under overload longer runs would be no cure.
    if (!warnings.some(isOfOverload)) warnings.push(...this.#tails.warnings(metrics, runs));
    return {
      scenario,
      seed,
      params,
      replications: runs,
      time: this.#time.mean,
      fingerprint: this.#fingerprint.toString(),
      metrics,
      ...(this.#changes.size > 0 ? { change } : {}),
      queues,
      warnings,
      ...(flow && { flow }),
    };
  }
}

/**
 * Sums up an experiment in memory that does not grow with its replications. Rounding depends on
 * the order, so the results must be added by their numbers, however they were made.
 */
export class Fold {
  /** How many results have been added, which is the number of the one that is due. */
  count = 0;
  readonly #settings: Replications[] = [];
  #previous: RunResult | undefined;

  constructor(readonly experiment: Experiment) {}

  add(run: RunResult): void {
    const setting = this.count++ % this.experiment.settings.length;
    this.#settings[setting] ??= new Replications(run);
    this.#settings[setting].add(run, setting > 0 ? this.#previous : undefined);
    this.#previous = run;
  }

  /** The answer so far. At least one result must have been added. */
  results(): Results {
    const { seed, varied, replications } = this.experiment;
    let before: Summary | undefined;
    const results =
      replications === undefined
        ? this.#settings.map((setting) => setting.first)
        : this.#settings.map((setting) => (before = setting.summary(before)));
    if (varied.length === 0) return results[0];
    return { scenario: results[0].scenario, seed, varied, results };
  }
}
