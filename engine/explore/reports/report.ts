import { printable, showError } from '../../base/text';
import {
  headline,
  SimulationError,
  type Company,
  type Failure,
  type FailureDetails,
} from '../../loop/diagnosis/failure';
import { showStory } from '../../loop/diagnosis/story-table';
import { userFrames } from '../../node/context/stack';
import type { Seed } from '../../random/seed';
import { countCalls, type Run } from '../run/execute';
import { countChoices } from '../run/recording';
import { encodeToken } from '../tokens/token';
import type { LastSteps } from './last-steps';

const MOST_FRAMES = 8;

/** What a report says beyond the run itself. */
export interface Circumstances {
  /** The seed to name, if not the run's. */
  seed?: Seed;
  /** Which run of a search this was. */
  runs?: number;
  /** The run as it was found, if it has been shrunk since. */
  shrunkFrom?: Run;
  lastSteps?: LastSteps;
  /** Gives the command that replays it, if there is one. */
  replay?(token: string | undefined): string | undefined;
}

/** What went wrong: an error with the user's frames, or the kernel's own words. */
export function describeFailure({ kind, text, cause }: Failure): string {
  if (kind !== 'error') return text;
  // The message stays as it is, with the diff and the colours that a matcher may have put in it.
  const error = [showError(cause), ...userFrames(cause).slice(0, MOST_FRAMES)].join('\n    ');
  // Some errors, such as "fetch failed", say nothing themselves.
  const { cause: inner } = Object(cause) as Error;
  const reason = inner === undefined ? '' : showError(inner).split('\n', 1)[0];
  return error.includes(reason) ? error : `${error}\nCaused by ${printable(reason)}`;
}

/** A report's first line: what happened, then on which run of a search and with which seed. */
export function titleOf(event: string, seed: Seed, runs?: number): string {
  return `${event}${runs === undefined ? '' : ` on run ${runs}`} (seed ${printable(String(seed))})`;
}

/** The error for a run that has failed. Its message is the whole report. */
export function toError(run: Run, circumstances: Circumstances): SimulationError {
  const { seed = run.seed, runs, shrunkFrom, lastSteps, replay } = circumstances;
  const { choices, time, steps, fingerprint } = run;
  const failure = run.failure as Failure;
  const token = choices && encodeToken({ ...run, choices });
  const command = replay?.(token);
  const title = titleOf(headline(failure, time), seed, runs) + describeShrinking(shrunkFrom, run);
  const parts = [
    title,
    showStory(failure),
    describeFailure(failure),
    ...(failure.hints ?? []).map((hint) => `Hint: ${hint}`),
    ...run.warnings.map((warning) => `Warning: ${warning}`),
    lastSteps?.format(shrunkFrom !== undefined, failure.step),
    command && `Replay: ${command}`,
  ];
  const details = { kind: failure.kind, seed, time, steps, fingerprint, token, runs };
  const message = parts.filter(Boolean).join('\n\n');
  return newError(message, 'cause' in failure ? { ...details, cause: failure.cause } : details);
}

/** The first of several distinct failures, with the `others`. Its message has every report. */
export function joinReports(
  reports: { error: SimulationError; count: number }[],
  runs: number,
  remarks: string[],
): SimulationError {
  const copy = (index: number, message: string, others: SimulationError[]): SimulationError => {
    const { error, count } = reports[index];
    const details = {
      ...error,
      token: error.token,
      ...('cause' in error && { cause: error.cause }),
    };
    return newError(message, details, { count, others });
  };
  const others = reports.slice(1).map(({ error }, i) => copy(i + 1, error.message, []));
  const tally = (count: number): string => `${count} of ${runs} run${runs === 1 ? '' : 's'}`;
  const sections = reports.map(({ error, count }, i) =>
    i === 0
      ? `${error.message}\n\n${tally(count)} failed in this way.`
      : `--- Failure ${i + 1} of ${reports.length}, in ${tally(count)} ---\n\n${error.message}`,
  );
  return copy(0, [...sections, ...remarks].join('\n\n'), others);
}

function newError(message: string, details: FailureDetails, company?: Company): SimulationError {
  const error = new SimulationError(message, details, company);
  // Our own frames would only bury the line that replays it.
  error.stack = [`${error.name}: ${message}`, ...userFrames(error)].join('\n    ');
  return error;
}

/** `, shrunk from 9 calls to 3`; or by choices, if no call was dropped. */
function describeShrinking(found: Run | undefined, shrunk: Run): string {
  if (found === undefined) return '';
  const measures = {
    call: countCalls,
    choice: ({ choices }: Run) => (choices ? countChoices(choices) : 0),
  };
  for (const [unit, measure] of Object.entries(measures)) {
    const [from, to] = [measure(found), measure(shrunk)];
    if (from > to) return `, shrunk from ${from} ${unit}${from === 1 ? '' : 's'} to ${to}`;
  }
  return '';
}

/** Tells of something doubtful in a run that passed. */
export function printWarning(warning: string): void {
  console.warn(`seedloop: ${warning}`);
}
