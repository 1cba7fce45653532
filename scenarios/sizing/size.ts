import { printable } from '../../engine/base/text';
import { planExperiment } from '../experiments';
import type { CommonRunOptions } from '../running';
import { doubts, turns } from './doubts';
import type { WrittenGoal } from './goal';
import { checkNames, prepareGoals, type Source } from './names';
import { toRange, type SizeRange } from './range';
import type { Sizing, Trial } from './results';
import { Runner, type Place } from './runner';
import { findEdge } from './search';
import { MOST_RUNS, Trials, type MakeRuns } from './trials';

/** About 100 MB of items, and more than a sound setting has waiting. */
const MAX_BACKLOG = 500_000;

const UNITS: Record<string, string | undefined> = { duration: 'ms', rate: '/s' };

/** What a user asks of `size`. */
export interface SizeRequest extends Omit<CommonRunOptions, 'details'> {
  vary: Record<string, SizeRange | undefined>;
  goals: WrittenGoal[];
  replications?: number;
  onProgress?: (value: number, runs: number) => void;
}

/** Finds the edge of a range at which every goal holds. It rejects if a run fails. */
export async function sizeScenario(
  source: Source,
  { vary, goals: written, replications = MOST_RUNS, onProgress, ...common }: SizeRequest,
  place: Place,
): Promise<Sizing> {
  const { scenario } = source;
  const range = toRange(scenario, vary);
  const { name } = range;
  const ends = [...new Set([range.low, range.high])];
  const { seed, settings, shared } = planExperiment(scenario, {
    ...common,
    maxBacklog: common.maxBacklog ?? MAX_BACKLOG,
    replications,
    vary: { [name]: ends },
  });
  const goals = await prepareGoals(source, written, settings);

  const runner = new Runner(scenario, { seed, shared }, place);
  const makeRuns: MakeRuns = (value, from, to) => {
    onProgress?.(value, from);
    const params = { ...settings[0], [name]: value };
    return runner.run(params, { from, to }, (runs) => onProgress?.(value, runs));
  };
  const trials = new Trials(goals, makeRuns, replications);
  const checkNamesAt = (values: number[]): void =>
    checkNames(
      goals,
      scenario,
      values.flatMap((value) => trials.runsOf(value)),
    );
  let edge;
  try {
    for (const end of ends) await trials.fill(end, 1);
    checkNamesAt(ends);
    edge = await findEdge(range, trials);
  } finally {
    await runner.close();
  }
  const tried = trials.all;
  // Both ends may have been stopped before they gave any metric.
  checkNamesAt(tried.map(({ value }) => value));

  const unit = UNITS[scenario.params[name].type] ?? '';
  const label = ({ value }: Trial): string => `${printable(name)}=${value}${unit}`;
  const turning = turns(trials, label);
  return {
    scenario: scenario.name,
    seed,
    params: Object.fromEntries(Object.entries(settings[0]).filter(([key]) => key !== name)),
    varied: name,
    goals: goals.map(({ text }) => text),
    found: edge === undefined ? null : { [name]: edge.met.value },
    edge: edge?.side ?? null,
    evidence: { met: edge?.met ?? null, missed: edge?.missed ?? null },
    tried,
    monotonic: turning.length === 0,
    warnings: [...turning, ...doubts(edge, trials, label)],
  };
}
