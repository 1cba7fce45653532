// The shapes of what comes from a file or from Redis. Nothing in them is code or a path to load.
import { z } from 'zod';
import { STRATEGY_NAMES } from '../../../engine/explore/searching';
import { countRuns, MAX_SETTINGS, type Experiment } from '../../experiments';
import { TAIL_FRACTIONS } from '../../figures';
import { LIMIT_KINDS, type Flow } from '../../flow';
import type { Identity } from '../work/identity';
import type {
  FailedRun,
  Limits,
  Measured,
  Passed,
  SearchPlan,
  SearchSetting,
  SearchSettings,
  Work,
} from '../work/work';

/** A whole number from 0. */
export const count = z.int().min(0);
const amount = z.number().min(0);
const seed = z.union([z.number(), z.string()]);
const words = z.array(z.string());
const params = z.record(z.string(), z.union([z.number(), z.string(), z.boolean()]));
const bounds = { maxTime: amount.optional(), maxSteps: count.optional() };

const experiment = z
  .strictObject({
    seed,
    replications: count.min(2).optional(),
    varied: words,
    settings: z.array(params).min(1).max(MAX_SETTINGS),
    shared: z.strictObject({
      ...bounds,
      warmup: amount.optional(),
      details: z.boolean().optional(),
    }),
  })
  .refine((each) => Number.isSafeInteger(countRuns(each))) satisfies z.ZodType<Experiment>;

const strategies = STRATEGY_NAMES.filter((name) => name !== 'exhaustive');

const searchSettings = z.strictObject({
  ...bounds,
  strategy: z.enum(strategies).optional(),
  shrink: z.union([z.boolean(), count]).optional(),
  checkDeterminism: z.boolean().optional(),
  lateness: count.optional(),
  drift: count.optional(),
  keepAlive: z.boolean().optional(),
} satisfies { [Name in SearchSetting]: z.ZodType<SearchSettings[Name]> });

const search = z.strictObject({
  seed: z.int(),
  runs: count.min(1),
  params,
  settings: searchSettings,
}) satisfies z.ZodType<SearchPlan>;

/** A {@link Work}. */
export const work: z.ZodType<Work> = z.union([
  z.strictObject({ experiment }),
  z.strictObject({ search }),
]);

/** An {@link Identity}. */
export const identity: z.ZodType<Identity> = z.strictObject({
  engine: z.string(),
  scenario: z.string(),
  digest: z.string(),
  node: count.optional(),
  inexact: z.string().optional(),
});

/** {@link Limits}. */
export const limits: z.ZodType<Limits> = z.strictObject({
  runTimeout: amount.optional(),
  runMemory: amount.optional(),
});

const number = z.number();

const queue = z.strictObject({
  name: z.string(),
  growing: count,
  series: z.array(z.object({ time: amount, mean: number, min: number, max: number })).optional(),
  waits: z.array(z.object({ low: number, high: number, count })).optional(),
  utilization: number.optional(),
  activeUtilization: number.optional(),
});

const flow: z.ZodType<Flow> = z.strictObject({
  producers: words,
  queues: words,
  stages: z.array(
    z.strictObject({
      name: z.string(),
      from: z.string(),
      consumers: z.tuple([count, count]),
      uses: words.optional(),
    }),
  ),
  limits: z.array(
    z.strictObject({
      kind: z.enum(LIMIT_KINDS),
      name: z.string(),
      load: amount,
      metric: z.string().optional(),
      assumes: z.array(z.enum(['fullBatches', 'mostConsumers'])).optional(),
      peak: z.strictObject({ load: amount, from: amount, to: amount }).optional(),
    }),
  ),
});

const tail = z.strictObject({ count, values: z.array(number).length(TAIL_FRACTIONS.length) });

const measured: z.ZodType<Measured> = z.strictObject({
  time: amount,
  fingerprint: z.string().regex(/^[0-9a-f]{16}$/),
  metrics: z.record(z.string(), number),
  queues: z.array(queue),
  warnings: words,
  flow: flow.optional(),
  tails: z.record(z.string(), tail).optional(),
});

const passed: z.ZodType<Passed> = z.strictObject({
  strategy: z.string().regex(/^[a-z-]+$/),
  runs: count.min(1),
  steps: count,
  coverage: z.record(z.string(), count),
  variety: z
    .strictObject({ open: z.boolean(), halvings: count.max(52), hashes: z.array(count) })
    .optional(),
  warnings: words,
});

/** The entries that `given` has. */
export function entryOf(given: Work): z.ZodType<Measured | Passed> {
  return 'search' in given ? passed : measured;
}

const thrown = z.strictObject({
  name: z.string(),
  message: z.string(),
  stack: z.string().optional(),
});

/** A {@link FailedRun}. */
export const failure: z.ZodType<FailedRun> = thrown.extend({
  run: count,
  cause: thrown.optional(),
  stoppedBy: limits.optional(),
  details: z
    .strictObject({
      kind: z.enum(['error', 'deadlock', 'limit', 'escape', 'nondeterminism', 'divergence']),
      seed,
      time: amount,
      steps: count,
      fingerprint: z.string(),
      token: z.string().optional(),
      runs: count.optional(),
    })
    .optional(),
});

/** Whether `value` has the shape. It is then used as it is, since a copy could reorder its keys. */
export function fits<T>(shape: z.ZodType<T>, value: unknown): value is T {
  return shape.safeParse(value).success;
}

/** The value of a JSON text, or `undefined` if it is not one. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
