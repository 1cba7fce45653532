// Tables with a delimiter between their cells, such as CSV.
import { lineError } from '../values/errors';
import { plainText } from '../values/number';
import { firstRow, rowFeeder } from './cells';
import { TopLines, type Header } from './header';
import { foldName, isTime } from './names';
import type { Feeder, Head, RowSink, Syntax, Table } from './table';

/** Whether a row is blank, a code fence, or the header again, as in files that were joined. */
function isFiller(cells: string[], names: string[]): boolean {
  if (cells.every((cell) => plainText(cell) === '')) return true;
  if (cells.length === 1 && cells[0].trim() === '```') return true;
  return names.every((name, i) => foldName(name) === foldName(cells[i] ?? ''));
}

function sampleRows({ path }: Head, top: TopLines, { line, delimiter, names }: Header): string[][] {
  const rows: string[][] = [];
  try {
    const feeder = rowFeeder(path, delimiter, line, (cells, at) => at > line && rows.push(cells));
    feeder.feed(`${top.lines.join('\n')}\n`);
  } catch {
    // Reading the rows will meet the fault again.
  }
  return rows.filter((cells) => !isFiller(cells, names));
}

function checkTitle({ path }: Head, top: TopLines, header: Header, { used }: RowSink): void {
  for (let index = 0; index < header.line - 1; index++) {
    const cells = firstRow(top.lines[index], header.delimiter);
    if (cells.length !== header.names.length) continue;
    if (!isTime(cells[used.time]) || !isTime(cells[used.service ?? used.time])) continue;
    const problem = `this looks like an arrival, but the header is below it, on line ${header.line}.`;
    throw lineError(path, index + 1, `${problem} Move the header to the top.`);
  }
}

function readRows({ path }: Head, header: Header, sink: RowSink, isToolsOwn: boolean): Feeder {
  const { names, delimiter } = header;
  const { time, all } = sink.used;
  const endsInUsedColumn = all.includes(names.length - 1);
  let firstWidth: number | undefined;

  function checkExtraCells(cells: string[], line: number): void {
    // Empty cells at the end are harmless, unless a comma in a number has pushed one out.
    const mayBePushed = delimiter === ',' && !endsInUsedColumn && cells.length !== firstWidth;
    if (!mayBePushed && cells.slice(names.length).every((cell) => cell.trim() === '')) return;
    const problem = `the row has ${cells.length} cells, but the header has ${names.length}.`;
    const fix = 'Put quotes round any value that contains the delimiter, like "1,5".';
    throw lineError(path, line, `${problem} ${fix}`);
  }

  return rowFeeder(path, delimiter, header.line, (cells, line, isCut) => {
    const initial = cells[time]?.charCodeAt(0);
    const startsWithDigit = initial >= 48 && initial <= 57;
    if (line === header.line || (!startsWithDigit && isFiller(cells, names))) return;
    if (startsWithDigit || /\d/.test(cells.join())) firstWidth ??= cells.length;
    // A tool that is stopped leaves half a row.
    if (isToolsOwn && isCut && cells.length < firstWidth!) return sink.addUnreadable(line);
    if (cells.length > names.length && !isToolsOwn) checkExtraCells(cells, line);
    sink.add(cells, line);
  });
}

/** The table whose header `find` picks. `isToolsOwn` says that a program wrote it, not a person. */
export function delimited(
  find: (top: TopLines, head: Head) => Header | undefined,
  isToolsOwn = true,
): Syntax {
  return (head): Table | undefined => {
    const top = new TopLines(head);
    const header = find(top, head);
    if (header === undefined) return undefined;
    return {
      ...header,
      line: Math.max(header.line, 1),
      sample: sampleRows(head, top, header),
      read(sink) {
        checkTitle(head, top, header, sink);
        return readRows(head, header, sink, isToolsOwn);
      },
    };
  };
}

/** A tool's own table, whose header has a column of times called exactly `timeName`. */
export function withHeader(timeName: string): Syntax {
  return delimited((top) => {
    const header = top.lines.some((line) => line.includes(timeName)) && top.withColumn(timeName);
    return header && header.names.includes(timeName) ? header : undefined;
  });
}
