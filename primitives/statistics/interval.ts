import { Tally } from './tally';

/** An estimate, with the range that holds the true value 95 times in 100. */
export interface Interval {
  mean: number;
  low: number;
  high: number;
}

// A table, because the exact form needs trigonometry, whose last digit varies with Node's version.
const STUDENT_T = [
  12.706204736, 4.30265273, 3.182446305, 2.776445105, 2.570581836, 2.446911851, 2.364624252,
  2.306004135, 2.262157163, 2.228138852, 2.20098516, 2.17881283, 2.160368656, 2.144786688,
  2.131449546, 2.119905299, 2.109815578, 2.10092204, 2.093024054, 2.085963447, 2.079613845,
  2.073873068, 2.06865761, 2.063898562, 2.059538553, 2.055529439, 2.051830516, 2.048407142,
  2.045229642, 2.042272456,
];
const NORMAL = 1.959963984540054;

/** The 97.5th percentile of Student's t with these degrees of freedom, to seven digits or more. */
export function studentT(degrees: number): number {
  if (degrees <= STUDENT_T.length) return STUDENT_T[degrees - 1];
  // The Cornish-Fisher expansion about the normal percentile, in powers of 1 / degrees.
  const square = NORMAL * NORMAL;
  const terms = [
    1,
    (square + 1) / 4,
    ((5 * square + 16) * square + 3) / 96,
    (((3 * square + 19) * square + 17) * square - 15) / 384,
    ((((79 * square + 776) * square + 1482) * square - 1920) * square - 945) / 92160,
  ];
  return NORMAL * terms.reduceRight((sum, term) => term + sum / degrees);
}

/**
 * The mean of independent results, such as one from each seed, with its Student-t 95% interval.
 * The waits within one run are not independent, and would give an interval that is far too narrow.
 *
 * One result bounds nothing, so its interval is infinite. With none, all three figures are NaN.
 */
export function confidenceInterval(results: Iterable<number> | Tally): Interval {
  const { count, mean, variance } = Symbol.iterator in results ? tallyOf(results) : results;
  const margin = count > 1 ? studentT(count - 1) * Math.sqrt(variance / count) : Infinity;
  return { mean, low: mean - margin, high: mean + margin };
}

function tallyOf(values: Iterable<number>): Tally {
  const tally = new Tally();
  for (const value of values) tally.add(value);
  return tally;
}
