import { existsSync } from 'node:fs';
import { asNumberIfExact, type Seed } from '../engine/random/seed';
import { parseAssignments } from '../scenarios/assignments';
import { InputError } from '../scenarios/input/errors';
import { loadScenario, type ScenarioRef } from '../scenarios/load';
import { parseParam, type Params } from '../scenarios/params';
import type { Scenario } from '../scenarios/scenario';
import type { ReportFiles } from './report/files';
import { logArguments, logChoiceOf, type ArrivalFlags } from './arrival-flags';
import { Progress } from './progress';
import type { Terminal } from './terminal';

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

/** The flags that name files to write. */
export interface ReportFlags {
  report?: string;
  chromeTrace?: string;
  output?: string;
}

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
  const loading = loadScenario(ref, (fraction) => progress.update(fraction));
  const scenario = await loading.finally(() => progress.clear());
  return { ref, scenario, params: parseAssignments(scenario.params, flags.set ?? []) };
}

/** The files of `--report` and `--chrome-trace`, if either was given. */
export async function openReportFiles(
  { ref, scenario }: Chosen,
  flags: ReportFlags,
  { err }: Terminal,
  tokens: string[] = [],
): Promise<ReportFiles | undefined> {
  if (flags.report === undefined && flags.chromeTrace === undefined) return undefined;
  // A token may be the name of a file that holds one.
  const inputs = [ref.source, ...(scenario.inputFiles ?? []), ...tokens.filter(existsSync)];
  return new (await import('./report/files')).ReportFiles(flags, scenario, inputs, err);
}

/** The arguments that choose the same scenario again, with these parameters. */
export function scenarioArguments({ ref, scenario }: Chosen, params: Params): string[] {
  const changed = Object.entries(params).filter(
    ([name, value]) => value !== scenario.params[name].default,
  );
  return [
    ref.source.startsWith('-') ? `./${ref.source}` : ref.source,
    ...logArguments(ref.arrivals),
    ...changed.flatMap(([name, value]) => ['--set', `${name}=${value}`]),
  ];
}

/** Each flag that has a value, and that value. */
export function flagArguments(values: Record<string, Seed | undefined>): string[] {
  return Object.entries(values).flatMap(([flag, value]) =>
    value === undefined ? [] : [flag, String(value)],
  );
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
