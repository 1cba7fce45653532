import type { Interval } from '../../../primitives';
import type { Scenario } from '../../../scenarios/definition';
import type { Results, RunResult, Summary } from '../../../scenarios/running';
import { clip } from '../wording/clip';
import { figuresOf, isNews, metricsByName, type Figures } from '../wording/figures';
import { showNumber } from '../wording/numbers';
import { html, type Content, type Markup } from './markup';
import { bar, breakable, leftOut, showName, table } from './parts';

const MAX_METRICS = 200;
const MAX_UNIT = 16;
/** The metrics that answer a capacity question, for those scenarios that have them. */
const HEADLINES = [
  'throughput',
  'utilization',
  'wait.mean',
  'wait.p95',
  'latency.mean',
  'latency.p95',
  'throughput.active',
  'utilization.active',
  'queueLength.mean',
  'dropped',
  'timedOut',
];

/** One setting's results. */
export type SettingResult = RunResult | Summary;

/** A metric as the terminal shows it, and as numbers to draw. */
export interface Metric extends Figures {
  /** In `unit`, for each setting that has it. A single run's is an interval of no width. */
  values: (Interval | undefined)[];
  /** False if it all but repeats another. */
  isNews: boolean;
}

function scaled(value: number | Interval, factor: number): Interval {
  const { mean, low, high } =
    typeof value === 'number' ? { mean: value, low: value, high: value } : value;
  return { mean: mean * factor, low: low * factor, high: high * factor };
}

/** The first `limit` metrics that any of the settings has, and a note if there are more. */
export function metricsOf(
  scenario: Scenario,
  results: Results,
  limit = MAX_METRICS,
): { metrics: Metric[]; note: Content } {
  const byName = metricsByName(results);
  const metrics = figuresOf(results, scenario)
    .slice(0, limit)
    .map(({ name, unit, factor, cells }) => ({
      name: showName(name),
      unit: clip(unit, MAX_UNIT),
      factor,
      cells,
      isNews: isNews(name, byName),
      values: (byName.get(name) ?? []).map((v) => (v === undefined ? v : scaled(v, factor))),
    }));
  return { metrics, note: leftOut(limit, byName.size, 'metrics') };
}

/** The few metrics that a reader looks for first. */
export function headlinesOf(metrics: Metric[]): Metric[] {
  const byName = new Map(metrics.map((metric) => [metric.name, metric]));
  return HEADLINES.flatMap((headline) => byName.get(headline) ?? []).filter(({ isNews }) => isNews);
}

/** The headline metrics, in large type. */
export function tiles(metrics: Metric[]): Content {
  const items = headlinesOf(metrics).map(
    ({ name, unit, cells: [{ value, margin }] }) =>
      html`<div class="card">
        <dt>${name}</dt>
        <dd><b>${value}</b> ${margin} ${unit}</dd>
      </div>`,
  );
  return items.length > 0 && html`<dl class="tiles">${items}</dl>`;
}

/** An interval's half-width as a percentage of its mean. */
function precision({ mean, low, high }: Interval): number {
  return high > low ? (50 * (high - low)) / Math.abs(mean) : 0;
}

/** Every metric of one run. */
export function valuesList(metrics: Metric[]): Markup {
  const items = metrics.map(
    ({ name, unit, cells: [{ value }] }) =>
      html`<div>
        <dt>${breakable(name)}</dt>
        <dd><b>${value}</b> ${unit}</dd>
      </div>`,
  );
  return html`<dl class="card values">${items}</dl>`;
}

/** Every metric of one setting with its interval, drawn so that the loose ones stand out. */
export function intervalsTable(metrics: Metric[]): Markup {
  const percents = metrics.map(({ values }) => precision(values[0] as Interval));
  const reach = Math.min(100, Math.ceil(Math.max(1, ...percents) / 5) * 5);
  const rows = metrics.map(({ name, unit, cells: [{ value }], values }, index) => {
    const { low, high } = values[0] as Interval;
    const percent = percents[index];
    const half = Math.min(1, percent / reach) / 2;
    // Enough digits for the two ends of a tight interval to differ.
    const digits = percent > 0 ? Math.min(9, Math.max(3, 3 - Math.floor(Math.log10(percent)))) : 3;
    return html`<tr>
      <th scope="row">${name}</th>
      <td>${value}</td>
      <td class="muted">${unit}</td>
      <td>${showNumber(low, digits)} to ${showNumber(high, digits)}</td>
      <td>${percent < Infinity && `±${showNumber(percent, 2)}%`}</td>
      <td>${bar(0.5 - half, 0.5 + half)}</td>
    </tr>`;
  });
  const axis = html`<span class="axis"><span>−${reach}%</span>mean<span>+${reach}%</span></span>`;
  return table('metrics', ['Metric', 'Mean', 'Unit', '95% interval', 'Of the mean', axis], rows);
}
