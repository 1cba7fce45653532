// Splitting CSV. Nearly every row is one tidy line, which is cut at its delimiters many times faster
// than a full parser can. The parser gets the rest, and so decides what any odd row means.
import { parse, type CsvError } from 'csv-parse/sync';
import { lineError } from '../values/errors';
import { lineFeeder, MAX_ROW_LENGTH, rowTooLong, type Feeder } from './table';

/** A quote inside a cell (5" disk) is text, but one left open is an error. */
export const DIALECT = {
  record_delimiter: '\n',
  trim: true,
  relax_quotes: true,
  relax_column_count: true,
};

const QUOTE = 34;
const OPEN_QUOTE = 'a cell opens with a quote (") but does not end with one.';

/** The cells of a line, not trimmed, unless one has a quote that is not plainly its first and last. */
function splitTidy(text: string, delimiter: string): string[] | undefined {
  const cells: string[] = [];
  let quote = text.indexOf('"');
  for (let start = 0, end; start <= text.length; start = end + 1) {
    if (start === quote) {
      end = text.indexOf('"', start + 1) + 1;
      while (end > 0 && text.charCodeAt(end) === QUOTE) end = text.indexOf('"', end + 1) + 1;
      if (end === 0 || (end < text.length && text[end] !== delimiter)) return undefined;
      const cell = text.slice(start + 1, end - 1);
      cells.push(cell.includes('"') ? cell.replaceAll('""', '"') : cell);
      quote = text.indexOf('"', end);
      continue;
    }
    end = text.indexOf(delimiter, start);
    if (end < 0) end = text.length;
    const cell = text.slice(start, end);
    if (quote >= 0 && quote < end) {
      if (cell.trimStart().startsWith('"')) return undefined;
      quote = text.indexOf('"', end);
    }
    cells.push(cell);
  }
  return cells;
}

/** The first row in `text`, or none if that is not valid CSV, as a title need not be. */
export function firstRow(text: string, delimiter: string): string[] {
  const end = text.indexOf('\n');
  const tidy = splitTidy(end < 0 ? text : text.slice(0, end), delimiter);
  try {
    return (
      tidy?.map((cell) => cell.trim()) ?? parse(text, { ...DIALECT, delimiter, to: 1 })[0] ?? []
    );
  } catch {
    return [];
  }
}

/** Hands over each row from `firstLine` on, with the line that it starts on. */
export function rowFeeder(
  path: string,
  delimiter: string,
  firstLine: number,
  take: (cells: string[], line: number, isCut: boolean) => void,
): Feeder {
  /** A row whose quoted cell goes on in the next line. */
  let open: { text: string; line: number } | undefined;

  function takeUntidy(text: string, line: number, isCut: boolean): void {
    const row = open ? { text: `${open.text}\n${text}`, line: open.line } : { text, line };
    if (row.text.length > MAX_ROW_LENGTH)
      throw rowTooLong(path, row.line, ' Is a quote left open?');
    const staysOpen = open !== undefined && !text.replaceAll('""', '').includes('"');
    open = row;
    if (staysOpen) return;
    let cells: string[] | undefined;
    try {
      cells = splitTidy(row.text, delimiter) ?? parse(row.text, { ...DIALECT, delimiter })[0];
    } catch (error) {
      if ((error as CsvError).code === 'CSV_QUOTE_NOT_CLOSED') return;
      throw lineError(path, row.line, OPEN_QUOTE);
    }
    open = undefined;
    take(cells ?? [], row.line, isCut);
  }

  const lines = lineFeeder(
    path,
    (text, line, isCut) => {
      if (line < firstLine) return;
      const cells = open ? undefined : splitTidy(text, delimiter);
      if (cells === undefined) takeUntidy(text, line, isCut);
      else take(cells, line, isCut);
    },
    () => open !== undefined,
  );
  return {
    feed: lines.feed,
    finish() {
      lines.finish();
      if (open !== undefined) throw lineError(path, open.line, OPEN_QUOTE);
    },
  };
}
