import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { asNumberIfExact, type Seed } from '../../engine/random';
import { parseParam, type Params, type Scenario } from '../../scenarios/definition';
import { parseAssignments } from '../../scenarios/experiments';
import { InputError, keepPipes } from '../../scenarios/input';
import { filesOf, loadScenario, type ScenarioRef } from '../../scenarios/loading';
import { logChoiceOf, type ArrivalFlags } from '../flags';
import { loadFiles, Progress, type ReportFiles, type ReportFlags } from '../report';
import { checkOutputFile, paint, type Terminal } from '../terminal';

/** The flags of every command that takes a scenario, as they were typed. */
export interface ScenarioFlags extends ArrivalFlags {
  set?: string[];
  json?: boolean;
}

/** The flags that bound a run, as they were typed. */
export interface BoundFlags {
  maxTime?: string;
  maxSteps?: string;
}

export type { ReportFlags };

/** A scenario as the command line names it. */
export interface Chosen {
  ref: ScenarioRef;
  scenario: Scenario;
  /** Those that were set. */
  params: Params;
}

/** Loads the scenario that a command names, and checks its `--set` flags. */
export async function chooseScenario(
  source: string,
  flags: ScenarioFlags & { csv?: boolean; shard?: string },
  terminal: Terminal,
): Promise<Chosen> {
  if (flags.json || flags.csv || flags.shard !== undefined) terminal.reserveOut();
  const ref = { source, arrivals: logChoiceOf(flags) };
  const progress = new Progress(terminal.err);
  keepPipes();
  const loading = loadScenario(ref, (fraction) => progress.update(fraction));
  const scenario = await loading.finally(() => progress.clear());
  for (const warning of scenario.inputWarnings ?? [])
    terminal.err.write(`${paint(terminal.err, 'yellow', `Warning: ${warning}`)}\n`);
  return { ref, scenario, params: parseAssignments(scenario.params, flags.set ?? []) };
}

/**
 * Checks, before any work is done, that each output can be written and is none of the command's
 * inputs. Gives the files of `--report`, `--chrome-trace` and `--items`, if any was asked for.
 */
export async function prepareOutputs(
  { ref, scenario }: Chosen,
  flags: ReportFlags,
  { err }: Terminal,
  tokens: string[] = [],
): Promise<ReportFiles | undefined> {
  // A token may be the name of a file that holds one.
  checkOutputs(flags, [...filesOf(ref, scenario), ...tokens.filter(existsSync)]);
  if ((flags.report ?? flags.chromeTrace ?? flags.items) === undefined) return undefined;
  return new (await loadFiles()).ReportFiles(flags, scenario, err);
}

/** Refuses an output that could not be written, is among `inputs`, or is another output too. */
export function checkOutputs(flags: ReportFlags, inputs: string[]): void {
  const { report, chromeTrace, items, output } = flags;
  const paths = [report, chromeTrace, items, output].filter((path) => path !== undefined);
  for (const path of paths) checkOutputFile(path, inputs);
  if (new Set(paths.map((path) => resolve(path))).size < paths.length) {
    throw new InputError('Two outputs are to go to the same file. Give each its own.');
  }
}

/** The value of `--seed`. */
export function parseSeed(text: string | undefined): Seed | undefined {
  if (text === '') throw new InputError('--seed is empty. Give a number or some text.');
  return text === undefined ? undefined : asNumberIfExact(text);
}

/** The milliseconds in a flag's value, if the flag was given. */
export function durationFlag(flag: string, text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  return parseParam(flag, { type: 'duration', default: 0 }, text) as number;
}

/** The whole number in a flag's value, if the flag was given. */
export function countFlag(flag: string, text: string | undefined, min = 1): number | undefined {
  if (text === undefined) return undefined;
  return parseParam(flag, { type: 'integer', default: min, min }, text) as number;
}

/** The values of `--max-time` and `--max-steps`. */
export function parseBounds(flags: BoundFlags): { maxTime?: number; maxSteps?: number } {
  return {
    maxTime: durationFlag('--max-time', flags.maxTime),
    maxSteps: countFlag('--max-steps', flags.maxSteps),
  };
}
