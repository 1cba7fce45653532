import { checkOptions } from '../../engine/loop';
import type { Scenario } from '../definition';
import type { LogChoice } from '../input';

/** How the name of a workload file ends. */
export const WORKLOAD_EXTENSIONS = ['.yaml', '.yml', '.json'];

/** Options of {@link loadWorkload}. */
export interface WorkloadOptions<File extends string | readonly string[] = string> {
  /** A log to replay in place of the producers. */
  arrivals?: LogChoice<File>;
  /** Hears what share of each log has been read, from 0 to 1. */
  onProgress?: (fraction: number) => void;
}

/**
 * Makes a scenario of a YAML or JSON workload file. Its numbers and choices become parameters, such
 * as `checkout.consumers`. A mistake rejects with an `InputError` that gives the line and the key.
 *
 * @example
 * const shop = await loadWorkload('shop.yaml', { arrivals: { file: 'monday.csv' } });
 */
export async function loadWorkload(
  path: string,
  options: WorkloadOptions<string | readonly string[]> = {},
): Promise<Scenario> {
  checkOptions('loadWorkload', options, ['arrivals', 'onProgress']);
  const { buildScenario } = await import('./build');
  return buildScenario(path, options);
}
