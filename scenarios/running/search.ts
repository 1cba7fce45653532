import {
  replay,
  type ExploreOptions,
  type ExploreSummary,
  type SimulationResult,
  type Strategy,
} from '../../engine/explore';
import { explore, runRegressions, type Part } from '../../engine/explore/searching';
import type { Tracer } from '../../engine/loop';
import { FifoScheduler } from '../../engine/loop/tools';
import type { Params, Scenario } from '../definition';
import type { LookoutOptions } from '../runaway';
import { mainOf, optionsOf, rethrow, type Main } from './launch';
import { Observer } from './observer';

/** For a scenario that relies on first-in-first-out order, where any other is a false alarm. */
const IN_ORDER: Strategy = { name: 'fifo', start: ({ seed }) => new FifoScheduler(seed) };

function unobserved(scenario: Scenario, params: Params, lookout?: LookoutOptions): Main {
  return mainOf(scenario, params, () => new Observer(0, lookout));
}

/** The options of a search, with the scenario's own. */
function withOwn(scenario: Scenario, params: Params, options: ExploreOptions): ExploreOptions {
  const { order, ...own } = optionsOf(scenario, params, options);
  const strategy = options.strategy ?? (order === 'fifo' ? IN_ORDER : undefined);
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  return { ...own, ...Object.fromEntries(given), strategy };
}

/** `explore` for a scenario, whose `params` have all been resolved. */
export async function exploreScenario(
  scenario: Scenario,
  params: Params,
  options: ExploreOptions,
  part?: Part,
  lookout?: LookoutOptions,
): Promise<ExploreSummary> {
  const main = unobserved(scenario, params, lookout);
  return explore(main, withOwn(scenario, params, options), part).catch(rethrow);
}

/** Runs only the regressions of such a search. Returns those that are stale. */
export async function runScenarioRegressions(
  scenario: Scenario,
  params: Params,
  options: ExploreOptions,
): Promise<string[]> {
  const main = unobserved(scenario, params);
  return runRegressions(main, withOwn(scenario, params, options)).catch(rethrow);
}

/** `replay` for a scenario. A token holds no parameters, so they must be those of its run. */
export async function replayScenario(
  scenario: Scenario,
  params: Params,
  token: string,
  trace?: Tracer,
  lookout?: LookoutOptions,
): Promise<SimulationResult<unknown>> {
  const { errorHandler } = optionsOf(scenario, params, {});
  const main = unobserved(scenario, params, lookout);
  return replay(main, token, { errorHandler, trace }).catch(rethrow);
}
