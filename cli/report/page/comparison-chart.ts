import type uPlot from 'uplot';
import { showNumber } from '../wording/numbers';
import { showExactly } from './axis';
import type { ComparisonChart, ComparisonPoint } from './data';
import { colour } from './dom';
import { fromZero, NO_POINTS, type Plan } from './plan';

/** With their colours, these tell lines apart for readers who do not see colour. */
const DASHES = [[], [6, 4], [2, 2]];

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

/** A vertical axis, on which nothing is drawn below `floor`. */
interface Vertical {
  y: uPlot.Scale;
  yAxis: uPlot.Axis;
  floor: number;
}

function linearAxis(points: ComparisonPoint[]): Vertical {
  const floor = points.some(({ mean }) => mean < 0) ? Math.min(...points.map((p) => p.low)) : 0;
  const most = Math.max(...points.map(({ high }) => high));
  return { y: { range: (plot) => fromZero(plot, floor, most) }, yAxis: {}, floor };
}

/** Zero has no logarithm, so if it occurs it gets a line of its own below the others. */
function logarithmicAxis(points: ComparisonPoint[]): Vertical {
  const positive = points.filter(({ mean }) => mean > 0);
  const least = Math.floor(Math.log10(Math.min(...positive.map(({ mean }) => mean))));
  const most = Math.ceil(Math.log10(Math.max(...positive.map(({ high }) => high))));
  const stride = Math.ceil((most - least) / 6);
  const hasZero = positive.length < points.length;
  const splits = [];
  for (let power = hasZero ? least - stride : least; power < most + stride; power += stride) {
    splits.push(10 ** power);
  }
  const labels = splits.map((value, index) => (hasZero && index === 0 ? '0' : showExactly(value)));
  return {
    y: { distr: 3, range: [splits[0], splits[splits.length - 1]] },
    yAxis: { splits, filter: (_, all) => all, values: labels },
    floor: splits[0],
  };
}

/** One metric across the settings. */
export function planComparison(chart: ComparisonChart): Plan {
  const { xLabel, settings, lines, logarithmic } = chart;
  const points = lines.flatMap((line) => line.points).filter((point) => point !== null);
  const { y, yAxis, floor } = (logarithmic ? logarithmicAxis : linearAxis)(points);
  const series = lines.map((_, line) => ({
    ...NO_POINTS,
    stroke: colour(`line-${line}`),
    dash: DASHES[line % DASHES.length].map((length) => length * devicePixelRatio),
    width: 1.5,
  }));
  const longest = Math.max(...settings.map((setting) => setting.length));
  return {
    data: [
      settings.map((_, i) => i),
      ...lines.map((l) => l.points.map((p) => p && Math.max(p.mean, floor))),
    ],
    options: {
      series: [{}, ...series],
      scales: { x: { time: false, range: [-0.5, settings.length - 0.5] }, y },
      hooks: { draw: [(plot) => drawPoints(plot, chart)] },
    },
    yAxis,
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
