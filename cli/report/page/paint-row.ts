import { SPAN_KINDS, STATES, type Range, type Shares } from './data';
import { colour } from './dom';
import { meet, type Bar, type Row } from './rows';
import { ROW_HEIGHT, type Surface } from './surface';

const BAR_HEIGHT = 20;
const INSET = (ROW_HEIGHT - BAR_HEIGHT) / 2;
const SLICE_PIXELS = 4;
/** With more bars than this to a slice, on average, a row shows shares in place of bars. */
const CROWDED = 1.6;
/** A label that has less room than this is left out, unless it fits whole. */
const LEAST_LABEL_PIXELS = 64;

/** Where a bar is drawn. A step that takes no time gets a sliver, just before the wait after it. */
export function extentOf(surface: Surface, bar: Bar): Range {
  const [from, to] = bar[surface.view.axis].map((at) => surface.x(at));
  if (bar.ending === 'open') return [from, surface.width + 20];
  return (bar.state === 'running' || bar.state === 'call') && to - from < 2
    ? [from - 2, from]
    : [from, to];
}

/** The bars of a row that are in view, in the order in which they began. */
export function barsInView({ view }: Surface, row: Row): Bar[] {
  return row.bars.filter((bar) =>
    meet(bar.ending === 'open' ? [bar[view.axis][0], Infinity] : bar[view.axis], view.range),
  );
}

/** Draws what a task did, in the row whose top is at `y`. */
export function paintRow(surface: Surface, row: Row, y: number): void {
  const { axis, gap } = surface.view;
  const [born, ended] = row.life[axis].map((at) => surface.x(at));
  if (row.track === 0 && born < ended) surface.fill('idle', [born, ended], y + ROW_HEIGHT / 2, 1);
  if (row.summary !== undefined && gap !== undefined) {
    paintSummary(surface, row.summary[axis], gap, y);
  }
  const bars = barsInView(surface, row);
  const lasting = bars.filter(({ [axis]: [from, to] }) => from < to);
  const slices = new Set(lasting.map((bar) => Math.floor(surface.x(bar[axis][0]) / SLICE_PIXELS)));
  const isCrowded = lasting.length > 50 && lasting.length > CROWDED * slices.size;
  if (isCrowded) paintCrowd(surface, lasting, y);
  bars.forEach((bar, index) => {
    const [from, to] = extentOf(surface, bar);
    if (isCrowded && to - from < 3 * SLICE_PIXELS) return;
    surface.fill(bar.state, [from, to - from > 6 ? to - 1 : to], y + INSET, BAR_HEIGHT);
    const next = bars[index + 1];
    const free = Math.min(ended, next === undefined ? Infinity : extentOf(surface, next)[0]);
    const room = bar.state === 'call' ? Infinity : axis === 'step' && row.track === 0 ? free : to;
    paintLabel(surface, bar, [from, to], room, y);
  });
  for (const bar of bars.filter(({ ending }) => ending === 'threw')) {
    paintBadge(surface, 'error', '×', extentOf(surface, bar)[1], y);
  }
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
  const radius = Math.max(8, surface.widthOf(text) / 2 + 2);
  context.beginPath();
  context.arc(centre, y + 8, radius, 0, 2 * Math.PI);
  Object.assign(context, { fillStyle: colour(name), strokeStyle: colour('card'), lineWidth: 3 });
  context.stroke();
  context.fill();
  surface.writeCentred('card', text, centre, y + 9);
}

/** Says what a bar is, inside it or, for a step that is too narrow, after it as far as `free`. */
function paintLabel(surface: Surface, bar: Bar, [from, to]: Range, free: number, y: number): void {
  const { state, text } = bar;
  const inside: Range = [Math.max(from, surface.left) + 9, Math.min(to, surface.width) - 3];
  const after: Range = [to + 4, Math.min(free, surface.width) - 3];
  const middle = y + ROW_HEIGHT / 2 + 1;
  const mayFollow = state === 'running' || state === 'call';
  if (mayFollow && !surface.fits(text, inside) && surface.fits(text, after)) {
    surface.fill('card', [to, after[0] + surface.widthOf(text) + 3], middle - 1, 1);
    return surface.write(state === 'call' ? 'ink' : 'running', text, after, middle);
  }
  // The colour already says that it waits, so where room is short, what it waits for comes first.
  const isShort = !surface.fits(text, inside);
  const label = state === 'blocked' && isShort ? text.replace(/^waits for (an? )?/, '') : text;
  const mayCut = state !== 'sleeping' && inside[1] - inside[0] >= LEAST_LABEL_PIXELS;
  if (!mayCut && !surface.fits(label, inside)) return;
  surface.write(state === 'running' ? 'card' : 'ink', label, inside, middle);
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
  const slices = new Map<number, { extent: Range; pixels: number[] }>();
  for (const bar of bars) {
    const [from, to] = bar[surface.view.axis].map((at) => surface.x(at));
    for (let index = Math.floor(from / SLICE_PIXELS); index * SLICE_PIXELS < to; index++) {
      const start = Math.max(from, index * SLICE_PIXELS);
      const end = Math.min(to, (index + 1) * SLICE_PIXELS);
      const slice = slices.get(index) ?? { extent: [start, end], pixels: STATES.map(() => 0) };
      slice.extent[1] = Math.max(slice.extent[1], end);
      slice.pixels[SPAN_KINDS.indexOf(bar.state)] += end - start;
      slices.set(index, slice);
    }
  }
  for (const { extent, pixels } of slices.values()) {
    const whole = Math.max(
      extent[1] - extent[0],
      pixels.reduce((sum, part) => sum + part),
    );
    paintSlice(
      surface,
      pixels.map((part) => (100 * part) / whole),
      extent,
      y,
    );
  }
}
