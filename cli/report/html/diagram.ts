// The flow as a drawing. dagre lays it out here, so the page needs no script for it.
import type { Point } from '@dagrejs/dagre';
import { widthOf } from '../../terminal';
import { html, type Content, type Markup } from './markup';

const CHARACTER_PIXELS = 7;
const LINE_PIXELS = 16;
const PADDING = 9;
const BAR_PIXELS = 9;
/** The widest drawing that stays legible when it is shrunk to the page. */
const MAX_ACROSS = 1600;

/** A box, with its name on the first line. */
export interface Box {
  /** Its classes in the style sheet. */
  look: string;
  lines: string[];
  /** Draws a meter, filled to this share. */
  load?: number;
}

/** An arrow between two boxes. */
export interface Arrow {
  from: Box;
  to: Box;
  look: string;
  label: string;
  /** From 0 to 1: how thick it is. */
  weight: number;
}

const round = (pixels: number): number => Math.round(pixels * 10) / 10;
const pair = ({ x, y }: Point): string => `${round(x)} ${round(y)}`;

/** A smooth line from the first point to the last, which the others bend. */
function curve(points: Point[]): string {
  const bends = points.slice(1, -1).map((point, index) => {
    const next = points[index + 2];
    const isLast = index === points.length - 3;
    return `Q${pair(point)} ${pair(isLast ? next : { x: (point.x + next.x) / 2, y: (point.y + next.y) / 2 })}`;
  });
  return `M${pair(points[0])}${bends.join('') || `L${pair(points[1])}`}`;
}

function sizeOf({ lines, load }: Box): { width: number; height: number } {
  return {
    width:
      2 * PADDING +
      CHARACTER_PIXELS * Math.max(widthOf(lines[0]) * 1.2, ...lines.map((line) => widthOf(line))),
    height: PADDING * 1.5 + LINE_PIXELS * lines.length + (load === undefined ? 0 : BAR_PIXELS),
  };
}

function drawBox(box: Box, { x, y }: Point): Markup {
  const { width, height } = sizeOf(box);
  const meter = (look: string, share: number): Markup =>
    html`<rect
      class="${look}"
      x="${PADDING}"
      y="${round(height - 13)}"
      width="${round(share * (width - 2 * PADDING))}"
      height="6"
      rx="2"
    />`;
  const lines = box.lines.map(
    (line, index) =>
      html`<text x="${round(width / 2)}" y="${3 + LINE_PIXELS * (index + 1)}">${line}</text>`,
  );
  return html`<g
    class="box ${box.look}"
    transform="translate(${pair({ x: x - width / 2, y: y - height / 2 })})"
  >
    <rect width="${round(width)}" height="${round(height)}" />
    ${lines} ${box.load !== undefined && [meter('track', 1), meter('load', box.load)]}
  </g>`;
}

function draw(
  boxes: Box[],
  arrows: Arrow[],
  way: 'across' | 'down',
): { svg: Markup; width: number } {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- only a page with a flow pays for it
  const { Graph, layout } = require('@dagrejs/dagre') as typeof import('@dagrejs/dagre');
  const graph = new Graph({ multigraph: true });
  const rankdir = way === 'across' ? 'LR' : 'TB';
  graph.setGraph({
    rankdir,
    ranksep: way === 'across' ? 22 : 30,
    nodesep: 20,
    edgesep: 12,
    marginx: 4,
    marginy: 10,
  });
  // The ids are numbers, because a user's name may be that of a property of every object.
  const idOf = (box: Box): string => String(boxes.indexOf(box));
  for (const box of boxes) graph.setNode(idOf(box), sizeOf(box));
  arrows.forEach(({ from, to, label, weight }, index) => {
    const size = { width: CHARACTER_PIXELS * widthOf(label), height: LINE_PIXELS, labelpos: 'c' };
    graph.setEdge(
      idOf(from),
      idOf(to),
      { ...size, weight: 1 + Math.round(4 * weight) },
      String(index),
    );
  });
  layout(graph);

  const routes = arrows.map(
    ({ from, to }, index) =>
      graph.edge(idOf(from), idOf(to), String(index)) as Point & { points: Point[] },
  );
  const paths = arrows.map(
    ({ look, weight }, index) =>
      html`<path
        class="arrow ${look}"
        d="${curve(routes[index].points)}"
        stroke-width="${round(1 + 2 * weight)}"
        marker-end="url(#head-${way})"
      />`,
  );
  const labels = arrows.map(
    ({ look, label }, index) =>
      label !== '' &&
      html`<text
        class="rate ${look}"
        x="${round(routes[index].x)}"
        y="${round(routes[index].y + (way === 'across' ? -6 : 4))}"
        >${label}</text
      >`,
  );
  const { width, height } = graph.graph() as { width: number; height: number };
  const style = `max-width: ${round(width)}px; min-width: ${round(width * 0.7)}px`;
  const svg = html`<svg
    class="${way}"
    viewBox="0 0 ${round(width)} ${round(height)}"
    style="${style}"
    role="group"
    aria-label="The flow"
  >
    <marker
      id="head-${way}"
      viewBox="0 0 8 8"
      refX="7"
      refY="4"
      markerWidth="9"
      markerHeight="9"
      markerUnits="userSpaceOnUse"
      orient="auto"
    >
      <path d="M0 0L8 4L0 8z" />
    </marker>
    ${paths} ${boxes.map((box) => drawBox(box, graph.node(idOf(box)) as Point))} ${labels}
  </svg>`;
  return { svg, width };
}

/** The drawing from top to bottom and, for a screen that is wide enough, from left to right. */
export function diagram(boxes: Box[], arrows: Arrow[]): Content {
  const across = draw(boxes, arrows, 'across');
  const screen = across.width > 850 ? 'wide' : 'medium';
  return html`<div class="card diagram ${screen}" tabindex="0">
    ${across.width <= MAX_ACROSS && across.svg} ${draw(boxes, arrows, 'down').svg}
  </div>`;
}
