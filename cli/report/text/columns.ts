// Tables that are built a column at a time, and broken up to fit a terminal.
import { paint, table, widthOf, type Look } from '../../terminal';
import type { Figures } from '../wording/figures';

/** A name, a unit, and a cell for each row. */
export type Column = string[];

/** A metric's values, each with its margin if any has one. */
export function metricColumn({ name, unit, cells }: Figures): Column {
  const isExact = cells.every(({ margin }) => margin === '±0' || margin === '');
  const marginWidth = isExact ? 0 : Math.max(...cells.map(({ margin }) => margin.length));
  const show = ({ value, margin }: Figures['cells'][number]): string =>
    marginWidth === 0 ? value : `${value} ${margin.padEnd(marginWidth)}`;
  return [name, unit, ...cells.map(show)];
}

const widthOfColumns = (columns: Column[]): number =>
  columns.reduce((sum, column) => sum + 2 + Math.max(...column.map(widthOf)), 0);

/** As many tables as the width calls for, each starting with `labels`. Names go to the left. */
export function fitted(
  labels: Column[],
  columns: Column[],
  look: Look,
  hasNames = false,
): string[] {
  const blocks = [[...labels]];
  for (const column of columns) {
    const block = blocks[blocks.length - 1];
    const fits =
      block.length === labels.length || widthOfColumns([...block, column]) < look.columns;
    if (fits) block.push(column);
    else blocks.push([...labels, column]);
  }
  return blocks.map((block) => {
    const rows = block[0].map((_, row) => block.map((column) => column[row]));
    const [names, units, ...lines] = table(rows, (column) => column > 0 || !hasNames);
    const header = [paint(look, 'bold', names), ...(units ? [paint(look, 'dim', units)] : [])];
    return [...header, ...lines].join('\n');
  });
}
