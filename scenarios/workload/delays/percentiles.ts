// A delay that is given by two of its percentiles.
import { log } from '../../../engine/random';

/** How many standard deviations above the mean each percentile of a normal distribution lies. */
const DEVIATIONS = {
  p50: 0,
  p90: 1.2815515655446004,
  p95: 1.6448536269514722,
  p99: 2.3263478740408408,
};

/** Some percentiles of a delay, in milliseconds. */
export type Percentiles = Partial<Record<keyof typeof DEVIATIONS, number>>;

/** Those that are given, lowest percentile first. */
export function percentilesOf(delay: Percentiles): [name: keyof Percentiles, time: number][] {
  const names = Object.keys(DEVIATIONS) as (keyof Percentiles)[];
  return names.flatMap((name) => (delay[name] === undefined ? [] : [[name, delay[name]]]));
}

/** The lognormal distribution that has these two percentiles. */
export function lognormalThrough(delay: Percentiles): { mu: number; sigma: number } {
  const [[lower, low], [upper, high]] = percentilesOf(delay);
  const sigma = log(high / low) / (DEVIATIONS[upper] - DEVIATIONS[lower]);
  return { mu: log(low) - sigma * DEVIATIONS[lower], sigma };
}
