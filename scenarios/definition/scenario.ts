import type { RunSettings } from '../../engine/explore';
import type { EventLoop, LoopOptions, Steps } from '../../engine/loop';
import type { Level, Monitor, monitor, Quantiles, Tally } from '../../primitives';
import type { Flow, Recording } from '../flow';
import { didYouMean, InputError, quote } from '../input';
import {
  checkParamSpec,
  type Params,
  type ParamsOf,
  type ParamSpec,
  type ParamSpecs,
} from './params';

/**
 * What a scenario's body returns. Nested names are joined with dots. A `Tally` gives `.mean`,
 * `Quantiles` also `.p50`, `.p95` and `.p99`, a `Level` `.mean` and `.max`, and a `Monitor` its
 * `.length`, `.wait`, `.abandoned` and `.utilization`. These, and functions, are read when the run
 * has ended. A statistic with no observations gives no metric, and a warning.
 */
export interface Measurements {
  [name: string]: number | boolean | (() => number) | Tally | Level | Monitor | Measurements;
}

/** The statistics of one queue, for its plots and the warning that it is still growing. */
export interface Watched {
  length: Level;
  wait?: Quantiles;
  /** The share of the time, 0 to 1, for which whatever serves the queue was busy. */
  utilization?: number;
  /** The same share, of the time that traffic ran. */
  activeUtilization?: number;
  /** Replaces `length.growing`: false for a batch, whose backlog is meant to build up and drain. */
  growing?: boolean;
}

/** What a run offers its scenario besides the loop and the parameters. */
export interface ScenarioContext {
  /** The time before which nothing should be counted. */
  readonly warmup: number;
  /** Has the results show these statistics as a queue called `name`. They are read at the end. */
  watch(name: string, statistics: Watched): void;
  /** Monitors a queue, lock or resource from the end of the warm-up on, and watches it. */
  monitor(target: Parameters<typeof monitor>[0]): Monitor;
  /** Adds a sentence to the result's warnings: a reason to distrust its figures. */
  warn(text: string): void;
  /** Tells the progress bar how far the run has come. It is cheap enough to call for every item. */
  progress(done: number, total: number): void;
  /** @internal Present if somebody wants to follow each item. */
  readonly recording?: Recording;
  /** @internal Says what the model's parts are, and how loaded they were. */
  outline(flow: Flow): void;
}

/** A scenario's main task: a generator function, which is the fast path, or an async function. */
export type ScenarioBody<P> = (
  loop: EventLoop,
  params: P,
  context: ScenarioContext,
) => Steps<Measurements | void> | Promise<Measurements | void>;

/** The options of its loop that a scenario may set. */
export type ScenarioLoopOptions = Omit<LoopOptions, 'seed' | 'trace'> &
  Pick<RunSettings, 'startTime' | 'io' | 'keepAlive' | 'drift'>;

/** What {@link defineScenario} takes. */
export interface ScenarioDefinition<Specs extends ParamSpecs = ParamSpecs> {
  /** By default, the name of its file. */
  name?: string;
  description?: string;
  params?: Specs;
  /**
   * Units by the name of a metric, or of its group: `wait` covers `wait.mean`. Reports rescale
   * `ms` and `/ms`, show `%` (a share from 0 to 1) as a percentage, and print any other as it is.
   */
  units?: Record<string, string>;
  options?: ScenarioLoopOptions | ((params: ParamsOf<Specs>) => ScenarioLoopOptions);
  run: ScenarioBody<ParamsOf<Specs>>;
}

/** A model or a test with named parameters, which can be run, explored and replayed. */
export interface Scenario<P = Params> {
  readonly name: string;
  readonly description: string;
  readonly params: Readonly<Record<string, ParamSpec>>;
  readonly units: Readonly<Record<string, string>>;
  /** @internal The arrival logs that it was loaded from, which decide its runs as its source does. */
  readonly inputFiles?: readonly string[];
  /** @internal Whether each run moves the times of those logs at random. */
  readonly spreads?: boolean;
  /** @internal Whether its body heeds `recording`. */
  readonly followsItems?: boolean;
  /** What was understood of the arrival logs that it was loaded from. */
  readonly inputNotes?: readonly string[];
  /** The warnings of the arrival logs that it was loaded from. */
  readonly inputWarnings?: readonly string[];
  options(params: P): ScenarioLoopOptions;
  run(...args: Parameters<ScenarioBody<P>>): ReturnType<ScenarioBody<P>>;
}

/** The name of a scenario that was given none. */
export const UNNAMED = 'scenario';

const KEYS = ['name', 'description', 'params', 'units', 'options', 'run'];

// A registered symbol, so that a scenario made by another copy of the package is known too.
const BRAND = Symbol.for('seedloop.scenario');

/**
 * Describes a scenario. Export it from a file, and `seedloop run`, `explore` and `replay` take it.
 *
 * @example
 * export default defineScenario({
 *   params: { naps: { type: 'integer', default: 3, min: 0 } },
 *   *run(loop, { naps }) {
 *     for (let i = 0; i < naps; i++) yield* loop.sleep(loop.random.exponential(20));
 *     return { slept: loop.now };
 *   },
 * });
 */
export function defineScenario<const Specs extends ParamSpecs = Record<never, never>>(
  definition: ScenarioDefinition<Specs>,
): Scenario<ParamsOf<Specs>> {
  for (const key of Object.keys(Object(definition))) {
    if (KEYS.includes(key)) continue;
    throw new InputError(`defineScenario has no setting ${quote(key)}. ${didYouMean(key, KEYS)}`);
  }
  if (typeof definition?.run !== 'function') {
    throw new InputError('A scenario needs a body: defineScenario({ *run(loop, params) { ... } })');
  }
  const { name = UNNAMED, description = '', params = {}, units, options = {}, run } = definition;
  const specs = Object.entries(params as ParamSpecs);
  const scenario: Scenario<ParamsOf<Specs>> = {
    name: String(name),
    description: String(description),
    params: Object.fromEntries(specs.map(([key, spec]) => [key, checkParamSpec(key, spec)])),
    units: { ...units },
    options: typeof options === 'function' ? options : () => options,
    run,
  };
  return Object.assign(scenario, { [BRAND]: true });
}

/** Whether {@link defineScenario} made `value`. */
export function isScenario(value: unknown): value is Scenario {
  return BRAND in Object(value);
}

/** The unit of a metric: its own, else that of the nearest group that it is in, else none. */
export function unitOf({ units }: Pick<Scenario, 'units'>, metric: string): string {
  if (Object.hasOwn(units, metric)) return String(units[metric]);
  const dot = metric.lastIndexOf('.');
  return dot < 0 ? '' : unitOf({ units }, metric.slice(0, dot));
}
