import type { LogChoice } from '../input/arrival-options';
import type { Scenario } from '../scenario';

/** Whether a file's name marks it as a workload. */
export function isWorkloadFile(path: string): boolean {
  return /\.(ya?ml|json)$/i.test(path);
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
  options: { /** A log to replay in place of the producers. */ arrivals?: LogChoice } = {},
): Promise<Scenario> {
  const { buildScenario } = await import('./build');
  return buildScenario(path, options.arrivals ?? {});
}
