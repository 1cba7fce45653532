import uPlot from 'uplot';
import { showNumber } from '../../numbers';
import { showExactly, ticks } from './axis';
import type { Chart, ComparisonChart, HistogramChart, SeriesChart } from './data';
import { colour, dataIn, FONT, showTip } from './dom';

/** What differs between the kinds of chart. */
interface Plan {
  data: uPlot.AlignedData;
  options: Pick<uPlot.Options, 'series' | 'bands' | 'scales' | 'hooks'>;
  xAxis?: uPlot.Axis;
  yAxis?: uPlot.Axis;
  /** The tooltip's lines for a point. */
  describe(index: number): string[];
}

const NO_POINTS = { points: { show: false } };
/** With their colours, these tell lines apart for readers who do not see colour. */
const DASHES = [[], [6, 4], [2, 2]];

function fromZero(_: uPlot, min: number | null, max: number | null): uPlot.Range.MinMax {
  return [Math.min(0, (min ?? 0) * 1.08), Math.max(0, (max ?? 0) * 1.08) || (min ? 0 : 1)];
}

function planSeries({ xLabel, time, mean, min, max }: SeriesChart): Plan {
  const paths = uPlot.paths.stepped?.({ align: 1 });
  const edge = { ...NO_POINTS, paths, width: 0, stroke: 'transparent' };
  return {
    data: [time, max, min, mean],
    options: {
      series: [{}, edge, edge, { ...NO_POINTS, paths, stroke: colour('line-0'), width: 1.25 }],
      bands: [{ series: [1, 2], fill: colour('band') }],
      scales: { x: { time: false }, y: { range: fromZero } },
    },
    describe: (index) => [
      `mean ${showNumber(mean[index])}, from ${showNumber(min[index])} to ${showNumber(max[index])}`,
      `${xLabel}: ${showExactly(time[index], 6)}`,
    ],
  };
}

function planHistogram({ xLabel, edges, percents }: HistogramChart): Plan {
  const middles = percents.map((_, index) => (edges[index] + edges[index + 1]) / 2);
  const [first, last] = [edges[0], edges[percents.length]];
  const room = first < last ? 0 : Math.abs(first) || 1;
  const paths = uPlot.paths.bars?.({ size: [0.9, 60] });
  return {
    data: [middles, percents],
    options: {
      series: [{}, { ...NO_POINTS, paths, fill: colour('line-0'), width: 0 }],
      scales: { x: { time: false, range: [first - room, last + room] }, y: { range: fromZero } },
    },
    yAxis: { values: (_, values) => values.map((value) => `${showExactly(value)}%`) },
    describe: (index) => [
      `${showNumber(percents[index], 3)}% of items`,
      `${xLabel}: ${showNumber(edges[index])} to ${showNumber(edges[index + 1])}`,
    ],
  };
}

/** Draws each point with its interval; one from a queue that was still growing is hollow. */
function drawPoints(plot: uPlot, { lines, settings }: ComparisonChart): void {
  const { ctx, bbox, scales } = plot;
  const size = (settings.length > 30 ? 2 : 3.5) * devicePixelRatio;
  const y = (value: number): number => plot.valToPos(Math.max(value, scales.y.min ?? 0), 'y', true);
  ctx.save();
  ctx.setLineDash([]);
  ctx.lineWidth = 1.5 * devicePixelRatio;
  lines.forEach(({ points }, line) => {
    ctx.strokeStyle = colour(`line-${line}`);
    points.forEach((point, index) => {
      if (point === null) return;
      const x = plot.valToPos(index, 'x', true);
      const [low, high] = [y(point.low), Math.max(y(point.high), bbox.top)];
      const whisker = `M${x} ${low}V${high}m${-size} 0h${2 * size}M${x - size} ${low}h${2 * size}`;
      ctx.stroke(new Path2D(whisker));
      ctx.beginPath();
      ctx.arc(x, y(point.mean), size, 0, 2 * Math.PI);
      ctx.fillStyle = colour(point.growing ? 'card' : `line-${line}`);
      ctx.fill();
      ctx.stroke();
    });
  });
  ctx.restore();
}

