// One file, from its bytes to the values of its rows and what is to be said of them.
import { openTable, unreadFormat } from '../formats';
import { MAX_ROW_LENGTH, sampleOf, type Head, type Table } from '../syntax/table';
import { doubtCounts, doubtMessages, doubtRates } from '../table/count-checks';
import type { Layout } from '../table/layout';
import { LogTable, type Values } from '../table/log-table';
import { makePlan, type Plan } from '../table/plan';
import {
  doubtGuessedUnit,
  doubtLongServices,
  doubtServiceUnit,
  doubtUnusedColumns,
} from '../table/service-checks';
import { readText } from '../text/decode';
import type { OnProgress } from '../text/progress';
import { setting, type CheckedOptions } from '../values/arrival-options';
import { aboutFile, InputError, lineError, quote } from '../values/errors';
import { describeColumns, describeSkipped, type Skipped } from './notes';

const MAX_BYTES = 4 * 2 ** 30;

/** A file that has been read. */
export interface LogFile {
  path: string;
  /** Absent if no row was used, and then `whyEmpty` is the error. */
  values?: Values;
  whyEmpty?: InputError;
  isKnownFormat: boolean;
  /** The format, and the columns that were used. */
  reading?: [format: string, columns: string];
  marks?: Plan['marks'];
  rows: number;
  skipped: Skipped;
  warnings: string[];
}

function doubtsOf(
  options: CheckedOptions,
  table: Table,
  plan: Plan,
  layout: Layout | undefined,
  sink: LogTable,
  { times, services, counts }: Values,
): (string | undefined)[] {
  const { unreadable = 0 } = sink.skipped;
  const doubts = [...times.warnings];
  if (unreadable > 1 && unreadable > sink.rows / 100) {
    doubts.push(
      `${unreadable} lines could not be read, and are left out. The first is line ${sink.firstUnreadable}.`,
    );
  }
  const { instants } = times;
  if (services !== undefined && sink.isServiceBare && !sink.serviceUnit) {
    const span = (): number => instants.since(instants.earliest()).reduce((a, b) => Math.max(a, b));
    doubts.push(
      doubtServiceUnit(services, plan.isLiteral ? sink.timeUnit : undefined) ??
        doubtLongServices(services, span),
    );
  } else if (
    services &&
    !options.serviceUnit &&
    layout?.guessed?.includes(table.names[plan.service!.index])
  ) {
    doubts.push(doubtGuessedUnit(services, sink.serviceUnit!));
  }
  if (counts !== undefined)
    return [...doubts, doubtRates(table.names[plan.count!.index], counts, instants)];
  if (plan.service === undefined && options.serviceColumn === undefined) {
    doubts.push(layout?.doubt ?? doubtUnusedColumns(table, plan.time.index));
  }
  if (layout !== undefined) return doubts;
  const mayBeMixed =
    table.delimiter === undefined && !options.where && options.gaps !== 'skip' && !services;
  return [
    ...doubts,
    doubtCounts(table, plan, instants),
    mayBeMixed ? doubtMessages(table) : undefined,
  ];
}

function explainEmpty(
  { path, options }: Head,
  table: Table,
  plan: Plan,
  skipped: Skipped,
): InputError {
  if (Object.keys(skipped).length === 0) {
    return lineError(path, table.line, 'there are no arrivals below this header.');
  }
  const hints = plan.filters
    .filter(({ reason }) => reason === 'where' && skipped.where)
    .map(
      ({ index }) =>
        [table.names[index], [...new Set(sampleOf(table, table.names[index]))]] as const,
    )
    .map(
      ([name, cells]) =>
        ` ${quote(name)} has values such as ${cells.slice(0, 5).map(quote).join(', ')}.`,
    );
  if (!skipped.where && skipped.noRequest && !options.format) {
    hints.push(` To take every row, give ${setting('format', table.delimiter ? 'csv' : 'json')}.`);
  }
  return new InputError(
    aboutFile(path, `no row is left. ${describeSkipped(skipped)}${hints.join('')}`),
  );
}

function prepare(head: Head): { title: string; table: Table; layout?: Layout; plan: Plan } {
  const { format, table } = openTable(head);
  const layout = format.layout?.(table, head.options);
  try {
    return { title: format.title, table, layout, plan: makePlan(head, table, layout) };
  } catch (error) {
    throw unreadFormat(head) ?? error;
  }
}

/** Streams a file of up to `maxRows` rows through the reader of its format. */
export async function readLogFile(
  path: string,
  options: CheckedOptions,
  maxRows: number,
  onProgress?: OnProgress,
): Promise<LogFile> {
  const pieces = readText(path, MAX_BYTES, options.encoding, onProgress);
  try {
    const head: Head = { path, options, text: '', isWhole: false };
    while (!head.isWhole && head.text.length <= MAX_ROW_LENGTH) {
      const { value = '', done = false } = await pieces.next();
      [head.text, head.isWhole] = [head.text + value, done];
    }
    if (head.isWhole && head.text.trim() === '') {
      const whyEmpty = new InputError(aboutFile(path, 'the file is empty.'));
      return { path, whyEmpty, isKnownFormat: false, rows: 0, skipped: {}, warnings: [] };
    }
    const { title, table, layout, plan } = prepare(head);
    const sink = new LogTable({ path, options }, table, plan, maxRows);
    const feeder = table.read(sink);
    feeder.feed(head.text);
    for await (const text of pieces) feeder.feed(text);
    feeder.finish();

    const values = sink.finish();
    const { rows, skipped } = sink;
    const file = { path, isKnownFormat: layout !== undefined, marks: plan.marks, rows, skipped };
    if (values === undefined) {
      return { ...file, whyEmpty: explainEmpty(head, table, plan, skipped), warnings: [] };
    }
    const doubts = doubtsOf(options, table, plan, layout, sink, values);
    return {
      ...file,
      values,
      reading: [title, describeColumns(table.names, plan, sink, values)],
      warnings: doubts.flatMap((doubt) => (doubt ? aboutFile(path, doubt) : [])),
    };
  } finally {
    await pieces.return(undefined);
  }
}
