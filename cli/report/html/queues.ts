import type { HistogramBin, SeriesPoint } from '../../../primitives';
import type { QueueResult } from '../../../scenarios/running';
import { DILUTED } from '../wording/figures';
import { counted, scaleOf, showDuration, showNumber } from '../wording/numbers';
import { html, type Content, type Markup } from './markup';
import { bar, figure, short, showName } from './parts';

/** More points than this, in a chart's width, draw a blur and not a line. */
const MAX_POINTS = 256;

/** Merges neighbouring points, keeping their extremes. One more gives the last its width. */
function coarsen(series: SeriesPoint[]): SeriesPoint[] {
  const size = Math.ceil(series.length / MAX_POINTS);
  const points = Array.from({ length: Math.ceil(series.length / size) }, (_, index) => {
    const group = series.slice(index * size, (index + 1) * size);
    return {
      time: group[0].time,
      mean: group.reduce((sum, point) => sum + point.mean, 0) / group.length,
      min: Math.min(...group.map((point) => point.min)),
      max: Math.max(...group.map((point) => point.max)),
    };
  });
  const end = (series.at(-1) as SeriesPoint).time + series[1].time - series[0].time;
  return [...points, { ...(points.at(-1) as SeriesPoint), time: end }];
}

function lengthFigure({ name }: QueueResult, series: SeriesPoint[]): Markup {
  const { factor, unit } = scaleOf('ms', (series.at(-1) as SeriesPoint).time);
  const column = (key: keyof SeriesPoint): number[] => series.map((point) => short(point[key]));
  const what = `mean and range in each ${showDuration(series[1].time - series[0].time)}`;
  const peak = showNumber(Math.max(...column('max')));
  return figure(`${showName(name)}: length over time`, `${what}; peak ${peak}`, {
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
    `${showName(name)}: distribution of waits`,
    `${counted(total, 'wait')}; longest ${showDuration(longest)}`,
    {
      kind: 'histogram',
      xLabel: `wait, ${unit}`,
      edges: [...bins.map((bin) => bin.low), longest].map((edge) => short(edge * factor)),
      percents: bins.map((bin) => short((100 * bin.count) / total)),
    },
  );
}

function meter(label: string, share: number): Content {
  const percent = html`<b>${showNumber(100 * share)}% busy</b>`;
  return [html`<span>${label}</span>`, bar(0, Math.min(1, share)), percent];
}

function utilisation(queues: QueueResult[]): Content {
  const meters = queues.flatMap(({ name, utilization: share, activeUtilization: active = 0 }) => {
    if (share === undefined) return [];
    const whole = meter(showName(name), share);
    if (active <= share * DILUTED) return [whole];
    return [whole, meter(`${showName(name)}, while traffic ran`, active)];
  });
  const title = html`<h3>Utilisation of what serves each queue</h3>`;
  return meters.length > 0 && html`<div class="card meters">${title}${meters}</div>`;
}

/** For each queue its length over time and its waits, and how busy its servers were. */
export function queueFigures(queues: QueueResult[]): Markup {
  const rows = queues.map((queue) => {
    const { series = [], waits = [] } = queue;
    return html`<div class="grid">
      ${series.length > 1 && lengthFigure(queue, coarsen(series))}
      ${waits.length > 0 && waitFigure(queue, waits)}
    </div>`;
  });
  return html`${rows}${utilisation(queues)}`;
}