/** At most about six powers of ten from `min` to `max`. */
function powersOfTen(_plot: uPlot, _axis: number, min: number, max: number): number[] {
  return ticks(Math.log10(min) - 1e-9, Math.log10(max) + 1e-9, 6.5, 1).map((power) => 10 ** power);
}

function planComparison(chart: ComparisonChart): Plan {
  const { xLabel, settings, lines, logarithmic } = chart;
  const points = lines.flatMap((line) => line.points).filter((point) => point !== null);
  const least = Math.min(...points.map((point) => point.mean));
  const most = Math.max(...points.map((point) => point.high));
  const lowest = least < 0 ? Math.min(...points.map((point) => point.low)) : 0;
  const y: uPlot.Scale = logarithmic
    ? { distr: 3, range: () => uPlot.rangeLog(least, most, 10, true) }
    : { range: (plot) => fromZero(plot, lowest, most) };
  const series = lines.map((_, line) => ({
    ...NO_POINTS,
    stroke: colour(`line-${line}`),
    dash: DASHES[line % DASHES.length].map((length) => length * devicePixelRatio),
    width: 1.5,
  }));
  const longest = Math.max(...settings.map((setting) => setting.length));
  return {
    data: [settings.map((_, i) => i), ...lines.map((l) => l.points.map((p) => p && p.mean))],
    options: {
      series: [{}, ...series],
      scales: { x: { time: false, range: [-0.5, settings.length - 0.5] }, y },
      hooks: { draw: [(plot) => drawPoints(plot, chart)] },
    },
    yAxis: logarithmic ? { splits: powersOfTen, filter: (_, splits) => splits } : {},
    xAxis: {
      incrs: [1, 2, 5, 10, 20, 50, 100, 200],
      space: 14 + 7 * Math.min(longest, 14),
      values: (_, indices) => indices.map((i) => settings[i]?.replace(/^(.{13}).{2,}/u, '$1…')),
    },
    describe: (index) => [
      `${xLabel}: ${settings[index]}`,
      ...lines.flatMap(({ label, points: { [index]: point } }) => {
        if (point === null) return [];
        const { mean, low, high, growing } = point;
        const interval = low < high ? ` (${showNumber(low)} to ${showNumber(high)})` : '';
        const warning = growing ? ', queue still growing' : '';
        return `${label && `${label}: `}${showNumber(mean)}${interval}${warning}`;
      }),
    ],
  };
}

function plan(chart: Chart): Plan {
  if (chart.kind === 'series') return planSeries(chart);
  return chart.kind === 'histogram' ? planHistogram(chart) : planComparison(chart);
}

function draw(host: HTMLElement, size: { width: number; height: number }): uPlot {
  const chart = dataIn<Chart>(host);
  const { data, options, xAxis, yAxis, describe } = plan(chart);
  const axis: uPlot.Axis = {
    font: FONT,
    stroke: colour('muted'),
    grid: { stroke: colour('grid'), width: 1 },
    ticks: { show: false },
    values: (_, values) => values.map((value) => (value === null ? null : showExactly(value, 9))),
  };
  const axes: uPlot.Axis[] = [
    { ...axis, label: chart.xLabel, labelFont: FONT, labelSize: 18, size: 24, space: 70, ...xAxis },
    {
      ...axis,
      size: (_, labels) => 14 + 7 * Math.max(2, ...(labels ?? []).map((l) => l?.length ?? 0)),
      ...yAxis,
    },
  ];
  const cursor = { y: false, points: { show: false }, drag: { x: false } };
  const plot = new uPlot(
    { ...size, ...options, axes, cursor, legend: { show: false } },
    data,
    host,
  );
  plot.over.addEventListener('mousemove', (event) => {
    showTip(describe(plot.posToIdx(event.offsetX)), event);
  });
  host.onmouseleave = () => showTip([]);
  return plot;
}

/** Draws the chart that `host` describes once it is on show, and keeps it the size of `host`. */
export function mountChart(host: HTMLElement): void {
  let plot: uPlot | undefined;
  new ResizeObserver(() => {
    const size = { width: host.clientWidth, height: host.clientHeight };
    if (size.width === 0) return;
    if (plot === undefined) plot = draw(host, size);
    else plot.setSize(size);
  }).observe(host);
}
