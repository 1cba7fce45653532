import { checkOptions } from '../base/checks';
import type { Scheduler } from '../kernel/scheduler';
import type { Tracer } from '../loop/diagnosis/trace';
import { seededScheduler, type Order } from '../loop/event-loop';
import type { Body } from '../loop/task';
import type { ErrorHandler } from '../loop/unobserved';
import { checkSeed, type Seed } from '../random/seed';
import { readEnvironment, replayLine, warnOfToken } from './reports/environment';
import { LastSteps } from './reports/last-steps';
import { isShort } from './reports/replay-line';
import { printWarning, toError } from './reports/report';
import {
  execute,
  executePlan,
  type PendingTimer,
  type Plan,
  type Program,
  type Run,
  type Setup,
} from './run/execute';
import { inSession } from './run/session';
import { RUN_OPTIONS, toSettings, type RunSettings } from './run/settings';
import { FairInTheEnd } from './strategies/fairness';
import { ScheduleFollower, type Schedule } from './strategies/schedule';
import { readToken } from './tokens/token';
import { endedAtOnce } from './unchecked';

/** The options of `replay`. The rest are in the token. */
export interface ReplayOptions {
  /** A token cannot carry a function, so give the handler that the recorded run had. */
  errorHandler?: ErrorHandler;
  /** Receives each event of the run. */
  trace?: Tracer;
}

/** The options of `simulate`. */
export interface SimulateOptions extends RunSettings, ReplayOptions {
  /** 0 by default. */
  seed?: Seed;
  /** `'random'` by default. */
  order?: Order;
  /** Makes the run's choices in place of the seed; see `seedloop/fast-check`. */
  schedule?: Schedule;
  /** If false, SEEDLOOP_SEED and SEEDLOOP_REPLAY are ignored. */
  env?: boolean;
  /** @internal */
  onEnd?: Setup['onEnd'];
}

/** A run that ended well. */
export interface SimulationResult<T> {
  /** What the body returned. */
  value: T;
  /** The virtual time at the end. */
  time: number;
  steps: number;
  fingerprint: string;
  /** Node's timers that had not fired by the end, earliest first. */
  pendingTimers: PendingTimer[];
}

function toResult<T>(run: Run): SimulationResult<T> {
  const { time, steps, fingerprint, pendingTimers } = run;
  for (const warning of new Set(run.warnings)) printWarning(warning);
  return { value: run.value as T, time, steps, fingerprint, pendingTimers };
}

/** See the function of this name in the index. */
export async function simulate<T>(
  body: Body<T>,
  options: SimulateOptions = {},
): Promise<SimulationResult<T>> {
  checkOptions('simulate', options, [
    'seed',
    'order',
    ...RUN_OPTIONS,
    'errorHandler',
    'trace',
    'schedule',
    'env',
    'onEnd',
  ]);
  const { errorHandler, trace, schedule } = options;
  const settings = toSettings(options);
  const environment = readEnvironment(options.env ?? schedule === undefined);
  if (environment.token !== undefined)
    return replay(body, environment.token, { errorHandler, trace });
  const seed = checkSeed(environment.seed ?? options.seed ?? schedule?.seed ?? 0);
  warnOfToken(seed);
  const scheduler: Scheduler =
    schedule === undefined
      ? seededScheduler(seed, settings.order)
      : new FairInTheEnd(new ScheduleFollower(schedule), seed, settings.maxSteps);
  const setup = { seed, settings, schedule: () => scheduler, trace, onEnd: options.onEnd };
  const program = { body, errorHandler, isTest: options.env !== false };
  const run = await inSession(() => execute(program, setup));
  if (run.failure === null) {
    // A body that has waited, or has a result, may well be done with its timers.
    const idle = program.isTest && !schedule && run.steps === 1 && run.value === undefined;
    const warning = idle && endedAtOnce(run);
    if (warning) printWarning(warning);
    return toResult(run);
  }
  // The seed gives this same run, so a long token needs no file.
  const line = (token?: string): string =>
    replayLine(seed, token && isShort(token) ? token : undefined, environment.call);
  throw toError(run, {
    replay: schedule === undefined && options.env !== false ? line : undefined,
  });
}

/** See the function of this name in the index. */
export async function replay<T>(
  body: Body<T>,
  token: string | undefined,
  options: ReplayOptions = {},
): Promise<SimulationResult<T>> {
  checkOptions('replay', options, ['errorHandler', 'trace']);
  const plan = readToken(token);
  const program = { body, errorHandler: options.errorHandler };
  return toResult(await inSession(() => replayPlan(program, plan, options.trace)));
}

/** Runs a plan once, with full detail, and throws its report if it fails. */
export async function replayPlan(
  program: Program,
  plan: Plan,
  trace?: Tracer,
  runs?: number,
): Promise<Run> {
  const lastSteps = new LastSteps();
  const run = await executePlan(program, plan, (event) => {
    lastSteps.trace(event);
    trace?.(event);
  });
  if (run.failure !== null) throw toError(run, { lastSteps, runs });
  return run;
}
