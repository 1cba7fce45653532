import { checkOptions, type EventLoop, type Tracer } from '../../engine/loop';
import type { Seed } from '../../engine/random';
import { parseParam, resolveParams, type Params, type Scenario } from '../definition';
import { growthWarning, readMetrics, tailOf, warmupError } from '../figures';
import type { Recording } from '../flow';
import { toScenario } from '../loading';
import type { Vitals } from '../runaway';
import { Observer } from './observer';
import type { RunResult } from './results';

/** What decides a run of a scenario. It is plain data. */
export interface CommonRunOptions<P = Params> {
  /** 0 by default. */
  seed?: Seed;
  /** Those that differ from their defaults. */
  params?: Partial<P>;
  /** The virtual time before which nothing is counted. */
  warmup?: number;
  /** The run fails if it has not ended by this virtual time. */
  maxTime?: number;
  /** The run fails if it has not ended within this many steps. */
  maxSteps?: number;
  /** Adds each watched queue's length series and wait histogram to the result. */
  details?: boolean;
  /** @internal The run is stopped when this many more have arrived than were served. */
  maxBacklog?: number;
}

/** The settings of a run, and ways to watch it that do not change it. */
export interface RunOptions<P = Params> extends CommonRunOptions<P> {
  trace?: Tracer;
  /** Hears what share of the work is done, from 0 to 1. */
  onProgress?: (fraction: number) => void;
  /** @internal Adds what a summary needs to pool this run with others. */
  tails?: boolean;
  /** @internal Hears from a long run several times a second. */
  onVitals?: (vitals: Vitals) => void;
  /** @internal Follows each item, in a scenario that has a flow. */
  recording?: Recording;
}

/** The public names in {@link CommonRunOptions}. */
export const RUN_SETTINGS = ['seed', 'params', 'warmup', 'maxTime', 'maxSteps', 'details'];

const WARMUP = { type: 'duration', default: 0 } as const;

/** What there is to say of a run that has ended, with `value` returned by its body. */
function measure(
  value: unknown,
  { now: time, fingerprint }: EventLoop,
  observer: Observer,
  { details = false, tails }: Pick<RunOptions, 'details' | 'tails'>,
): Omit<RunResult, 'scenario' | 'seed' | 'params'> {
  const { warmup, flow } = observer;
  if (warmup > 0 && time <= warmup) throw warmupError('The run', time, warmup);
  const { metrics, warnings, distributions } = readMetrics(value);
  warnings.push(...observer.warnings);
  const queues = observer.queues(details);
  for (const { name, growing } of queues) if (growing > 0) warnings.push(growthWarning(name));
  if (warmup > 0 && !observer.heededWarmup) {
    warnings.push('The warm-up has no effect: this scenario reads neither warmup nor monitor.');
  }
  const measured = {
    time,
    fingerprint,
    metrics,
    queues,
    warnings,
    ...(details && flow && { flow }),
  };
  if (!tails || distributions.size === 0) return measured;
  const outlines = Array.from(distributions, ([name, each]) => [name, tailOf(each)] as const);
  return { ...measured, tails: Object.fromEntries(outlines) };
}

/**
 * Runs a scenario once. The result is plain data, and depends on nothing but the scenario and the
 * settings. It rejects with a `SimulationError` if the run fails, or an `InputError` if a
 * parameter is wrong.
 *
 * @param source A scenario, the name of a built-in one, or the path of a file.
 * @example
 * const { metrics } = await runScenario('producer-consumer', { params: { consumers: 2 } });
 */
export async function runScenario<P = Params>(
  source: Scenario<P> | string,
  options: RunOptions<NoInfer<P>> = {},
): Promise<RunResult> {
  checkOptions('runScenario', options, [
    ...RUN_SETTINGS,
    'trace',
    'onProgress',
    'tails',
    'onVitals',
    'maxBacklog',
    'recording',
  ]);
  // Loaded here, so that importing the package does not load the parts of `explore` that it needs.
  const { launch, mainOf, optionsOf } = await import('./launch');
  const scenario = await toScenario(source);
  const { seed = 0, trace } = options;
  const params = resolveParams(scenario.params, options.params);
  const warmup = parseParam('warmup', WARMUP, options.warmup ?? 0) as number;
  const observer = new Observer(warmup, options);
  const main = mainOf(scenario, params, () => observer);
  // A log is as long as it is: its percentiles are its own, and estimate no steady state.
  const tails = options.tails && !scenario.inputFiles?.length;
  let measured!: ReturnType<typeof measure>;
  await launch(scenario, main, {
    ...optionsOf(scenario, params, options),
    seed,
    trace,
    onEnd: (value, loop) => (measured = measure(value, loop, observer, { ...options, tails })),
  });
  return { scenario: scenario.name, seed, params, ...measured };
}
