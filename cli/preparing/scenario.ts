import type { Params, Scenario } from '../../scenarios/definition';
import { parseAssignments } from '../../scenarios/experiments';
import { keepPipes } from '../../scenarios/input';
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

/** Loads the scenario that a command names, and checks its `--set` flags. */
export async function chooseScenario(
  source: string,
  flags: Flags,
  terminal: Terminal,
): Promise<Chosen> {
  if (flags.json || flags.csv || flags.shard !== undefined) terminal.reserveOut();
  const ref = { source, arrivals: flags.log };
  const progress = new Progress(terminal.err);
  keepPipes();
  const loading = loadScenario(ref, (fraction) => progress.update(fraction));
  const scenario = await loading.finally(() => progress.clear());
  for (const warning of scenario.inputWarnings ?? [])
    terminal.err.write(`${paint(terminal.err, 'yellow', `Warning: ${warning}`)}\n`);
  return { ref, scenario, params: parseAssignments(scenario.params, flags.set ?? []) };
}
