import { printable, showError } from '../../base/text';
import type { Kernel } from '../../kernel/kernel';
import type { Scheduler } from '../../kernel/scheduler';
import type { Failure } from '../../loop/diagnosis/failure';
import type { Tracer } from '../../loop/diagnosis/trace';
import { EventLoop } from '../../loop/event-loop';
import type { Body } from '../../loop/task';
import type { ErrorHandler } from '../../loop/unobserved';
import { Driver } from '../../node/driver';
import { NodeHost } from '../../node/host';
import { extendSession } from '../../node/patches/install';
import { Leftovers } from '../../node/timers/leftovers';
import type { Seed } from '../../random/seed';
import { addDetail } from './detail';
import { noteDropped, withHints } from './hints';
import { watchOvertime, type TestDeadline } from './overtime';
import { countChoices, Misfit, Recorder, Replayer, type Choices } from './recording';
import { DEFAULT_MAX_STEPS, DEFAULT_START_TIME, type Settings } from './settings';
import { LoggingFingerprint, StepLog } from './step-log';

/** A timer that was still pending when its run ended. */
export interface PendingTimer {
  /** How it was set: `setTimeout(500)`, `setInterval(10)` or `setImmediate`. */
  call: string;
  /** When it would have fired. */
  time: number;
  /** The name of the task that set it. */
  task: string;
  /** Whether it would have kept a real process running. */
  ref: boolean;
}

/** What is run: a body, and what a token cannot carry. */
export interface Program {
  body: Body<unknown>;
  errorHandler?: ErrorHandler;
  /** Whether the body is a test's, so that what was made before the run is likely its fixture. */
  isTest?: boolean;
  /** That of the test which searches it. */
  deadline?: TestDeadline;
}

/** All that is needed, besides the program, to make a run again. */
export interface Plan {
  seed: Seed;
  settings: Settings;
  choices: Choices;
}

/** How one run is made and watched. */
export interface Setup {
  seed: Seed;
  settings: Settings;
  /** Makes the scheduler. It may set the kernel's locator. */
  schedule(kernel: Kernel, loop: EventLoop): Scheduler;
  trace?: Tracer;
  /** Makes the trace that of a report: with source lines, and with the departures marked. */
  detail?: { expectedSteps?: number };
  /** Keeps every step, for comparing runs. */
  logSteps?: boolean;
  /** Called if the run passes, before its daemons are cleaned up. */
  onEnd?(value: unknown, loop: EventLoop): void;
}

/** Everything that is known about a run once it is over. */
export interface Run {
  seed: Seed;
  settings: Settings;
  /** Absent if there were too many to keep. */
  choices: Choices | undefined;
  failure: Failure | null;
  value: unknown;
  time: number;
  steps: number;
  fingerprint: string;
  pendingTimers: PendingTimer[];
  covered: Map<string, number> | undefined;
  /** For each operation that a model was given calls of, whether any of them had a value to check. */
  modelled: Map<string, boolean> | undefined;
  /** Whether a model has asked for a value or refused a call. */
  modelDemanded: boolean;
  warnings: string[];
  log: StepLog | undefined;
}

/** How many calls `exercise` had made when a run failed. */
export const countCalls = ({ failure }: Run): number => failure?.story?.leadingCalls ?? 0;

let loadedIo: typeof import('../../node/io') | undefined;

