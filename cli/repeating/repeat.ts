// The command lines that make a run again.
import type { Seed } from '../../engine/random';
import type { Params } from '../../scenarios/definition';
import { flagOf } from '../../scenarios/input';
import type { ScenarioRef } from '../../scenarios/loading';
import type { FailedRun } from '../../scenarios/sweep/tools';
import type { Chosen } from '../preparing';
import type { Terminal } from '../terminal';
import { commandLine } from './shell';

/** The scenario's name or path, in a form that cannot be taken for a flag. */
export function sourceArgument({ source }: ScenarioRef): string {
  return source.startsWith('-') ? `./${source}` : source;
}

/** The arguments that give these flags, by their keys. `false` gives the flag's `--no-` form. */
export function flagArguments(
  flags: Record<string, Seed | boolean | readonly string[] | undefined>,
): string[] {
  return Object.entries(flags).flatMap(([key, given]) => {
    if (given === undefined) return [];
    if (typeof given === 'boolean') return flagOf(given ? key : `no-${key}`);
    return [given].flat().flatMap((value) => [flagOf(key), String(value)]);
  });
}

/** The flags that stop a run again as it was stopped, if it was. */
export function guardFlags(failure: FailedRun | undefined): Record<string, number | undefined> {
  if (failure?.stoppedBy === undefined) return {};
  const { runTimeout, runMemory } = failure.stoppedBy;
  return { workers: 1, runTimeout, runMemory };
}

/** A command for the same scenario and log with these parameters, which ends in `rest`. */
export function repeatCommand(
  { chosen, terminal }: { chosen: Chosen; terminal: Terminal },
  name: 'run' | 'explore' | 'replay',
  params: Params,
  rest: string[],
): string {
  const { ref, scenario } = chosen;
  const { file, ...logOptions } = (ref.arrivals ?? {}) as Parameters<typeof flagArguments>[0];
  const set = Object.entries(params)
    .filter(([param, value]) => value !== scenario.params[param].default)
    .map(([param, value]) => `${param}=${value}`);
  const flags = flagArguments({ arrivals: file, ...logOptions, set });
  return commandLine(terminal.command, [name, sourceArgument(ref), ...flags, ...rest]);
}
