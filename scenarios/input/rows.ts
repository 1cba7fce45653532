import { parse, type CsvError } from 'csv-parse';
import { type ArrivalOptions } from './arrival-options';
import { readText } from './decode';
import { lineError } from './errors';
import { DIALECT, findHeader, type Header } from './header';

const MAX_BYTES = 4 * 2 ** 30;
const MAX_ROW_LENGTH = 2 ** 20;
const TOO_LONG = `the row is longer than the limit of ${MAX_ROW_LENGTH / 2 ** 20} MiB.`;

/** Takes the rows below a header, each with the line that it starts on. */
export interface RowSink {
  add(cells: string[], line: number): void;
}

function lineBreaksIn(cells: string[]): number {
  let count = 0;
  for (const cell of cells) if (cell.includes('\n')) count += cell.split('\n').length - 1;
  return count;
}

/** Streams the table in a file into the sink that `open` makes for its header. */
export async function readRows<Sink extends RowSink>(
  path: string,
  options: ArrivalOptions,
  open: (header: Header) => Sink,
): Promise<Sink> {
  const pieces = readText(path, MAX_BYTES, options.encoding);
  try {
    const head: string = (await pieces.next()).value;
    const header = findHeader(path, head, options);
    const sink = open(header);
    const { delimiter } = header;
    const parser = parse({ ...DIALECT, delimiter, max_record_size: MAX_ROW_LENGTH });
    parser.on('error', () => {}); // Read from `errored` below, after the rows that came before it.
    let line = header.line;
    let openLineLength = 0;

    const drain = (): void => {
      for (let cells: string[] | null; (cells = parser.read()) !== null;) {
        if (line > header.line) sink.add(cells, line);
        line += 1 + lineBreaksIn(cells);
      }
      const error = parser.errored as CsvError | null;
      if (error === null) return;
      const problem =
        error.code === 'CSV_MAX_RECORD_SIZE'
          ? `${TOO_LONG} Is a quote left open?`
          : 'a cell opens with a quote (") but does not end with one.';
      throw lineError(path, line, problem);
    };
    const feed = (text: string): void => {
      // The parser's own limit does not count delimiters.
      const lineEnd = text.lastIndexOf('\n');
      openLineLength = lineEnd < 0 ? openLineLength + text.length : text.length - lineEnd;
      if (openLineLength > MAX_ROW_LENGTH) throw lineError(path, line, TOO_LONG);
      parser.write(text);
      drain();
    };

    feed(
      head
        .split('\n')
        .slice(header.line - 1)
        .join('\n'),
    );
    for await (const text of pieces) feed(text);
    await new Promise((resolve) => parser.end(resolve));
    drain();
    return sink;
  } finally {
    await pieces.return(undefined);
  }
}
