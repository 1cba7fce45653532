import { scaleOf } from '../wording/numbers';
import { showExactly, showInstant, ticks } from './axis';
import type { Choice, Range, TimelineData } from './data';
import { paintBadge, paintRow } from './paint-row';
import type { Row } from './rows';
import { HEADER_HEIGHT, ROW_HEIGHT, type Surface } from './surface';

/** The height of the strip that stands for the whole run. */
export const OVERVIEW_HEIGHT = 12;

/** What is to be drawn, besides the view. */
export interface Scene {
  data: TimelineData;
  rows: Row[];
  scrollTop: number;
  /** The time of each step that was kept. */
  stepTimes: Map<number, number>;
  /** The step that the reader picked from the list. */
  picked: number | undefined;
}

/** Draws the whole timeline. */
export function paint(surface: Surface, scene: Scene): void {
  const { width, height, left, view } = surface;
  const across = (range: Range): Range => [surface.x(range[0]), surface.x(range[1])];
  surface.clipped(OVERVIEW_HEIGHT + 2, () => {
    surface.fill('page', [surface.x(view.run[1]), width], 0, height);
    if (view.gap !== undefined) surface.fill('thinned', across(view.gap), 0, height);
    if (scene.picked !== undefined && view.axis === 'step') {
      surface.fill('picked', across([scene.picked, scene.picked + 1]), 0, height);
    }
    paintTicks(surface, scene);
  });
  const end = surface.x(view.run[1]);
  if (scene.data.failed && end >= left) {
    surface.fill('error', [end - 1, end + 1], OVERVIEW_HEIGHT + 2, height);
    surface.write('error', 'failed', [end + 6, width], HEADER_HEIGHT - 10);
  }
  paintRows(surface, scene);
  surface.fill('rule', [0, width], HEADER_HEIGHT - 1, 1);
  paintOverview(surface, scene.data.choices);
}

function paintTicks(surface: Surface, { stepTimes }: Scene): void {
  const { view, left, plotWidth, height } = surface;
  const byStep = view.axis === 'step';
  const { factor, unit } = scaleOf(byStep ? '' : 'ms', view.length);
  const [from, to] = [view.range[0], Math.min(view.range[1], view.run[1])];
  const decimals = Math.max(0, 1 - Math.floor(Math.log10(view.length * factor)));
  const digits = showExactly(Math.round(to * factor)).length + (byStep ? 4 : 7 + decimals);
  const count = ((plotWidth / (digits * 9)) * (to - from)) / view.length;
  const values = to > from ? ticks(from * factor, to * factor, count, byStep ? 1 : 0) : [0];
  let timesReach = -Infinity;
  for (const value of values) {
    if (byStep && value >= view.run[1]) break;
    const x = surface.x(value / factor);
    const middle = byStep ? surface.x(value + 0.5) : x;
    const label = `${showExactly(value)} ${unit}`.trimEnd();
    surface.fill('grid', [Math.round(x), Math.round(x) + 1], HEADER_HEIGHT, height);
    if (x < left || middle > surface.width) continue;
    surface.writeCentred('muted', label, middle, HEADER_HEIGHT - 10);
    const time = byStep ? stepTimes.get(value) : undefined;
    if (time === undefined) continue;
    const half = surface.widthOf(showInstant(time)) / 2;
    if (middle - half < timesReach) continue;
    timesReach = Math.max(middle, left + half) + half + 8;
    surface.writeCentred('muted', showInstant(time), middle, HEADER_HEIGHT - 25);
  }
}

function paintRows(surface: Surface, { data, rows, scrollTop }: Scene): void {
  const names: Range = [4, surface.left - 8];
  const first = Math.floor(scrollTop / ROW_HEIGHT);
  rows.slice(first, first + surface.height / ROW_HEIGHT + 1).forEach((row, index) => {
    const y = HEADER_HEIGHT + (first + index) * ROW_HEIGHT - scrollTop;
    const middle = y + ROW_HEIGHT / 2 + 1;
    if (middle > HEADER_HEIGHT + 4) {
      // Names that are alike mostly differ in a number at the end.
      const tail = /\d{0,7}$/.exec(row.name)?.[0].length;
      if (row.caption === undefined) surface.write('ink', row.name, names, middle, tail);
      else surface.write('muted', row.caption, names, middle);
    }
    surface.clipped(HEADER_HEIGHT, () => {
      paintRow(surface, row, y);
      data.choices.forEach(({ taskId, track, at }, number) => {
        if (taskId !== row.taskId || track !== row.track) return;
        paintBadge(surface, 'choice', String(number + 1), surface.x(at[surface.view.axis]), y);
      });
    });
  });
  if (surface.view.axis === 'step') {
    surface.write('muted', 'time, ms', [4, surface.left], HEADER_HEIGHT - 25);
  }
  surface.write('muted', surface.view.axis, names, HEADER_HEIGHT - 10);
}

function paintOverview(surface: Surface, choices: Choice[]): void {
  const { view, left, width, plotWidth } = surface;
  const x = (at: number): number => left + ((at - view.run[0]) / view.longest) * plotWidth;
  const atLeast = (pixels: number, from: number, to: number): Range => {
    const start = Math.min(x(from), width - pixels);
    return [start, Math.max(x(to), start + pixels)];
  };
  surface.fill('grid', [left, width], 4, 6);
  surface.fill('idle', atLeast(6, ...view.range), 4, 6);
  for (const { at } of choices) {
    surface.fill('choice', atLeast(3, at[view.axis], at[view.axis]), 2, OVERVIEW_HEIGHT - 2);
  }
}
