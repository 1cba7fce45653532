// The public functions. Each loads its code on first use.
import type { Params, Scenario } from '../definition';
import type { CommonRunOptions, RunResult, Summary } from '../running';
import type { ThreadOptions } from '../sweep';
import type { SizeRange } from './range';
import type { GoalCheck, Sizing } from './results';

export { splitGoals, unitOfGoal, type WrittenGoal } from './goal';
export type { SizeRange } from './range';
export type { GoalCheck, Sizing, Trial } from './results';

/** Options of {@link size}. */
export interface SizeOptions<P = Params>
  extends Omit<CommonRunOptions<P>, 'details'>, ThreadOptions {
  /** One parameter, and the values among which to look. */
  vary: { [Name in keyof P]?: SizeRange };
  /** Each is a metric, one of `<`, `<=`, `>`, `>=` and `=`, and a limit: `'latency.p99<500ms'`. */
  goals: readonly string[];
  /** The most runs of one setting. 160 by default. */
  replications?: number;
  /** A run is stopped as overloaded when this many more have come than gone. 500,000 by default. */
  maxBacklog?: number;
  /** Hears which value is being tried, and how many runs it has had. */
  onProgress?: (value: number, runs: number) => void;
}

/**
 * Finds the edge of a range at which every goal holds with 95% confidence: the fewest consumers, or
 * the highest load. It rejects if a run fails, or with an `InputError` if a goal makes no sense.
 *
 * @example
 * const { found } = await size('shop.yaml', {
 *   vary: { 'api.consumers': '1..200' },
 *   goals: ['latency.p99<500ms', 'dropped=0'],
 * });
 */
export async function size<P = Params>(
  source: Scenario<P> | string,
  options: SizeOptions<NoInfer<P>>,
): Promise<Sizing> {
  return (await import('./library')).size(source as Scenario | string, options as SizeOptions);
}

/**
 * Holds what `runScenario` or `replicate` gave for a scenario to goals, as `seedloop run --goal` does.
 *
 * @example
 * const checks = await checkGoals('shop.yaml', await runScenario('shop.yaml'), ['dropped=0']);
 * const passed = checks.every(({ verdict }) => verdict === 'met');
 */
export async function checkGoals<P = Params>(
  source: Scenario<P> | string,
  result: RunResult | Summary,
  goals: readonly string[],
): Promise<GoalCheck[]> {
  return (await import('./library')).checkGoals(source as Scenario | string, result, goals);
}