/** Runs a program once. Call it inside `withVirtualNode`. It rejects only if the scheduler is at fault. */
export async function execute(
  { body, errorHandler, isTest = false }: Program,
  setup: Setup,
): Promise<Run> {
  const { seed, settings } = setup;
  const {
    startTime = DEFAULT_START_TIME,
    lateness = 0,
    drift,
    keepAlive,
    drain,
    io,
    maxSteps = DEFAULT_MAX_STEPS,
    ...others
  } = settings;
  const virtualIo = io && (loadedIo ??= await import('../../node/io'));
  if (virtualIo) {
    extendSession(virtualIo.ioExtension);
    await virtualIo.parsersCompiled();
  }
  const recorder = new Recorder();
  const { trace, detail } = setup;
  const log = setup.logSteps ? new StepLog() : undefined;
  const logger = log && new LoggingFingerprint(log);
  const loop = new EventLoop(
    { maxSteps, seed, errorHandler, ...others },
    { scheduler: recorder, fingerprint: logger, lateness },
  );
  const { kernel, diagnosis } = loop;
  const stopDetail = trace && detail && addDetail(loop, recorder, trace, log, detail.expectedSteps);
  if (trace && !detail) diagnosis.traceTo(trace);
  const scheduler = (recorder.inner = setup.schedule(kernel, loop));
  const faults: unknown[] = [];
  recorder.onError = (error) => {
    if (error instanceof Misfit) return diagnosis.fail(misfit(error, kernel.steps));
    faults.push(error);
    diagnosis.failWith(error, null);
  };

  const { maxStepsPerInstant } = settings;
  const isOvertime = watchOvertime();
  const host = new NodeHost(loop, { startTime, drift, keepAlive, maxStepsPerInstant, isOvertime });
  if (virtualIo) virtualIo.surround(host, io);
  try {
    const driver = new Driver(host, body);
    await driver.run();
    if (faults.length > 0) throw faults[0];
    if (scheduler instanceof Replayer && scheduler.unused > 0) {
      const reason = `the program ended with ${scheduler.unused} of the recorded choices still to make`;
      diagnosis.fail(misfit(new Misfit('divergence', reason), kernel.steps));
    }
    const { now: time, steps, fingerprint } = loop;
    const { choices } = recorder;
    const pendingTimers = listPending(host);
    if (!diagnosis.failed) setup.onEnd?.(driver.main.result, loop);
    if (!diagnosis.failed && loop.roster.size > 0) {
      recorder.inner = null;
      await driver.cleanUp();
    }
    // A run of a search that needed a choice to fail has its cause in the schedule.
    const plain = !setup.logSteps || (choices !== undefined && countChoices(choices) === 0);
    const failure =
      diagnosis.failure &&
      withHints(diagnosis.failure, host, settings, isTest && plain ? body : undefined);
    const covered = loop.covered && new Map(loop.covered);
    const warnings = [...diagnosis.takeWarnings(), ...host.mixedClocks.warnings(failure !== null)];
    const value = driver.main.result;
    const leftovers = new Leftovers(host, drain);
    if (leftovers.any && failure?.kind !== 'escape' && failure?.kind !== 'limit') {
      recorder.inner = kernel.observer = kernel.locator = null;
      await driver.runOut(leftovers);
      if (failure === null && diagnosis.failure) warnings.push(afterTheEnd(diagnosis.failure));
    }
    if (isTest && failure === null && pendingTimers.length > 0) noteDropped(body, host);
    return {
      seed,
      settings,
      choices,
      failure,
      value,
      time,
      steps,
      fingerprint,
      pendingTimers,
      covered,
      modelled: diagnosis.modelled,
      modelDemanded: diagnosis.modelDemanded,
      warnings,
      log,
    };
  } finally {
    host.ended = true;
    stopDetail?.();
    if (host.world !== null) await host.world.close();
    // The shape of any generator made in the run keeps its loop alive until a full collection, and
    // to move all that hangs on the loop into the old generation is slow.
    recorder.close();
    kernel.locator = null;
    if (logger) logger.log = null;
  }
}

/** Runs a program again with recorded choices, and with full detail if there is a `trace`. */
export function executePlan(
  program: Program,
  { seed, settings, choices }: Plan,
  trace?: Tracer,
  expectedSteps?: number,
): Promise<Run> {
  const schedule = (): Scheduler => new Replayer(choices);
  const detail = trace && { expectedSteps };
  return execute(program, { seed, settings, schedule, trace, detail, logSteps: true });
}

function misfit({ kind, message }: Misfit, step: number): Failure {
  const subject = kind === 'divergence' ? 'no longer fits the token' : 'did not repeat itself';
  return { kind, text: printable(`The program ${subject}: at step ${step}, ${message}.`) };
}

function afterTheEnd({ kind, text, cause }: Failure): string {
  const what = kind === 'error' ? showError(cause) : text;
  return `A callback that was left over failed after its run had passed: ${what}`;
}

function listPending({ immediates, timeouts, kernel }: NodeHost): PendingTimer[] {
  return [...immediates.pending, ...timeouts.pending].map((timer) => ({
    call: timer.describe(),
    time: 'deadline' in timer ? timer.deadline : kernel.now,
    task: timer.scope.task.name,
    ref: timer.hasRef(),
  }));
}
