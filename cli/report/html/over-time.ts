import type { FlowHistory } from '../flow/history';
import type { Slices } from '../flow/slices';
import { scaleOf, showDuration } from '../wording/numbers';
import { END_LABELS } from './flow';
import { html, type Content, type Markup } from './markup';
import { figure, leftOut, short, showName } from './parts';

const MAX_STAGES = 12;

/** Each keeps its colour from page to page. */
const TRAFFIC = {
  arrived: 5,
  completed: 0,
  retried: 4,
  late: 3,
  timedOut: 1,
  dropped: 2,
  expired: 6,
  failed: 7,
};
const PERCENTILES = { p99: [0.99, 1], p95: [0.95, 4], p50: [0.5, 0] };

interface Line {
  label: string;
  colour: number;
  values: (number | null)[];
}

/** `unit` is that of the values as they are given. */
function chart(
  title: string,
  caption: string,
  unit: string,
  lines: Line[],
  edges: number[],
): Markup {
  const clock = scaleOf('ms', edges[edges.length - 1]);
  const scale = scaleOf(unit, Math.max(0, ...lines.flatMap(({ values }) => values.map(Number))));
  const legend = lines.map(
    ({ label, colour }) =>
      html`<li><i class="stroke" style="background: var(--line-${colour})"></i>${label}</li>`,
  );
  const scaled = lines.map((line) => ({
    ...line,
    // One more point gives the last slice its width.
    values: [...line.values, ...line.values.slice(-1)].map(
      (value) => value && short(value * scale.factor),
    ),
  }));
  const time = edges.map((edge) => Number((edge * clock.factor).toPrecision(10)));
  return figure(
    scale.unit === '' ? title : `${title}, ${scale.unit}`,
    caption,
    { kind: 'lines', xLabel: `time, ${clock.unit}`, time, lines: scaled },
    html`<ul class="legend">
      ${legend}
    </ul>`,
  );
}

function traffic(slices: Slices): Line[] {
  return Object.entries(TRAFFIC)
    .map(([what, colour]) => ({
      label: END_LABELS[what] ?? what,
      colour,
      values: slices.rates(what as keyof typeof TRAFFIC),
    }))
    .filter(({ label, values }) => label === 'completed' || values.some((value) => value > 0));
}

/** Latency, throughput and each stage's consumers, from the start of a run to its end. */
export function overTimeFigures({ slices, shape }: FlowHistory): Content {
  if (slices.times.end === 0) return undefined;
  const { edges } = slices;
  const each = `each ${showDuration(edges[1])}`;
  const latencies = Object.entries(PERCENTILES).map(([label, [fraction, colour]]) => ({
    label,
    colour,
    values: slices.latencies(fraction),
  }));
  const stages = shape.stages.slice(0, MAX_STAGES).map(({ name }, index) => {
    const lines = [
      { label: 'on duty', colour: 5, values: slices.means(slices.staffed[index]) },
      { label: 'serving', colour: 0, values: slices.means(slices.serving[index]) },
    ];
    return chart(`${showName(name)}: consumers`, `mean in ${each}`, '', lines, edges);
  });
  return html`<div class="grid">
      ${chart('Latency', `of the items completed in ${each}`, 'ms', latencies, edges)}
      ${chart('Throughput', `mean in ${each}`, '/ms', traffic(slices), edges)}
    </div>
    <div class="grid">${stages}</div>
    ${leftOut(MAX_STAGES, shape.stages.length, "stages' consumers")}`;
}
