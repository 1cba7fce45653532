import type { SeriesPoint } from '../../../primitives';
import { paint, type Look } from '../../terminal';
import { showDuration, showNumber } from '../wording/numbers';

const BLOCKS = ' ▁▂▃▄▅▆▇█';
const EIGHTHS = BLOCKS.length - 1;
const ROWS = 4;
const MAX_WIDTH = 64;

/** The series' mean in each of `width` equal spans of time. */
export function resample(series: readonly SeriesPoint[], width: number): number[] {
  return Array.from({ length: series.length > 0 ? width : 0 }, (_, column) => {
    const from = Math.floor((column * series.length) / width);
    const to = Math.max(from + 1, Math.floor(((column + 1) * series.length) / width));
    return series.slice(from, to).reduce((sum, { mean }) => sum + mean, 0) / (to - from);
  });
}

/** Bars as lines of text, the highest line first. `top` fills them, and anything above 0 shows. */
export function bars(values: readonly number[], top: number, rows: number): string[] {
  const heights = values.map((value) =>
    value > 0 ? Math.max(1, Math.round((value / top) * rows * EIGHTHS)) : 0,
  );
  return Array.from({ length: rows }, (_, row) => {
    const floor = (rows - 1 - row) * EIGHTHS;
    return heights.map((height) => BLOCKS[Math.min(EIGHTHS, Math.max(0, height - floor))]).join('');
  });
}

/** A small plot of a level from its first point to the time `end`, with both axes marked. */
export function plot(series: readonly SeriesPoint[], end: number, look: Look): string[] {
  const width = Math.max(16, Math.min(MAX_WIDTH, look.columns - 14));
  const values = resample(series, width);
  const top = Math.max(...values);
  const topLabel = showNumber(top);
  const margin = (label: string): string => `  ${label.padStart(topLabel.length)} `;
  const [from, to] = [series[0].time, end].map(showDuration);
  return [
    ...bars(values, top, ROWS).map((line, row) => {
      const axis = row === 0 ? `${margin(topLabel)}┤` : `${margin('')}│`;
      return axis + paint(look, 'cyan', line.trimEnd());
    }),
    `${margin('0')}└${'─'.repeat(width)}`,
    `${margin('')} ${from} ${to.padStart(width - from.length - 1)}`,
  ];
}
