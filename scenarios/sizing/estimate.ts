// Estimates a metric from replications, in a way that bears being looked at again as they grow.
import { exp, log } from '../../engine/random';
import { Tally, type Interval } from '../../primitives';
import { studentT } from '../../primitives/statistics/interval';
import { TAIL_FRACTIONS, type Tail } from '../figures';

const { max, min, sqrt } = Math;

/**
 * Each look at a plain 95% interval is another chance to be wrong. This much wider, one side of it
 * is wrong 0.4 times in 100, so that a setting's seven looks stay under 3.
 */
const WIDENING = 1.35;
/**
 * Runs that lack the rare bad one have a low mean and a narrow spread too. The Cornish-Fisher term
 * for that is the skewness times (2z^2 + 1) / 6 over the root of the count, and here z is 2.65.
 */
const PER_SKEW = 2.5;

/** The mean of one value from each of at least two runs. */
export function meanOf(values: number[]): Interval {
  const tally = new Tally();
  for (const value of values) tally.add(value);
  const { mean, variance, count } = tally;
  if (variance === 0) return { mean, low: mean, high: mean };
  const scores = values.map((value) => (value - mean) / sqrt(variance));
  const skewness = scores.reduce((sum, score) => sum + score * score * score, 0) / count;
  const margin = (skew: number): number =>
    (WIDENING * studentT(count - 1) + (PER_SKEW * max(0, skew)) / sqrt(count)) *
    sqrt(variance / count);
  return { mean, low: mean - margin(-skewness), high: mean + margin(skewness) };
}

/** The share of a run's observations above `x`. Between two quantiles it falls exponentially. */
function shareAbove({ values }: Tail, x: number): number {
  const next = values.findIndex((value) => value > x);
  if (next < 0) return 0;
  // The outline begins at the median.
  if (next === 0) return x > 0 ? 1 - (0.5 * x) / values[0] : 1;
  const [from, to] = [1 - TAIL_FRACTIONS[next - 1], 1 - TAIL_FRACTIONS[next]];
  const part = (x - values[next - 1]) / (values[next] - values[next - 1]);
  return to === 0 ? from * (1 - part) : from * exp(part * log(to / from));
}

/**
 * A percentile of all the runs' observations together. The mean of each run's own is too low,
 * because most short runs meet none of the rare, long pile-ups. The interval is Woodruff's (1952):
 * that of the share of observations above the estimate, read back through the distribution.
 */
export function pooledQuantile(tails: Tail[], fraction: number): Interval {
  const total = tails.reduce((sum, { count }) => sum + count, 0);
  const pooledAbove = (x: number): number =>
    tails.reduce((sum, tail) => sum + tail.count * shareAbove(tail, x), 0) / total;
  const knots = tails.flatMap(({ values }) => values).sort((a, b) => a - b);

  function valueWithAbove(share: number): number {
    // A little over, so that a tie goes to the lower value, as it does within a run.
    const isPast = (x: number): boolean => pooledAbove(x) <= max(0, share) * (1 + 1e-9);
    let [low, high] = [knots[0], knots[knots.length - 1]];
    if (isPast(low)) return low;
    for (let halvings = 0; halvings < 60; halvings++) {
      const middle = (low + high) / 2;
      if (isPast(middle)) high = middle;
      else low = middle;
    }
    return knots.find((knot) => knot >= low && knot <= high) ?? high;
  }

  const share = 1 - fraction;
  const mean = valueWithAbove(share);
  const seen = pooledAbove(mean);
  const residuals = tails.map((tail) => tail.count * (shareAbove(tail, mean) - seen));
  const { low, high } = meanOf(residuals);
  const perRun = total / tails.length;
  return {
    mean,
    low: min(mean, valueWithAbove(share - low / perRun)),
    high: max(mean, valueWithAbove(share - high / perRun)),
  };
}
