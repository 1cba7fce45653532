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

/** Loads the scenario that a command names, and checks its `--set` flags. */
export async function chooseScenario(
  source: string,
  flags: Flags,
  terminal: Terminal,
): Promise<Chosen> {
  if (flags.json || flags.csv || flags.shard !== undefined) terminal.reserveOut();
  if (source === 'producer-consumer' && isGiven('load', flags)) throw new InputError(NO_LOAD);
  const ref = { source, arrivals: flags.log };
  const progress = new Progress(terminal.err);
  keepPipes();
  const loading = loadScenario(ref, (fraction) => progress.update(fraction));
  let scenario = await loading.finally(() => progress.clear());
  // With merge's --scenario, only the shards know what was given.
  const isSettled = isGiven('service', flags) || flags.scenario !== undefined;
  if (isSettled && scenario.inputWarnings?.includes(DEFAULT_SERVICE)) {
    const inputWarnings = scenario.inputWarnings.filter((text) => text !== DEFAULT_SERVICE);
    scenario = { ...scenario, inputWarnings };
  }
  for (const warning of scenario.inputWarnings ?? [])
    terminal.err.write(`${paint(terminal.err, 'yellow', `Warning: ${warning}`)}\n`);
  return { ref, scenario, params: parseAssignments(scenario.params, flags.set ?? []) };
}
