import { z } from 'zod';
import { InputError, quote } from '../../input';
import { isMapping } from '../document/document';
import { alternatives, list, mapping, named, oneOf, scalar, shortOr, tagged, text } from './fields';
import { logSchema } from './log-schema';
import { isFanOut, isRotation, isShortest } from './routes';
import {
  capacity,
  decimal,
  duration,
  positiveDuration,
  positiveRate,
  positiveShare,
  probability,
  rate,
  share,
  whole,
} from './values';

/** The version of the format that this release reads. */
const FORMAT_VERSION = 1;

/** The most producers and consumers that a workload may have. */
export const MAX_TASKS = 1_000_000;

/** What a full queue can do with a newcomer. */
export const WHEN_FULL = ['block', 'drop'] as const;
/** The orders in which a queue can serve. */
export const DISCIPLINES = ['fifo', 'lifo', 'priority'] as const;
/** Where an item can spend its back-off. */
export const RETRY_MODES = ['requeue', 'hold'] as const;

const time = scalar(duration);
const positiveTime = scalar(positiveDuration);
const shape = scalar(decimal(0.1, 1e6));

const version = scalar({
  parse(value) {
    if (Number(value) === FORMAT_VERSION) return FORMAT_VERSION;
    throw new InputError(`this seedloop reads version ${FORMAT_VERSION}, not ${quote(value)}.`);
  },
  jsonSchema: { const: FORMAT_VERSION },
});

const distribution = tagged('distribution', {
  constant: { value: time },
  exponential: { mean: time },
  uniform: { min: time, max: time },
  normal: { mean: time, sd: time },
  lognormal: { mean: positiveTime, sd: time },
  triangular: { min: time, mode: time, max: time },
  gamma: { mean: time, shape },
  erlang: { mean: time, stages: scalar(whole(1, 1e6)) },
  weibull: { scale: time, shape },
  pareto: { scale: positiveTime, shape },
  empirical: { values: list(time) },
});

const percentile = positiveTime.optional();
const percentiles = mapping({ p50: percentile, p90: percentile, p95: percentile, p99: percentile });

const delay = alternatives([time, distribution, percentiles], (input) => {
  if (!input || typeof input !== 'object') return time;
  const hasPercentile = Object.keys(input).some((key) => /^p\d/i.test(key));
  return hasPercentile && !('distribution' in input) ? percentiles : distribution;
});

const shares = named(scalar(share));
const shortest = mapping({
  shortest: list(text).describe('To the queue with the fewest waiting or in service.'),
});
const rotation = mapping({ rotate: list(text).describe('To each queue in turn.') });

function formOfRoute(input: unknown): z.ZodType {
  if (isShortest(input)) return shortest;
  if (isRotation(input)) return rotation;
  if (isMapping(input) && Object.values(input).some(Array.isArray)) return unknownList;
  return input && typeof input === 'object' ? shares : text;
}

const fanOut = mapping({
  all: list(text).describe('A copy goes to each of these queues.'),
  then: alternatives([text, shares, shortest, rotation], (input): z.ZodType =>
    isFanOut(input) ? nestedFanOut : formOfRoute(input),
  )
    .default('done')
    .describe('Where the item goes when all its copies are done.'),
});
/** These two only word an error. */
const unknownList = mapping({ shortest: z.any(), rotate: z.any(), all: z.any(), then: z.any() })
  .partial()
  .refine(() => false, {
    message: 'a list goes under shortest, rotate or all.',
    when: ({ issues }) => issues.length === 0,
  });
const nestedFanOut = z.never('this cannot make copies too. Send the item to a stage that does.');

const route = alternatives([text, shares, shortest, rotation, fanOut], (input) =>
  isFanOut(input) ? fanOut : formOfRoute(input),
);

const callerRetry = mapping({
  attempts: scalar(whole(1, 1e6)).describe('The most tries of one item, the first included.'),
  backoff: time.default(0).describe('The pause before the first retry.'),
  factor: scalar(decimal(1, 1000)).default(2).describe('Each pause is this many times the last.'),
  maxBackoff: time.default(3_600_000).describe('The longest pause.'),
  jitter: scalar(probability)
    .default(0)
    .describe('Up to this share is cut from a pause, at random.'),
});

const producer = mapping({
  to: route.describe('The queue that items join, or several with their shares.'),
  rate: shortOr(scalar(rate), list(mapping({ from: time, rate: scalar(rate) })))
    .optional()
    .describe('Random (Poisson) arrivals, such as 50/s, or a list of steps over time.'),
  period: positiveTime.optional().describe('The steps of the rate repeat with this period.'),
  interval: delay.optional().describe('The pause before each item, after the last was accepted.'),
  arrivals: logSchema
    .optional()
    .describe('An arrival log to replay, or several to merge. A path is relative to this file.'),
  users: scalar(whole(0, MAX_TASKS))
    .optional()
    .describe("A closed loop: each user thinks, sends an item, and waits for that item's fate."),
  think: delay.optional().describe("A user's pause before each item."),
  count: scalar(whole(0, MAX_TASKS)).default(1).describe('How many such producers there are.'),
  items: scalar(whole(0, 1e15)).optional().describe('Each producer stops after this many.'),
  priority: scalar(whole(-1e9, 1e9)).default(0).describe('Lower goes first in a priority queue.'),
  timeout: time
    .optional()
    .describe("The caller's deadline for each try, queueing included; 0 is never."),
  retry: callerRetry.optional().describe('Sends an item again when a try runs out or is lost.'),
});

