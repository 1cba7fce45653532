// Says whether runs meet goals.
import type { Interval } from '../../primitives';
import { isOfOverload } from '../figures';
import type { RunResult, Summary } from '../running';
import type { Measured } from '../sweep/tools';
import { meanOf, pooledQuantile } from './estimate';
import { TIME, verdictOn, type Goal } from './goal';
import type { GoalCheck, Trial } from './results';

/** Chance makes a sound setting look overloaded now and then, but not in this share of its runs. */
const DOUBTFUL_SHARE = 1 / 4;
const OVERLOADED_SHARE = 1 / 2;
/** As in a summary, a metric that this share of the runs lack has no value. */
const ABSENT_SHARE = 0.1;

const POOLED: Record<string, number | undefined> = { p95: 0.95, p99: 0.99 };
const NEVER_NEGATIVE =
  /(^|\.)(wait|latency|queueLength|utilization|dropped|expired|failed|timedOut)(\.|$)/;

function toCheck(goal: Goal, estimate: Interval | undefined, isOverloaded: boolean): GoalCheck {
  const { text, metric, limit } = goal;
  const own = estimate === undefined ? 'absent' : verdictOn(goal, estimate);
  const verdict = isOverloaded ? 'overloaded' : own;
  return { goal: text, metric, limit, verdict, ...(estimate && { estimate }) };
}

function valueIn<Value>(
  run: { time: number; metrics: Record<string, Value> },
  metric: string,
): Value | number | undefined {
  if (Object.hasOwn(run.metrics, metric)) return run.metrics[metric];
  return metric === TIME ? run.time : undefined;
}

/** The metric's value in each run that has one. */
export function valuesOf(runs: Measured[], metric: string): number[] {
  return runs.flatMap((run) => valueIn(run, metric) ?? []);
}

function estimateOf(runs: Measured[], { metric, relation }: Goal): Interval | undefined {
  const values = valuesOf(runs, metric);
  if (runs.length - values.length >= runs.length * ABSENT_SHARE) return undefined;
  const [low, high] = [
    values.reduce((a, b) => Math.min(a, b)),
    values.reduce((a, b) => Math.max(a, b)),
  ];
  if (low === high) return { mean: low, low, high };
  if (relation === '=') return { ...meanOf(values), low, high };
  const [, statistic, percentile] = /^(.*)\.(p\d+)$/.exec(metric) ?? [];
  const tails = runs.flatMap((run) => run.tails?.[statistic] ?? []);
  const fraction = POOLED[percentile];
  const isPooled = fraction !== undefined && tails.length === values.length;
  const estimate = isPooled ? pooledQuantile(tails, fraction) : meanOf(values);
  const floor = low >= 0 && NEVER_NEGATIVE.test(metric) ? 0 : -Infinity;
  return { ...estimate, low: Math.max(floor, estimate.low) };
}

/** What two or more runs of a setting show. */
export function judgeRuns(value: number, runs: Measured[], goals: Goal[]): Trial {
  const share = runs.filter(({ warnings }) => warnings.some(isOfOverload)).length / runs.length;
  const isOverloaded = share > OVERLOADED_SHARE;
  const checks = goals.map((goal) => toCheck(goal, estimateOf(runs, goal), isOverloaded));
  const has = (verdict: string): boolean => checks.some((check) => check.verdict === verdict);
  let verdict: Trial['verdict'] = 'met';
  if (isOverloaded) verdict = 'overloaded';
  else if (has('missed') || has('absent')) verdict = 'missed';
  else if (has('close') || share > DOUBTFUL_SHARE) verdict = 'close';
  return { value, replications: runs.length, verdict, goals: checks };
}

/** What the figures of one run, or the intervals of a summary, show. */
export function judgeResult(result: RunResult | Summary, goals: Goal[]): GoalCheck[] {
  const isOverloaded = result.warnings.filter(isOfOverload).some((warning) => {
    const [, count = 1, runs = 1] = /^In (\d+) of (\d+) runs/.exec(warning) ?? [];
    return Number(count) / Number(runs) > DOUBTFUL_SHARE;
  });
  return goals.map((goal) => {
    const value = valueIn<number | Interval>(result, goal.metric);
    const estimate = typeof value === 'number' ? { mean: value, low: value, high: value } : value;
    return toCheck(goal, estimate, isOverloaded);
  });
}
