import { printable } from '../../../engine/base/text';
import type { Results, RunResult, Summary } from '../../../scenarios/running';

/** Indented JSON that is safe on a terminal too: it escapes the controls that JSON lets through. */
export function toJson(value: unknown): string {
  return `${JSON.stringify(value, null, 2).replace(/[^\n]+/g, printable)}\n`;
}

function published(result: RunResult | Summary): object {
  const { scenario, seed, params, time, fingerprint, metrics, warnings } = result;
  const { replications, change } = result as Partial<Summary>;
  return {
    scenario,
    seed,
    params,
    replications,
    time,
    fingerprint,
    metrics,
    change,
    warnings: warnings.length > 0 ? warnings : undefined,
  };
}

/** The output of `seedloop run --json`. */
export function resultsAsJson(results: Results, inputNotes: readonly string[] = []): string {
  const notes = inputNotes.length > 0 ? inputNotes : undefined;
  if (!('varied' in results)) return toJson({ ...published(results), notes });
  return toJson({ ...results, results: results.results.map(published), notes });
}
