// Starting a scenario's body: on a synchronous loop if it is a generator, else in `simulate`.
import { simulate } from '../../engine/explore';
import { describeFailure, titleOf, toSettings } from '../../engine/explore/tools';
import { checkOptions, EventLoop, SimulationError, type Tracer } from '../../engine/loop';
import { ASYNC_BODY, headline } from '../../engine/loop/tools';
import { engineSource, type Seed, type Uniform } from '../../engine/random';
import type { Params, Scenario, ScenarioLoopOptions } from '../definition';
import { InputError } from '../input';
import type { Observer } from './observer';

/** A scenario's main task, with its parameters filled in. */
export type Main = (loop: EventLoop) => ReturnType<Scenario['run']>;

/** The bounds that a caller may put in place of the scenario's own. */
type RunBounds = Pick<ScenarioLoopOptions, 'maxTime' | 'maxSteps'>;

/** How one run is made. */
interface LaunchOptions extends ScenarioLoopOptions {
  seed: Seed;
  trace?: Tracer;
  /** Gets what the body returned when the run has ended, before any daemon is cleaned up. */
  onEnd(value: unknown, loop: EventLoop): void;
}

const OPTIONS = [
  'order',
  'limit',
  'errorHandler',
  'maxTime',
  'maxSteps',
  'maxStepsPerInstant',
  'startTime',
  'io',
  'keepAlive',
  'drift',
];

/** The scenario's main task. Each run of it gets its own observer and copy of the parameters. */
export function mainOf(scenario: Scenario, params: Params, observer: () => Observer): Main {
  const main: Main = (loop) => scenario.run(loop, { ...params }, observer().attend(loop));
  return main;
}

/** The scenario's options for its loop, under any bounds that the caller has set. */
export function optionsOf(
  scenario: Scenario,
  params: Params,
  { maxTime, maxSteps }: RunBounds,
): ScenarioLoopOptions {
  try {
    const options = { ...scenario.options({ ...params }) };
    checkOptions('A scenario', options, OPTIONS);
    if (maxTime !== undefined) options.maxTime = maxTime;
    if (maxSteps !== undefined) options.maxSteps = maxSteps;
    toSettings(options);
    return options;
  } catch (cause) {
    throw new InputError(String((cause as Error | undefined)?.message ?? cause), { cause });
  }
}

/** A scenario refuses its input by throwing an `InputError`, which is then no failure of the run. */
export function rethrow(error: unknown): never {
  throw error instanceof SimulationError && error.cause instanceof InputError ? error.cause : error;
}

/** Calls `action` with the `Math.random` that `simulate` would give this seed. */
function withSeededMath(seed: Seed, action: () => void): void {
  const { random } = Math;
  let source: Uniform | undefined;
  Math.random = () => (source ??= engineSource(seed, 'Math'))();
  try {
    action();
  } finally {
    Math.random = random;
  }
}

/** The error that `simulate` would give for what a synchronous run has thrown. */
function explainThrow(cause: unknown, task: string, loop: EventLoop): Error {
  if (cause instanceof SimulationError || cause instanceof InputError) return cause;
  if (cause instanceof TypeError && cause.message === ASYNC_BODY) {
    return new InputError(
      'This scenario starts an async task, so its `run` must be async too: ' +
        'write `async run` for `*run`, and `await` for `yield*`.',
    );
  }
  const { seed, now: time, steps, fingerprint } = loop;
  const failure = { kind: 'error', text: '', cause, task } as const;
  // The frames from this file down are the command's or the caller's, and not the task's.
  const lines = describeFailure(failure).split('\n');
  const own = lines.findIndex((line) => /^ +at /.test(line) && line.includes(`${__filename}:`));
  const description = (own < 0 ? lines : lines.slice(0, own)).join('\n');
  const message = `${titleOf(headline(failure, time), seed)}\n\n${description}`;
  return new SimulationError(message, { kind: 'error', cause, seed, time, steps, fingerprint });
}

/** The fast path. It takes the same steps as `simulate`, and fails in the same way. */
function runSynchronously(main: Main, { onEnd, ...options }: LaunchOptions): void {
  let culprit = main.name;
  delete options.startTime;
  delete options.io;
  delete options.keepAlive;
  delete options.drift;
  options.errorHandler ??= (error, failed) => {
    culprit = failed.name;
    throw error;
  };
  const loop = new EventLoop(options);
  const task = loop.addTask(main);
  loop.unobserved.watchMain(task);
  try {
    withSeededMath(loop.seed, () => loop.run());
  } catch (cause) {
    throw explainThrow(cause, culprit, loop);
  }
  onEnd(task.result, loop);
}

/** Runs `main`, which is the main task of `scenario`, to the end. */
export async function launch(
  scenario: Scenario,
  main: Main,
  options: LaunchOptions,
): Promise<void> {
  const isGenerator = Reflect.get(scenario.run, Symbol.toStringTag) === 'GeneratorFunction';
  if (isGenerator && !options.io) runSynchronously(main, options);
  else await simulate(main, { ...options, env: false }).catch(rethrow);
}
