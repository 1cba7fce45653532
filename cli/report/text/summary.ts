import { printable } from '../../../engine/base/text';
import type { Scenario } from '../../../scenarios/definition';
import { ignoredWarning } from '../../../scenarios/figures';
import { nthSeed } from '../../../scenarios/experiments';
import { quote } from '../../../scenarios/input';
import {
  resultsBySetting,
  variedIn,
  type Results,
  type RunResult,
  type Summary,
} from '../../../scenarios/running';
import { paint, table, wrap, type Look } from '../../terminal';
import { bottleneckOf, bottlenecksSentence } from '../flow/bottleneck';
import { tablesOf } from '../flow/tables';
import { figuresOf, showParams, type Figures } from '../wording/figures';
import { showDuration, showNumber } from '../wording/numbers';
import { fitted, metricColumn } from './columns';
import { comparisonTables } from './comparison';
import { plot } from './plot';

const MAX_PLOTS = 6;
const MAX_PARAMS_SHOWN = 12;

function heading(results: Results, scenario: Scenario, warmup: number, look: Look): string {
  const [first] = resultsBySetting(results);
  const { seed, params } = first;
  const facts = [
    'replications' in first
      ? `${first.replications} replications with seeds ${seed} to ${nthSeed(seed, first.replications - 1)}`
      : `seed ${seed}`,
  ];
  if (warmup > 0) facts.push(`after a warm-up of ${showDuration(warmup)}`);
  const varied = variedIn(results);
  const names = Object.keys(params);
  // A workload file has dozens, which would bury the few that were set.
  const isWorthShowing = (name: string): boolean =>
    names.length <= MAX_PARAMS_SHOWN || params[name] !== scenario.params[name].default;
  const isIgnored = (name: string): boolean =>
    first.warnings.some((warning) => warning.startsWith(ignoredWarning(name)));
  const fixed = names.filter(
    (name) => !varied.includes(name) && isWorthShowing(name) && !isIgnored(name),
  );
  const title = `${paint(look, 'bold', printable(first.scenario))}, ${printable(facts.join(', '))}`;
  if (fixed.length === 0) return title;
  return `${title}\n${paint(look, 'dim', wrap(showParams(scenario, params, fixed), look.columns))}`;
}

function list(figures: Figures[]): string {
  const rows = figures.map(({ name, unit, cells: [{ value, margin }] }) => [
    name,
    value,
    margin,
    unit,
  ]);
  return table(rows, (column) => column === 1).join('\n');
}

/** A plot of each queue that was ever in use, up to the `most` longest. */
function queuePlots(result: RunResult | Summary, look: Look, most: number): string[] {
  const used = result.queues
    .map(({ name, series = [] }) => ({ name, series, peak: Math.max(...series.map((p) => p.max)) }))
    .filter(({ series }) => series.length > 1 && series.some(({ mean }) => mean > 0));
  const longest = new Set(used.toSorted((a, b) => b.peak - a.peak).slice(0, most));
  const plots = used
    .filter((queue) => longest.has(queue))
    .map(({ name, series, peak }) => {
      const isSummary = 'replications' in result;
      const title = `Mean length of ${quote(name)} over time${isSummary ? ' in the first run' : ''}`;
      const end = isSummary ? series[series.length - 1].time : result.time;
      return [`${title} (peak ${showNumber(peak)})`, ...plot(series, end, look)].join('\n');
    });
  const left = used.length - plots.length;
  return left > 0 ? [...plots, `Shorter queues not plotted: ${left}.`] : plots;
}

const paragraph = (text: string, look: Look): string =>
  wrap(printable(text).split(' '), look.columns);

function oneSetting(result: RunResult | Summary, scenario: Scenario, look: Look): string[] {
  const sentence = paragraph(bottleneckOf(result)?.sentence ?? '', look);
  const sorted = tablesOf(result, scenario);
  if (sorted === undefined) {
    return [list(figuresOf(result, scenario)), sentence, ...queuePlots(result, look, MAX_PLOTS)];
  }
  const tables = sorted.tables.flatMap(({ kind, names, columns }) =>
    fitted([[kind, '', ...names]], columns.map(metricColumn), look, true),
  );
  return [list(sorted.totals), ...tables, sentence, ...queuePlots(result, look, 1).slice(0, 1)];
}

function body(results: Results, scenario: Scenario, look: Look, asChosen: boolean): string[] {
  if (!('varied' in results)) {
    return asChosen ? [list(figuresOf(results, scenario))] : oneSetting(results, scenario, look);
  }
  const tables = comparisonTables(results, scenario, look, asChosen);
  return asChosen ? tables : [...tables, paragraph(bottlenecksSentence(results.results), look)];
}

/** Each warning of each setting, as a paragraph. */
export function showWarnings(results: Results, scenario: Scenario, look: Look): string[] {
  const varied = variedIn(results);
  return resultsBySetting(results).flatMap(({ params, warnings }) => {
    const setting = showParams(scenario, params, varied).join(' ');
    const label = setting === '' ? 'Warning:' : `Warning for ${setting}:`;
    return warnings.map((warning) =>
      paint(look, 'yellow', wrap(`${label} ${printable(warning)}`.split(' '), look.columns)),
    );
  });
}

function explainIntervals(results: Results): string {
  const metrics = resultsBySetting(results).flatMap(({ metrics }) => Object.values(metrics));
  // As when a log gives every arrival and service time.
  const isFixed = metrics.every(
    (metric) => typeof metric === 'number' || metric.low === metric.high,
  );
  return isFixed ? 'The seed changed no figure. ' : '± gives the 95% interval of the mean. ';
}

function footnote(results: Results): string {
  const [first] = resultsBySetting(results);
  const intervals = 'replications' in first ? explainIntervals(results) : '';
  if ('varied' in results) return `${intervals}Every setting met the same random numbers.`;
  const time = showDuration(first.time) + (intervals === '' ? '' : ' a run');
  return `${intervals}Simulated ${time}. Fingerprint ${first.fingerprint}.`;
}

/**
 * The results for a person to read: tables with units, the bottleneck, plots of the queues, and any
 * warnings. With `asChosen`, the metrics are given just as they are.
 */
export function resultsAsText(
  results: Results,
  scenario: Scenario,
  warmup: number | undefined,
  look: Look,
  asChosen = false,
): string {
  const paragraphs = [
    heading(results, scenario, warmup ?? 0, look),
    (scenario.inputNotes ?? []).map((note) => paragraph(note, look)).join('\n'),
    ...body(results, scenario, look, asChosen),
    paint(look, 'dim', footnote(results)),
    ...showWarnings(results, scenario, look),
  ];
  return `${paragraphs.filter((text) => text !== '').join('\n\n')}\n`;
}
