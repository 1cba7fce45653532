import uPlot from 'uplot';
import { showNumber } from '../wording/numbers';
import { showExactly } from './axis';
import { planComparison } from './comparison-chart';
import type { Chart, HistogramChart, LinesChart, SeriesChart } from './data';
import { colour, dataIn, FONT, showTip } from './dom';
import { fromZero, NO_POINTS, type Plan } from './plan';
import { planSizing } from './sizing-chart';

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

function planLines({ xLabel, time, lines }: LinesChart): Plan {
  const paths = uPlot.paths.stepped?.({ align: 1 });
  // The first is what the others are measured against, and often lies under one of them.
  const series = lines.map((line, index) => ({
    ...NO_POINTS,
    paths,
    stroke: colour(`line-${line.colour}`),
    width: index === 0 ? 2.5 : 1.5,
  }));
  return {
    data: [time, ...lines.map(({ values }) => values)],
    options: { series: [{}, ...series], scales: { x: { time: false }, y: { range: fromZero } } },
    describe: (index) => [
      `${xLabel}: ${showExactly(time[index], 4)}`,
      ...lines.map(
        ({ label, values: { [index]: value } }) =>
          `${label}: ${value === null ? 'none' : showNumber(value)}`,
      ),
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
      scales: {
        x: { time: false, range: [first - room / 10, last + room] },
        y: { range: fromZero },
      },
    },
    yAxis: { values: (_, values) => values.map((value) => `${showExactly(value)}%`) },
    describe: (index) => [
      `${showNumber(percents[index], 3)}% of the waits`,
      `${xLabel}: ${showNumber(edges[index])} to ${showNumber(edges[index + 1])}`,
    ],
  };
}

function plan(chart: Chart): Plan {
  if (chart.kind === 'sizing') return planSizing(chart);
  if (chart.kind === 'series') return planSeries(chart);
  if (chart.kind === 'lines') return planLines(chart);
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
