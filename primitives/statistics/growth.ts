import type { Series } from './series';
import { Tally } from './tally';

const { floor, round, sqrt } = Math;

const STEPS = 32;
const STEP_NUMBERS = Array.from({ length: STEPS + 1 }, (_, step) => step);
/** How many standard errors of rise count as growth, and not as chance. */
const THRESHOLD = 2.5;
/** The shares of the history, counted back from its end, in which to look: overload may start late. */
const WINDOWS = [1, 1 / 2, 1 / 4];

/**
 * Whether a level is still climbing at the time `until` of its series.
 *
 * A busy queue wanders like a random walk, so a slope fitted to its length finds trends that are
 * not there. The steps of a walk are independent, though, so this is a t-test on the steps.
 */
export function isGrowing(series: Series, until: number): boolean {
  const last = series.countUpTo(until) - 1;
  return WINDOWS.some((share) => {
    const span = floor(last * share);
    if (span < STEPS) return false;
    const indices = STEP_NUMBERS.map((step) => last - span + round((span * step) / STEPS));
    const samples = series.pointsAt(indices).map(({ mean }) => mean);
    return risesBeyondChance(samples) && !hasLevelledOff(samples);
  });
}

function risesBeyondChance(samples: number[]): boolean {
  const steps = new Tally();
  for (let i = 1; i < samples.length; i++) steps.add(samples[i] - samples[i - 1]);
  return steps.mean > THRESHOLD * sqrt(steps.variance / steps.count);
}

/** True if little of the rise came in the last third, as when a bounded queue has filled. */
function hasLevelledOff(samples: number[]): boolean {
  const end = samples[STEPS];
  return end - samples[round((STEPS * 2) / 3)] < (end - samples[0]) / 20;
}
