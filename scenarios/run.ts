import { checkOptions, EventLoop, SimulationError, type LoopOptions } from '../engine/loop';
import { headline } from '../engine/loop/sync-run';
import { showError, showTime, type Tracer } from '../engine/loop/trace';
import type { Seed } from '../engine/random/seed';
import { InputError, printable } from './input/errors';
import { toScenario } from './load';
import { readMetrics } from './metrics';
import { growthWarning, Observer } from './observer';
import { parseParam, resolveParams, type Params } from './params';
import type { RunResult } from './results';
import type { Scenario } from './scenario';

/** What decides a run of a scenario. It is plain data. */
export interface RunSettings<P = Params> {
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
}

/** The settings of a run, and ways to watch it that do not change it. */
export interface RunOptions<P = Params> extends RunSettings<P> {
  trace?: Tracer;
  /** Hears what share of the work is done, from 0 to 1. */
  onProgress?: (fraction: number) => void;
}

/** @internal */
export const RUN_SETTINGS = ['seed', 'params', 'warmup', 'maxTime', 'maxSteps', 'details'];

/** A scenario's main task, with its parameters filled in. */
export type Main = (loop: EventLoop) => ReturnType<Scenario['run']>;

interface Ending {
  value: unknown;
  time: number;
  fingerprint: string;
}

/** The scenario's options for its loop, under any bounds that the caller has set. */
export function loopOptionsOf(
  scenario: Scenario,
  params: Params,
  { maxTime, maxSteps }: RunSettings,
): LoopOptions {
  return {
    ...scenario.options(params),
    ...(maxTime === undefined ? {} : { maxTime }),
    ...(maxSteps === undefined ? {} : { maxSteps }),
  };
}

/** A scenario refuses its input by throwing an `InputError`, which is then no failure of the run. */
export function rethrow(error: unknown): never {
  throw error instanceof SimulationError && error.cause instanceof InputError ? error.cause : error;
}

/** Runs a generator on the caller's stack, and ends as `simulate` would. */
function runSynchronously(main: Main, options: LoopOptions): Ending {
  let task: string | undefined = main.name;
  const loop = new EventLoop({
    errorHandler(error, failed) {
      task = failed.name;
      throw error;
    },
    ...options,
  });
  try {
    const value = loop.runUntilComplete(main);
    loop.run();
    return { value, time: loop.now, fingerprint: loop.fingerprint };
  } catch (cause) {
    if (cause instanceof SimulationError || cause instanceof InputError) throw cause;
    const { seed, now: time, steps, fingerprint } = loop;
    const title = headline({ kind: 'error', text: '', task }, time);
    const message = `${title} (seed ${printable(String(seed))})\n\n${showError(cause)}`;
    throw new SimulationError(message, { kind: 'error', cause, seed, time, steps, fingerprint });
  }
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
  checkOptions('runScenario', options, [...RUN_SETTINGS, 'trace', 'onProgress']);
  const scenario = await toScenario(source);
  const { seed = 0, details = false, trace } = options;
  const params = resolveParams(scenario.params, options.params);
  const warmup = parseParam(
    'warmup',
    { type: 'duration', default: 0 },
    options.warmup ?? 0,
  ) as number;
  const observer = new Observer(warmup, options.onProgress);
  const main: Main = (loop) => scenario.run(loop, { ...params }, observer.context);
  const loopOptions = { ...loopOptionsOf(scenario, params, options as RunSettings), seed, trace };
  const { value, time, fingerprint } = runSynchronously(main, loopOptions);

  if (warmup > 0 && time <= warmup) {
    throw new InputError(
      `The run ended at t=${showTime(time)}, before its warm-up of ${showTime(warmup)} ms was over. ` +
        'Shorten the warm-up or lengthen the run.',
    );
  }
  const { metrics, warnings } = readMetrics(value);
  warnings.push(...observer.warnings);
  const queues = observer.queues(details);
  for (const { name, growing } of queues) if (growing > 0) warnings.push(growthWarning(name));
  if (warmup > 0 && !observer.heededWarmup) {
    warnings.push('The warm-up has no effect: this scenario reads neither warmup nor monitor.');
  }
  return { scenario: scenario.name, seed, params, time, fingerprint, metrics, queues, warnings };
}
