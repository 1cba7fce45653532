import type { HistogramBin, SeriesPoint } from '../../../primitives/statistics';
import type { QueueResult } from '../../../scenarios/results';
import { scaleOf, showDuration, showNumber } from '../numbers';
import { html, type Content, type Markup } from './markup';
import { bar, counted, figure, showName } from './parts';

/** Few digits keep a page small, and no plot shows more. */
const short = (value: number): number => Number(value.toPrecision(5));

function lengthFigure({ name }: QueueResult, series: SeriesPoint[]): Markup {
  const { factor, unit } = scaleOf('ms', (series.at(-1) as SeriesPoint).time);
  const column = (key: keyof SeriesPoint): number[] => series.map((point) => short(point[key]));
  const slice = series.length > 1 ? series[1].time - series[0].time : 0;
  const what = slice > 0 ? `Mean and range in each ${showDuration(slice)}` : 'No time passed';
  const peak = showNumber(Math.max(...column('max')));
  return figure(`Length of ${showName(name)} over time`, `${what}; peak ${peak}`, {
    kind: 'series',
    xLabel: `time, ${unit}`,
    time: series.map((point) => Number((point.time * factor).toPrecision(10))),
    mean: column('mean'),
    min: column('min'),
    max: column('max'),
  });
}

function waitFigure({ name }: QueueResult, bins: HistogramBin[]): Markup {
  const total = bins.reduce((sum, bin) => sum + bin.count, 0);
  const longest = (bins.at(-1) as HistogramBin).high;
  const { factor, unit } = scaleOf('ms', longest);
  return figure(
    `Distribution of waits in ${showName(name)}`,
    `Percentage of ${counted(total, 'wait')}; longest ${showDuration(longest)}`,
    {
      kind: 'histogram',
      xLabel: `wait, ${unit}`,
      edges: [...bins.map((bin) => bin.low), longest].map((edge) => short(edge * factor)),
      percents: bins.map((bin) => short((100 * bin.count) / total)),
    },
  );
}

function utilisation(queues: QueueResult[]): Content {
  const meters = queues.flatMap(({ name, utilization: share }) =>
    share === undefined
      ? []
      : html`<span>${showName(name)}</span>${bar(0, Math.min(1, share))}<b
            >${showNumber(100 * share, 3)}% busy</b
          >`,
  );
  const title = html`<h3>Utilisation of what serves each queue</h3>`;
  return meters.length > 0 && html`<div class="card meters">${title}${meters}</div>`;
}

/** For each queue its length over time and its waits, and how busy its servers were. */
export function queueFigures(queues: QueueResult[]): Markup {
  const rows = queues.map((queue) => {
    const { series = [], waits = [] } = queue;
    return html`<div class="grid">
      ${series.length > 0 && lengthFigure(queue, series)}
      ${waits.length > 0 && waitFigure(queue, waits)}
    </div>`;
  });
  return html`${rows}${utilisation(queues)}`;
}
