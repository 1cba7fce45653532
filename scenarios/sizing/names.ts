// Tells a metric that a run happened not to give from a name that is a mistake.
import { resolveParams, type Params, type Scenario } from '../definition';
import { unobservedWarning } from '../figures';
import { didYouMean, InputError, quote } from '../input';
import { runScenario, type RunResult } from '../running';
import { readGoal, TIME, type Goal, type WrittenGoal } from './goal';

/** A run, or a summary of several. */
interface Sample {
  metrics: object;
  warnings: string[];
}

const STATISTIC = /\.(mean|p50|p95|p99|max)$/;
const NOT_FINITE = /^The metrics? .* left out, because/;

/** A rehearsal is cut to so many items, and to the first of these durations that fits the steps. */
const REHEARSAL = { items: 20, durations: [10_000, 1], maxSteps: 50_000 };

function isKnown(metric: string, scenario: Scenario, names: string[], warnings: string[]): boolean {
  if (metric === TIME || names.includes(metric)) return true;
  const group = metric.replace(STATISTIC, '');
  if (names.some((name) => name.startsWith(`${group}.`))) return false;
  const isStatistic = group !== metric;
  if (warnings.some((warning) => warning.endsWith(unobservedWarning(group)))) return isStatistic;
  if (Object.hasOwn(scenario.units, metric)) return true;
  if (isStatistic && !names.includes(group) && Object.hasOwn(scenario.units, group)) return true;
  return warnings.some(
    (warning) =>
      NOT_FINITE.test(warning) && (warning.includes(quote(metric)) || / \d+ more /.test(warning)),
  );
}

/** Refuses a goal whose metric none of the `samples` has, or says that it left out. */
export function checkNames(goals: WrittenGoal[], scenario: Scenario, samples: Sample[]): void {
  if (samples.length === 0) return;
  const names = [...new Set(samples.flatMap(({ metrics }) => Object.keys(metrics)))];
  const warnings = samples.flatMap((sample) => sample.warnings);
  for (const { metric, text } of goals) {
    if (isKnown(metric, scenario, names, warnings)) continue;
    const parts = names.filter((name) => name.startsWith(`${metric}.`));
    // A bare p99 is nearer in spelling to wait.p99, which leaves the service out.
    const meant = names.includes(`latency.${metric}`) ? `latency.${metric}` : metric;
    const hint = parts.length > 0 ? didYouMean('', parts) : didYouMean(meant, names);
    throw new InputError(
      `In the goal ${quote(text)}: there is no metric ${quote(metric)}. ${hint}`,
    );
  }
}

/** A tiny run of a setting, for the names of its metrics. It gives nothing if that fails. */
export async function rehearse(
  scenario: Scenario,
  setting: Params,
): Promise<RunResult | undefined> {
  for (const duration of REHEARSAL.durations) {
    const params = resolveParams(scenario.params, setting);
    for (const [name, value] of Object.entries(params)) {
      const most = name === 'duration' ? duration : /(^|\.)items$/.test(name) && REHEARSAL.items;
      if (most && Number(value) > most) params[name] = most;
    }
    // Whatever else is wrong with the setting is for the real run to report.
    const options = { params, maxSteps: REHEARSAL.maxSteps };
    const sample = await runScenario(scenario, options).catch(() => undefined);
    if (sample !== undefined) return sample;
  }
  return undefined;
}

/**
 * Checks the names before any long work, on a tiny run of each setting. It is only for built-in
 * scenarios and workload files, whose metrics do not depend on the length of a run.
 */
async function checkNamesEarly(
  goals: WrittenGoal[],
  scenario: Scenario,
  settings: Params[],
): Promise<void> {
  const samples = [];
  for (const setting of settings) samples.push(await rehearse(scenario, setting));
  if (samples.every((sample) => sample !== undefined)) checkNames(goals, scenario, samples);
}

/** What is known of a scenario besides its body. */
export interface Source {
  scenario: Scenario;
  /** Whether it is built in or a workload file, and so can be rehearsed for its metrics' names. */
  isOurs: boolean;
}

/** Reads goals for these settings, and refuses at once whatever can be known to be wrong. */
export async function prepareGoals(
  { scenario, isOurs }: Source,
  written: WrittenGoal[],
  settings: Params[],
): Promise<Goal[]> {
  if (isOurs) await checkNamesEarly(written, scenario, settings);
  return written.map((goal) => readGoal(goal, scenario));
}
