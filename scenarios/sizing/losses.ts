// A system that turns work away answers the rest quickly, and so meets a goal that it should not.
import type { Interval } from '../../primitives';
import type { Goal } from './goal';

const FATES = ['dropped', 'expired', 'timedOut', 'failed'];
/** From this share on, the items that were lost would have decided a p99. */
const NOTABLE_SHARE = 0.01;

/** A run, or a summary of several. */
interface Sample {
  metrics: Record<string, number | Interval | undefined>;
}

/** The sum of a metric over the samples that have it. */
export function totalOf(samples: Sample[], metric: string): number {
  return samples.reduce((sum, { metrics }) => {
    const value = metrics[metric] ?? 0;
    return sum + (typeof value === 'number' ? value : value.mean);
  }, 0);
}

/** A warning for each way in which many items were lost, and on which no goal sets a limit. */
export function lossWarnings(samples: Sample[], goals: Goal[], setting: string): string[] {
  const produced = totalOf(samples, 'produced');
  const isLimited = (fate: string): boolean =>
    goals.some(({ metric }) => [fate, 'completed', 'consumed'].includes(metric));
  return FATES.flatMap((fate) => {
    const share = totalOf(samples, fate) / produced;
    if (!(produced > 0 && share >= NOTABLE_SHARE) || isLimited(fate)) return [];
    return (
      `${setting || 'This setting'} loses ${Number((100 * share).toPrecision(2))}% of the items ` +
      `as "${fate}", and latencies leave those out. To limit that, add a goal such as '${fate}=0'.`
    );
  });
}
