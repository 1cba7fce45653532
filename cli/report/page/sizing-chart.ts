import type uPlot from 'uplot';
import { planComparison } from './comparison-chart';
import type { SizingChart } from './data';
import { colour, FONT } from './dom';
import { fromZero, type Plan } from './plan';

/** Draws the goal as a level line and the answer as an upright one, each with its name. */
function drawMarks(plot: uPlot, { goal, answer, settings, lines }: SizingChart): void {
  const { ctx } = plot;
  const ratio = devicePixelRatio;
  const [left, top, width, height] = [
    plot.bbox.left,
    plot.bbox.top,
    plot.bbox.width,
    plot.bbox.height,
  ].map((length) => length / ratio);
  const mark = (tone: string, path: string, dash: number[]): void => {
    ctx.strokeStyle = ctx.fillStyle = colour(tone);
    ctx.setLineDash(dash);
    ctx.stroke(new Path2D(path));
  };
  const write = (text: string, x: number, y: number, toTheLeft: boolean): void => {
    ctx.textAlign = toTheLeft ? 'right' : 'left';
    ctx.fillText(text, x + (toTheLeft ? -5 : 5), y);
  };
  ctx.save();
  ctx.scale(ratio, ratio);
  Object.assign(ctx, { font: FONT, lineWidth: 1.5, textBaseline: 'alphabetic' });

  const y = top + plot.valToPos(goal.limit, 'y');
  // The name goes at the end at which the curve is lower, where there is room above the line.
  const means = lines[0].points.flatMap((point) => point?.mean ?? []);
  const falls = means[0] >= means[means.length - 1];
  mark('line-1', `M${left} ${y}h${width}`, [6, 4]);
  write(goal.label, falls ? left + width : left, y < top + 30 ? y + 15 : y - 6, falls);
  if (answer >= 0) {
    const x = left + plot.valToPos(answer, 'x');
    mark('line-2', `M${x} ${top}v${height}`, []);
    write(
      `answer: ${settings[answer]}`,
      x,
      top + 10,
      falls ? x > left + width - 90 : x > left + 90,
    );
  }
  ctx.restore();
}

/** A comparison of the values tried, on an axis that takes in the goal. */
export function planSizing(chart: SizingChart): Plan {
  const { goal, top, lines } = chart;
  const plan = planComparison({ ...chart, kind: 'comparison' });
  const points = lines[0].points.map((point) =>
    point && point.mean <= (top ?? Infinity) ? point : null,
  );
  const shown = planComparison({ ...chart, kind: 'comparison', lines: [{ label: '', points }] });
  const means = [goal.limit, ...points.flatMap((point) => point?.mean ?? [])];
  const most = top ?? Math.max(goal.limit, ...points.flatMap((point) => point?.high ?? []));
  const y: uPlot.Scale = { range: (plot) => fromZero(plot, Math.min(...means), most) };
  const draw = [(plot: uPlot) => drawMarks(plot, chart), ...(shown.options.hooks?.draw ?? [])];
  return {
    ...plan,
    options: { ...plan.options, scales: { ...plan.options.scales, y }, hooks: { draw } },
  };
}
