import { printable } from '../../engine/base/text';
import { DEFAULT_SERVICE } from '../../scenarios/built-in';
import type { Params, Scenario } from '../../scenarios/definition';
import { parseAssignments } from '../../scenarios/experiments';
import { InputError, keepPipes } from '../../scenarios/input';
import { loadScenario, type ScenarioRef } from '../../scenarios/loading';
import type { Flags } from '../flags';
import { Progress } from '../report';
import { paint, type Terminal } from '../terminal';

/** A scenario as the command line names it. */
export interface Chosen {
  ref: ScenarioRef;
  scenario: Scenario;
  /** Those that were set. */
  params: Params;
}

const NO_LOAD =
  'producer-consumer has no parameter "load". Shorten its interval or, to replay a log faster, ' +
  'give the log to a workload file: see "Twice the traffic" in docs/sizing.md.';

function isGiven(name: string, { set = [], vary = [] }: Flags): boolean {
  return [...set, ...vary].some(([key]) => key === name);
}

/** Gives the warnings about a scenario's logs. */
export function warnOfInput(scenario: Scenario, terminal: Terminal): void {
  for (const warning of scenario.inputWarnings ?? [])
    terminal.err.write(`${paint(terminal.err, 'yellow', `Warning: ${printable(warning)}`)}\n`);
}

/** Loads the scenario that a command names, and checks its `--set` flags. */
export async function chooseScenario(
  source: string,
  flags: Flags,
  terminal: Terminal,
  { isSetElsewhere = false } = {},
): Promise<Chosen> {
  if (flags.json || flags.csv || flags.shard !== undefined) terminal.reserveOut();
  if (source === 'producer-consumer' && isGiven('load', flags)) throw new InputError(NO_LOAD);
  const ref = { source, arrivals: flags.log };
  const progress = new Progress(terminal.err);
  keepPipes();
  const loading = loadScenario(ref, (fraction) => progress.update(fraction));
  let scenario = await loading.finally(() => progress.clear());
  const maySetService = isSetElsewhere || isGiven('service', flags);
  if (maySetService && scenario.inputWarnings?.includes(DEFAULT_SERVICE)) {
    const inputWarnings = scenario.inputWarnings.filter((text) => text !== DEFAULT_SERVICE);
    scenario = { ...scenario, inputWarnings };
  }
  // Under merge's --scenario the warnings are those of the shards, which know what was set.
  if (flags.scenario === undefined) warnOfInput(scenario, terminal);
  return { ref, scenario, params: parseAssignments(scenario.params, flags.set ?? []) };
}
