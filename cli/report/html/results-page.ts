import type { Scenario } from '../../../scenarios/definition';
import {
  resultsBySetting,
  variedIn,
  type Comparison,
  type Results,
} from '../../../scenarios/running';
import { bottleneckOf } from '../flow/bottleneck';
import type { FlowHistory } from '../flow/history';
import { clip } from '../wording/clip';
import { counted, showDuration } from '../wording/numbers';
import { comparisonSection, labelOf } from './comparison';
import type { Page } from './document';
import { flowFigure } from './flow';
import { html, type Content } from './markup';
import { intervalsTable, metricsOf, tiles, valuesList, type SettingResult } from './metrics';
import { overTimeFigures } from './over-time';
import { header, leftOut, showName } from './parts';
import { queueFigures } from './queues';
import type { TimelineSource } from './timeline-section';

/** How many queues are plotted, over all settings: each takes up to 20 KB. */
const MAX_QUEUES = 100;
const MAX_WARNINGS = 8;

function warnings(scenario: Scenario, settings: SettingResult[], varied: string[]): Content {
  const places = new Map<string, string[]>();
  for (const { params, warnings: texts } of settings) {
    const label = labelOf(scenario, params, varied);
    for (const text of texts) places.set(text, [...(places.get(text) ?? []), label]);
  }
  const shown = [...places].slice(0, MAX_WARNINGS).map(([text, labels]) => {
    const where = varied.length > 0 && html`<b>${clip(labels.join('; '), 200)}:</b>`;
    return html`<p class="warning">${where} ${clip(text, 600)}</p>`;
  });
  return [shown, leftOut(MAX_WARNINGS, places.size, 'warnings')];
}

function section(title: string, note: Content, content: Content): Content {
  return html`<section>
    <h2>${title}</h2>
    ${note && html`<p class="muted">${note}</p>`} ${content}
  </section>`;
}

function finding(setting: SettingResult): Content {
  const bottleneck = bottleneckOf(setting);
  return bottleneck && html`<p class="card finding">${bottleneck.sentence}</p>`;
}

/** What one setting's first run looked like: its flow, its course and its queues. */
function runSections(setting: SettingResult, history: FlowHistory | undefined): Content {
  const { queues, seed } = setting;
  const source = 'replications' in setting ? `From the first run, seed ${showName(seed)}. ` : '';
  const ofQueues = queueFigures(queues.slice(0, MAX_QUEUES));
  const course = history && overTimeFigures(history);
  return [
    history &&
      section(
        'Flow',
        `${source}Each arrow has its mean rate, and each queue its greatest length.`,
        flowFigure(setting, history),
      ),
    course &&
      section('Over time', source + (history.warmup > 0 ? 'The warm-up is included.' : ''), course),
    queues.length > 0 &&
      section('Queues', source, [ofQueues, leftOut(MAX_QUEUES, queues.length, 'queues')]),
  ];
}

/** The first run of each setting, one at a time. */
function settingsSection(
  scenario: Scenario,
  { results, varied }: Comparison,
  histories: FlowHistory[],
): Content {
  const most = Math.max(...results.map(({ queues }) => queues.length));
  if (most === 0) return undefined;
  const shown = results.slice(0, Math.max(1, MAX_QUEUES / most));
  const panels = shown.map(
    (setting, index) =>
      html`<div class="setting" ${index > 0 && 'hidden'}>
        ${finding(setting)} ${runSections(setting, histories[index])}
      </div>`,
  );
  const options = shown.map(
    ({ params }) => html`<option>${labelOf(scenario, params, varied)}</option>`,
  );
  const picker = html`<p>
    <label
      >Setting
      <select id="setting" autocomplete="off">
        ${options}
      </select></label
    >
  </p>`;
  return section('Each setting', false, [
    picker,
    panels,
    leftOut(shown.length, results.length, "settings' queues"),
    histories.length > 0 && leftOut(histories.length, shown.length, "settings' flows"),
  ]);
}

function oneSetting(
  scenario: Scenario,
  setting: SettingResult,
  history: FlowHistory | undefined,
): Content {
  const { metrics, note } = metricsOf(scenario, setting);
  const ofMetrics =
    'replications' in setting
      ? section('Metrics and their intervals', false, [intervalsTable(metrics), note])
      : section(
          'Metrics',
          html`From one run. <code>--replications</code> gives each a 95% interval.`,
          [valuesList(metrics), note],
        );
  return [
    tiles(metrics),
    finding(setting),
    runSections(setting, history),
    metrics.length > 0 && ofMetrics,
  ];
}

/**
 * The page for what `seedloop run` found. `timeline` is of the first of its runs, and `histories`
 * are of the first run of each setting.
 */
export function resultsPage(
  scenario: Scenario,
  results: Results,
  warmup: number,
  timeline: TimelineSource,
  histories: FlowHistory[] = [],
): Page {
  const settings = resultsBySetting(results);
  const [first] = settings;
  const varied = variedIn(results);
  const seed = `seed ${showName(results.seed)}`;
  const facts = [
    varied.length > 0 && counted(settings.length, 'setting'),
    'replications' in first ? `${counted(first.replications, 'replication')} from ${seed}` : seed,
    varied.length === 0 &&
      `${showDuration(first.time)} of virtual time${'replications' in first ? ' on average' : ''}`,
    warmup > 0 && `warm-up of ${showDuration(warmup)} not counted`,
    varied.length === 0 && `fingerprint ${first.fingerprint}`,
  ].filter((fact) => fact !== false);
  const fixed = Object.entries(first.params).filter(([name]) => !varied.includes(name));
  const findings =
    'varied' in results
      ? [comparisonSection(scenario, results), settingsSection(scenario, results, histories)]
      : oneSetting(scenario, results, histories[0]);
  const which = [labelOf(scenario, first.params, varied), seed].filter(Boolean).join(', ');
  const isOneRun = settings.length === 1 && !('replications' in first);
  return {
    title: results.scenario,
    body: [
      header(scenario, facts, Object.fromEntries(fixed)),
      warnings(scenario, settings, varied),
      findings,
    ],
    timeline: { ...timeline, caption: isOneRun ? undefined : `From the first run: ${which}.` },
  };
}
