// `--metrics`: which metrics to print, and in what order.
import { unobservedWarning } from '../../../scenarios/figures';
import { didYouMean, InputError, quote } from '../../../scenarios/input';
import {
  resultsBySetting,
  type Results,
  type RunResult,
  type Summary,
} from '../../../scenarios/running';
import { metricsByName } from '../wording/figures';

/** Whether a pattern names a metric, or a group that it is in. A `*` stands for any text. */
function matches(pattern: string, metric: string): boolean {
  if (pattern === 'all') return true;
  const pieces = pattern.split(/\*+/).map((piece) => piece.replace(/[\\^$.+?()[\]{}|]/g, '\\$&'));
  return new RegExp(`^${pieces.join('.*')}${pieces.length > 1 ? '$' : '(\\.|$)'}`, 's').test(
    metric,
  );
}

function only<Result extends RunResult | Summary>(result: Result, names: string[]): Result {
  const pick = (all: Record<string, unknown>): object =>
    Object.fromEntries(
      names.flatMap((name) => (Object.hasOwn(all, name) ? [[name, all[name]]] : [])),
    );
  const { change } = result as Summary;
  return { ...result, metrics: pick(result.metrics), ...(change && { change: pick(change) }) };
}

/**
 * The results with only the metrics that `--metrics` names. Those are not known before the run, so a
 * slip gives a `mistake` to throw once the rest is shown, and all the metrics: no long run is lost.
 */
export function chooseMetrics(
  results: Results,
  patterns: readonly string[] | undefined,
): { chosen: Results; slip?: string; mistake?: InputError } {
  if (patterns === undefined) return { chosen: results };
  const known = [...metricsByName(results).keys()];
  const warnings = resultsBySetting(results).flatMap((setting) => setting.warnings);
  const isUnobserved = (pattern: string): boolean =>
    [pattern, pattern.replace(/\.[^.]*$/, '')].some((statistic) =>
      warnings.some((warning) => warning.endsWith(unobservedWarning(statistic))),
    );
  const found = patterns.map((pattern) => known.filter((name) => matches(pattern, name)));
  const slip = patterns.find(
    (pattern, index) => found[index].length === 0 && !isUnobserved(pattern),
  );
  if (slip !== undefined) {
    const problem = `--metrics: there is no metric ${quote(slip)}, so all were given.`;
    return {
      chosen: results,
      slip,
      mistake: new InputError(`${problem} ${didYouMean(slip, known)}`),
    };
  }
  const names = [...new Set(found.flat())];
  if (!('varied' in results)) return { chosen: only(results, names) };
  return { chosen: { ...results, results: results.results.map((each) => only(each, names)) } };
}
