import { isOfOverload } from '../../../scenarios/figures';
import type { Limit } from '../../../scenarios/flow';
import { quote } from '../../../scenarios/input';
import type { RunResult, Summary } from '../../../scenarios/running';
import { scaleOf, showNumber, showPercent } from '../wording/numbers';

/** From this load on, a run cannot tell a limit from one that is given more than it can take. */
const FULL = 0.98;
/** From this load on, it is to blame for the losses. */
const NEARLY_FULL = 0.9;
/** With this share of the items lost, a load says too little: it is only of what was let in. */
const NOTABLE_LOSS = 0.01;
const LOSSES = {
  dropped: 'were dropped',
  expired: 'expired',
  timedOut: 'timed out',
  failed: 'failed',
};
/** Failed items were served, so only this many cast doubt: a timeout may have cut their work short. */
const NOTABLE_FAILURE = 0.1;
/** A peak is a mean over about this share of a run, which hides real bursts if it is this long. */
const STRETCH = { share: 1 / 32, long: 120_000 };

const NOUNS = {
  stage: 'the stage',
  pool: 'the pool',
  rateLimit: 'the rate limit of',
  partition: 'the busiest partition of',
};
const ASSUMPTIONS = { fullBatches: 'full batches', mostConsumers: 'its most consumers' };

/** The limit that is nearest to full. */
export interface Bottleneck {
  limit: Limit;
  /** Such as `the pool "db"`. */
  phrase: string;
  /** How much more traffic would fill it: `none`, `20%`, or `-` if that cannot be told. */
  headroom: string;
  sentence: string;
}

function meanOf({ metrics }: RunResult | Summary, name: string | undefined): number | undefined {
  const value = name !== undefined && Object.hasOwn(metrics, name) ? metrics[name] : undefined;
  return typeof value === 'object' ? value.mean : value;
}

/** The highest that a limit's load is known to have been for any length of time. */
export const highest = ({ load, peak }: Limit): number => Math.max(load, peak?.load ?? 0);

function describeLoad(
  { kind, load, peak, metric, assumes = [] }: Limit,
  isSummary: boolean,
): string {
  const terms = assumes.map((each) => ASSUMPTIONS[each]).join(' and ');
  const state = kind === 'pool' || kind === 'rateLimit' ? 'used' : 'busy';
  const mean = terms
    ? `at ${showPercent(load)} of what it could do with ${terms}`
    : `${showPercent(load)} ${state}`;
  const source =
    isSummary && (peak !== undefined || metric === undefined) ? ' in the first run' : '';
  if (peak === undefined) return mean + source;
  const middle = (peak.from + peak.to) / 2;
  const { factor, unit } = scaleOf('ms', middle);
  const when = `around ${showNumber(middle * factor, 2)} ${unit}${source}`;
  return `${mean}${terms ? '' : ' on average'}, and ${showPercent(peak.load)} at its peak, ${when}`;
}

function describeLosses(result: RunResult | Summary): string {
  const produced = meanOf(result, 'produced') ?? Infinity;
  return Object.entries(LOSSES)
    .map(([fate, verb]) => ({ fate, share: (meanOf(result, fate) ?? 0) / produced, verb }))
    .filter(({ fate, share }) => share >= (fate === 'failed' ? NOTABLE_FAILURE : NOTABLE_LOSS))
    .map(
      ({ share, verb }, index) =>
        `${showPercent(share)} ${index === 0 ? 'of the items ' : ''}${verb}`,
    )
    .join(' and ');
}

function describeUnseen({ peak }: Limit, { time }: RunResult | Summary): string {
  const stretch = peak === undefined ? time * STRETCH.share : peak.to - peak.from;
  if (stretch < STRETCH.long) return '';
  const { factor, unit } = scaleOf('ms', stretch);
  return ` A burst much shorter than ${showNumber(stretch * factor, 2)} ${unit} could fill it and not show here.`;
}

function judge(limit: Limit, result: RunResult | Summary): [headroom: string, verdict: string] {
  const then = limit.peak === undefined ? '' : ' then';
  if (highest(limit) >= FULL)
    return ['none', `It has no headroom${limit.load < FULL ? then : ''}.`];
  if (result.warnings.some(isOfOverload)) return ['none', 'Work piles up, so it has no headroom.'];
  const losses = describeLosses(result);
  if (losses !== '' && highest(limit) >= NEARLY_FULL)
    return ['none', `It has no headroom: ${losses}.`];
  if (losses !== '') return ['-', `Its headroom cannot be told from that, since ${losses}.`];
  const caution = limit.assumes?.includes('mostConsumers')
    ? 'but far less while it is still scaling up'
    : 'and waits grow well before that';
  const more = `${showNumber(Number((100 / highest(limit) - 100).toPrecision(2)), 2)}%`;
  return [
    more,
    `Headroom: about ${more} more traffic would fill it${then}, ${caution}.${describeUnseen(limit, result)}`,
  ];
}

/** What holds a run's flow back first, if it has a flow and did any work. */
export function bottleneckOf(result: RunResult | Summary): Bottleneck | undefined {
  const [limit] = (result.flow?.limits ?? [])
    .map((each) => ({ ...each, load: meanOf(result, each.metric) ?? each.load }))
    // Of several that were full at some time, the one that was so for longest.
    .sort((a, b) => Math.min(FULL, highest(b)) - Math.min(FULL, highest(a)) || b.load - a.load);
  if (limit === undefined || highest(limit) === 0) return undefined;
  const phrase = `${NOUNS[limit.kind]} ${quote(limit.name)}`;
  const [headroom, verdict] = judge(limit, result);
  const load = describeLoad(limit, 'replications' in result);
  return { limit, phrase, headroom, sentence: `The bottleneck is ${phrase}: ${load}. ${verdict}` };
}

/** One sentence for the bottlenecks of all the settings of a comparison. */
export function bottlenecksSentence(settings: (RunResult | Summary)[]): string {
  const counts = new Map<string, number>();
  for (const { phrase } of settings.flatMap((setting) => bottleneckOf(setting) ?? [])) {
    counts.set(phrase, (counts.get(phrase) ?? 0) + 1);
  }
  if (counts.size === 0) return '';
  const places = Array.from(counts, ([phrase, count], index) => {
    if (count === settings.length) return `${phrase} in every setting`;
    return `${phrase} in ${count}${index === 0 ? ` of ${settings.length} settings` : ''}`;
  });
  return (
    `The bottleneck is ${places.join(', and ')}. ` +
    'Its headroom is how much more traffic would fill it, at its peak if it has one.'
  );
}
