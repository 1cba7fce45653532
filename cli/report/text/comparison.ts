import type { Scenario } from '../../../scenarios/definition';
import type { Comparison } from '../../../scenarios/running';
import type { Look } from '../../terminal';
import { bottleneckOf } from '../flow/bottleneck';
import { comparedGroups } from '../flow/tables';
import { figuresOf, type Figures } from '../wording/figures';
import { showNumber, showParam } from '../wording/numbers';
import { fitted, metricColumn, type Column } from './columns';
import { bars, resample } from './plot';

const SPARKLINE_WIDTH = 24;
const MAX_SPARKLINES = 6;

/** A column for each queue that was ever in use, with its length over time on one scale. */
function sparklineColumns({ results }: Comparison): Column[] {
  const names = new Set(results.flatMap(({ queues }) => queues.map(({ name }) => name)));
  return [...names].slice(0, MAX_SPARKLINES).flatMap((name) => {
    const lines = results.map(({ queues }) =>
      resample(queues.find((queue) => queue.name === name)?.series ?? [], SPARKLINE_WIDTH),
    );
    const top = Math.max(0, ...lines.flat());
    if (top === 0) return [];
    const cells = lines.map((values) => bars(values, top, 1)[0]);
    return [[`${name} over time`, `length 0 to ${showNumber(top)}`, ...cells]];
  });
}

/** Each setting's headroom, and its bottleneck if they differ in that. */
function headroomColumns({ results }: Comparison): Column[] {
  const bottlenecks = results.map(bottleneckOf);
  if (bottlenecks.every((each) => each === undefined)) return [];
  const names = bottlenecks.map((each) => each?.limit.name ?? '-');
  const headroom = ['headroom', '', ...bottlenecks.map((each) => each?.headroom ?? '-')];
  return new Set(names).size > 1 ? [['bottleneck', '', ...names], headroom] : [headroom];
}

/** A row for each setting, in as many tables as the width calls for. `asChosen` adds and drops nothing. */
export function comparisonTables(
  comparison: Comparison,
  scenario: Scenario,
  look: Look,
  asChosen = false,
): string[] {
  const { varied, results } = comparison;
  const labels = varied.map((name): Column => {
    const values = results.map(({ params }) => showParam(scenario.params[name], params[name]));
    return [name, '', ...values];
  });
  labels.push(['', '', ...results.map(({ warnings }) => (warnings.length > 0 ? '!' : ''))]);
  const tables = (figures: Figures[], ...more: Column[]): string[] =>
    figures.length + more.length > 0
      ? fitted(labels, [...figures.map(metricColumn), ...more], look)
      : [];
  const all = figuresOf(comparison, scenario);
  if (asChosen) return tables(all);
  const chief = comparedGroups(comparison, scenario);
  const headroom = headroomColumns(comparison);
  if (chief === undefined) return tables(all, ...headroom, ...sparklineColumns(comparison));
  return [
    ...tables(chief.total),
    ...tables(chief.producer),
    ...tables([...chief.stage, ...chief.pool], ...headroom),
    ...tables(chief.queue),
  ];
}