const queue = mapping({
  capacity: scalar(capacity)
    .default(0)
    .describe('Waiting places; 0 is unbounded, and none is no waiting room.'),
  whenFull: oneOf(WHEN_FULL).default('block').describe('What a full queue does.'),
  discipline: oneOf(DISCIPLINES).default('fifo').describe('Who is served next.'),
  maxWait: time.default(0).describe('An item that has waited this long expires; 0 is never.'),
  partitions: scalar(whole(1, 100_000))
    .optional()
    .describe(
      'Items fall into this many parts. Each keeps its order, with one consumer at a time.',
    ),
  skew: scalar(decimal(0, 10))
    .optional()
    .describe("The exponent of Zipf's law for the partitions; 0 is even."),
});

const retry = mapping({
  ...callerRetry.shape,
  mode: oneOf(RETRY_MODES)
    .default('requeue')
    .describe('Whether the item joins its queue again after the pause, or keeps its consumer.'),
});

const shift = mapping({ from: time, count: scalar(whole(0, MAX_TASKS)) });

const headcount = scalar(whole(0, MAX_TASKS));
const shifts = list(shift);
const consumers = alternatives([headcount, shifts], (input) =>
  [input].flat().some(isMapping) ? shifts : headcount,
);

const batch = mapping({
  size: scalar(whole(1, 1e9)).describe('The most items that one attempt serves.'),
  linger: time.default(0).describe('How long a free consumer waits for more, from the first.'),
  perItem: delay.default(0).describe('What each item adds to the service of its batch.'),
});

const rateLimit = shortOr(
  scalar(positiveRate),
  mapping({
    rate: scalar(positiveRate),
    burst: scalar(whole(1, 1e9)).default(1).describe('How many attempts may start together.'),
  }),
);

const autoscale = mapping({
  min: scalar(whole(0, MAX_TASKS)).default(1).describe('The fewest consumers.'),
  max: scalar(whole(1, MAX_TASKS)).describe('The most consumers.'),
  utilization: scalar(positiveShare).optional().describe('The share of them to keep busy.'),
  backlog: scalar(decimal(0.001, 1e15)).optional().describe('Waiting items for each consumer.'),
  every: positiveTime.default(15_000).describe('How often it looks.'),
  startup: time.default(0).describe('How long a new consumer takes to be ready.'),
  cooldown: time.default(0).describe('The least time from any change to a scaling down.'),
});

const stage = mapping({
  from: text.describe('The queue that this stage serves.'),
  consumers: consumers
    .default(1)
    .describe('How many work side by side, or a list of shifts over time.'),
  period: positiveTime.optional().describe('The shifts repeat with this period.'),
  autoscale: autoscale.optional().describe('Changes the number of consumers to meet a target.'),
  batch: batch.optional().describe('Serves several items in one attempt.'),
  uses: shortOr(text, list(text))
    .optional()
    .describe('An attempt holds one of each of these pools, taken all at once.'),
  rateLimit: rateLimit.optional().describe('Attempts start no faster than this, such as 50/s.'),
  service: delay.optional().describe('How long one attempt takes: fixed, or a distribution.'),
  timeout: time.default(0).describe('An attempt that takes longer fails then; 0 is never.'),
  failureRate: scalar(probability).default(0).describe('The chance that an attempt fails.'),
  retry: retry.optional().describe('Tries a failed item again.'),
  to: route
    .default('done')
    .describe('Where served items go: a queue, done, or several with shares.'),
  onFailure: text.optional().describe('A queue for the items whose last attempt has failed.'),
}).meta({
  if: { type: 'object', properties: { consumers: { const: 0 } }, required: ['consumers'] },
  then: { type: 'object', required: ['autoscale'] },
});

/** The form of a workload file. What it gives back fits it too, and reads the same again. */
export const workloadSchema = mapping({
  $schema: text.optional().describe('Where an editor finds this schema.'),
  version: version.describe('The version of the format.'),
  name: text.optional().describe("The scenario's name; by default, the file's."),
  description: text.nullish(),
  encoding: text.optional().describe('The code page of this file, if it is not Unicode.'),
  duration: positiveTime.optional().describe('Producers stop at this time; then the queues drain.'),
  load: scalar(decimal(0.001, 1e6))
    .default(1)
    .describe('Makes all traffic this many times as fast.'),
  pools: named(scalar(whole(1, 1e9)))
    .optional()
    .describe('Things that stages share, with how many there are of each.'),
  producers: named(producer).describe('Where items come from.'),
  queues: named(queue.nullable().transform((value) => value ?? queue.parse({}))).describe(
    'Where items wait.',
  ),
  stages: named(stage).describe('The consumers that serve items.'),
}).meta({ title: 'seedloop workload' });

/** A workload with its defaults filled in: durations in milliseconds, rates per second. */
export type Workload = z.output<typeof workloadSchema>;
/** A source of items. */
export type ProducerSpec = z.output<typeof producer>;
/** A place where items wait. */
export type QueueSpec = z.output<typeof queue>;
/** A group of like consumers. */
export type StageSpec = z.output<typeof stage>;
/** How a stage tries again. */
export type RetrySpec = z.output<typeof retry>;
/** A fixed time, or a distribution of times. */
export type Delay = z.output<typeof delay>;
/** How many consumers a stage has from some time on. */
export type Shift = z.output<typeof shift>;
/** How a stage gathers items. */
export type BatchSpec = z.output<typeof batch>;
/** How a stage changes its number of consumers. */
export type AutoscaleSpec = z.output<typeof autoscale>;
/** A route that makes copies. */
export type FanOut = z.output<typeof fanOut>;
/** One destination, several with their shares, or a list with a way to use it. */
export type Route = z.output<typeof route>;
