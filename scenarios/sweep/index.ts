// What the package exports. Threads and searches are loaded on first use; `tools.ts` has the rest.
import type { ExploreSummary } from '../../engine/explore';
import type { SweepSeedsOptions } from './options';

export type { SweepSeedsOptions, ThreadOptions } from './options';
export { compare, replicate, type CompareOptions, type ReplicateOptions } from './replicate';

/**
 * Explores a scenario, on every core if the work is long. It rejects with the `SimulationError` of
 * the lowest failing seed, however many threads there are.
 *
 * @param source The path of a scenario module or workload file, or a built-in name.
 * @example
 * await sweepSeeds('./bank.ts', { seed: 0, runs: 1_000_000 });
 */
export async function sweepSeeds(
  source: string,
  options: SweepSeedsOptions = {},
): Promise<ExploreSummary> {
  return (await import('./library')).sweepSeeds(source, options);
}
