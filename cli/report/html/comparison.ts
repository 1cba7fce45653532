import type { Params, ParamValue, Scenario } from '../../../scenarios/definition';
import { isOfOverload } from '../../../scenarios/figures';
import type { Comparison } from '../../../scenarios/running';
import type { ComparisonChart, ComparisonPoint } from '../page/data';
import { showParams } from '../wording/figures';
import { showParam } from '../wording/numbers';
import { html, type Content, type Markup } from './markup';
import { headlinesOf, metricsOf, type Metric, type SettingResult } from './metrics';
import { breakable, figure, leftOut, showName, table } from './parts';

const MAX_SETTINGS_SHOWN = 100;
const MAX_METRICS = 60;
const MAX_CHARTS = 6;
/** There are this many colours that everybody can tell apart. */
const MAX_LINES = 6;
/** A metric whose highest mean is this many times its lowest, 0 aside, gets a logarithmic axis. */
const WIDE_RANGE = 100;

/** Names a setting by these of its parameters: `consumers=2, capacity=10`. */
export function labelOf(scenario: Scenario, params: Params, names: string[]): string {
  return showName(showParams(scenario, params, names).join(', '));
}

function isGrowing(setting: SettingResult): boolean {
  return setting.warnings.some(isOfOverload);
}

function flagOf(setting: SettingResult): Content {
  const text = isGrowing(setting) ? 'still growing' : 'see warning';
  return setting.warnings.length > 0 && html`<span class="flag">${text}</span>`;
}

/** Where the settings go in a chart: along the axis, and on which line. */
interface Layout {
  xLabel: string;
  settings: string[];
  lines: { label: string; members: number[] }[];
}

/** The parameter with the most values goes along the axis, and the others make the lines. */
function layOut(scenario: Scenario, { results, varied }: Comparison): Layout {
  const show = (name: string, value: ParamValue): string => showParam(scenario.params[name], value);
  const valuesOf = (name: string): ParamValue[] => [...new Set(results.map((r) => r.params[name]))];
  const along = varied.reduce((a, b) => (valuesOf(b).length > valuesOf(a).length ? b : a));
  const others = varied.filter((name) => name !== along);
  const values = valuesOf(along);
  const lines = new Map<string, Layout['lines'][number]>();
  results.forEach(({ params }, index) => {
    const key = JSON.stringify(others.map((name) => params[name]));
    const line = lines.get(key) ?? {
      label: labelOf(scenario, params, others),
      members: values.map(() => -1),
    };
    line.members[values.indexOf(params[along])] = index;
    lines.set(key, line);
  });
  if (lines.size <= MAX_LINES) {
    return {
      xLabel: showName(along),
      settings: values.map((value) => showName(show(along, value))),
      lines: [...lines.values()],
    };
  }
  return {
    xLabel: showName(varied.join(', ')),
    settings: results.map(({ params }) =>
      showName(varied.map((name) => show(name, params[name])).join(', ')),
    ),
    lines: [{ label: '', members: results.map((_, index) => index) }],
  };
}

function chart({ name, unit, values }: Metric, results: SettingResult[], layout: Layout): Markup {
  const pointOf = (index: number): ComparisonPoint | null => {
    const value = values[index];
    return value === undefined ? null : { ...value, growing: isGrowing(results[index]) };
  };
  const means = values.flatMap((value) => value?.mean ?? []);
  const least = Math.min(...means.filter((mean) => mean !== 0));
  const logarithmic = least > 0 && Math.max(...means) > WIDE_RANGE * least;
  const lines = layout.lines.map(({ label, members }) => ({ label, points: members.map(pointOf) }));
  const data: ComparisonChart = { ...layout, kind: 'comparison', logarithmic, lines };
  const title = unit === '' ? name : `${name}, ${unit}`;
  return figure(title, logarithmic && 'log scale', data);
}

function legend({ lines }: Layout): Content {
  const items = lines.map(({ label }, n) => html`<li><i class="line line-${n}"></i>${label}</li>`);
  return (
    lines.length > 1 &&
    html`<ul class="legend">
      ${items}
    </ul>`
  );
}

function figures(scenario: Scenario, { results, varied }: Comparison, metrics: Metric[]): Markup {
  const rows = results.map((result, index) => {
    const cells = metrics
      .map((metric) => metric.cells[index])
      .map(({ value, margin }) => html`<td>${value} <small>${margin}</small></td>`);
    const label = html`${labelOf(scenario, result.params, varied)} ${flagOf(result)}`;
    return html`<tr>
      <th scope="row">${label}</th>
      ${cells}
    </tr>`;
  });
  const headings = metrics.map(({ name, unit }) => html`${breakable(name)} <small>${unit}</small>`);
  return table('settings', ['Setting', ...headings], rows);
}

/** The metrics under each setting: the chief ones as charts, and all as a table. */
export function comparisonSection(scenario: Scenario, comparison: Comparison): Markup {
  const results = comparison.results.slice(0, MAX_SETTINGS_SHOWN);
  const shown = { ...comparison, results };
  const { metrics, note } = metricsOf(scenario, shown, MAX_METRICS);
  const differing = metrics.filter(({ values }) => values.some((v) => v?.mean !== values[0]?.mean));
  const ranked = [...new Set([...headlinesOf(differing), ...differing])];
  const charted = (ranked.length > 0 ? ranked : metrics).slice(0, MAX_CHARTS);
  const layout = layOut(scenario, shown);
  return html`<section>
    <h2>Comparison</h2>
    <p class="muted">
      Every setting ran on the same random numbers.
      ${'replications' in results[0] && 'Whiskers and ± give 95% intervals.'}
      ${results.some(isGrowing) && 'A hollow point had a queue or a backlog that was still growing.'}
    </p>
    ${legend(layout)}
    <div class="grid">${charted.map((metric) => chart(metric, results, layout))}</div>
    ${figures(scenario, shown, metrics)} ${note}
    ${leftOut(MAX_SETTINGS_SHOWN, comparison.results.length, 'settings')}
  </section>`;
}
