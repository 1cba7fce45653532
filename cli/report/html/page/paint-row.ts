import { STATES, type Range, type Shares } from './data';
import { colour } from './dom';
import { meet, type Bar, type Row } from './rows';
import { ROW_HEIGHT, type Surface } from './surface';

const BAR_HEIGHT = 20;
const INSET = (ROW_HEIGHT - BAR_HEIGHT) / 2;
/** With fewer pixels than this for each bar, a row shows shares in place of bars. */
const CROWDED = 3;
const SLICE_PIXELS = 4;

/** Where a bar is drawn. One that takes no time still gets a sliver. */
export function extentOf(surface: Surface, bar: Bar): Range {
  const [from, to] = bar[surface.view.axis].map((at) => surface.x(at));
  if (bar.ending === 'open') return [from, surface.width + 20];
  return bar.state === 'running' && to - from < 2 ? [from - 1, from + 1] : [from, to];
}

/** The bars of a row that are in view, with those that must be drawn on top last. */
export function barsInView({ view }: Surface, row: Row): Bar[] {
  const bars = row.bars.filter((bar) =>
    meet(bar.ending === 'open' ? [bar[view.axis][0], Infinity] : bar[view.axis], view.range),
  );
  return bars.sort((a, b) => Number(a.state === 'running') - Number(b.state === 'running'));
}

/** Draws what a task did, in the row whose top is at `y`. */
export function paintRow(surface: Surface, row: Row, y: number): void {
  const { axis, gap } = surface.view;
  const [born, ended] = row.life[axis].map((at) => surface.x(at));
  if (row.track === 0 && born < ended) surface.fill('idle', [born, ended], y + ROW_HEIGHT / 2, 1);
  if (row.summary !== undefined && gap !== undefined)
    paintSummary(surface, row.summary[axis], gap, y);
  const bars = barsInView(surface, row);
  const extents = bars.map((bar) => extentOf(surface, bar));
  const pixels = new Set(extents.map(([from]) => Math.floor(from / SLICE_PIXELS))).size;
  const isCrowded = bars.length > 50 && bars.length * CROWDED > pixels * SLICE_PIXELS * 2;
  if (isCrowded) paintCrowd(surface, bars, y);
  bars.forEach((bar, index) => {
    const [from, to] = extents[index];
    if (!isCrowded || to - from > 3 * SLICE_PIXELS) paintBar(surface, bar, [from, to], y);
    if (bar.ending === 'threw') paintBadge(surface, 'error', '×', to, y);
  });
}

/** Draws a round mark on the top edge of a row. */
export function paintBadge(
  surface: Surface,
  name: string,
  text: string,
  x: number,
  y: number,
): void {
  const { context } = surface;
  if (x < surface.left - 2 || x > surface.width) return;
  const centre = Math.max(x, surface.left + 8);
  const radius = Math.max(8, context.measureText(text).width / 2 + 2);
  context.beginPath();
  context.arc(centre, y + 8, radius, 0, 2 * Math.PI);
  Object.assign(context, { fillStyle: colour(name), strokeStyle: colour('card'), lineWidth: 3 });
  context.stroke();
  context.fill();
  surface.writeCentred('card', text, centre, y + 9);
}

function paintBar(surface: Surface, bar: Bar, [from, to]: Range, y: number): void {
  surface.fill(bar.state, [from, to - from > 6 ? to - 1 : to], y + INSET, BAR_HEIGHT);
  const room: Range = [Math.max(from, surface.left) + 9, Math.min(to, surface.width) - 3];
  const ink = bar.state === 'running' ? 'card' : 'ink';
  if (room[1] - room[0] > 30) surface.write(ink, bar.text, room, y + ROW_HEIGHT / 2 + 1);
}

/** Stacks the percentages of the states, from the bottom of a row up. */
function paintSlice(surface: Surface, percents: number[], [from, to]: Range, y: number): void {
  let bottom = y + INSET + BAR_HEIGHT;
  percents.forEach((percent, state) => {
    const height = (BAR_HEIGHT * percent) / 100;
    bottom -= height;
    surface.fill(STATES[state], [Math.round(from), Math.round(to)], bottom, height);
  });
}

function paintSummary(surface: Surface, { width, slices }: Shares, gap: Range, y: number): void {
  slices.forEach((percents, index) => {
    const from = Math.max(index * width, gap[0]);
    const to = Math.min((index + 1) * width, gap[1]);
    if (from < to) paintSlice(surface, percents, [surface.x(from), surface.x(to)], y);
  });
}

function paintCrowd(surface: Surface, bars: Bar[], y: number): void {
  const slices = new Map<number, number[]>();
  for (const bar of bars) {
    const [from, to] = bar[surface.view.axis].map((at) => surface.x(at) / SLICE_PIXELS);
    for (let index = Math.floor(from); index < to; index++) {
      const percents = slices.get(index) ?? STATES.map(() => 0);
      percents[STATES.indexOf(bar.state)] +=
        100 * (Math.min(to, index + 1) - Math.max(from, index));
      slices.set(index, percents);
    }
  }
  for (const [index, percents] of slices) {
    paintSlice(surface, percents, [index * SLICE_PIXELS, (index + 1) * SLICE_PIXELS], y);
  }
}
