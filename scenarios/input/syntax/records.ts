// Files in which each row names its own fields. A field within a field has a dotted name.
import { InputError } from '../values/errors';
import { TopLines } from './header';
import { lineFeeder, type Feeder, type Head, type Syntax, type Table } from './table';

/** A row, by the names of its fields. */
export type Fields = Record<string, unknown>;

/** Takes a row, or `undefined` for text that should have been one. */
export type TakeRecord = (record: Fields | undefined, line: number) => void;

/** Reads a line. It gives `undefined` if it cannot, and `null` for a heading or a comment. */
export type LineParser = (text: string) => Fields | null | undefined;

const SAMPLE_RECORDS = 10_000;
const MAX_NAMES = 300;
const MAX_DEPTH = 5;

/** Whether `value` has fields, as a JSON object does. */
export function isFields(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function addPaths(paths: Map<string, string[]>, record: Fields, above: string[] = []): void {
  for (const key in record) {
    const path = [...above, key];
    const value = record[key];
    if (isFields(value) && path.length < MAX_DEPTH) addPaths(paths, value, path);
    else if (paths.size < MAX_NAMES || path.length === 1) paths.set(path.join('.'), path);
    if (paths.size > 10 * MAX_NAMES) return;
  }
}

function cellAt(record: Fields, path: string[]): string {
  let value: unknown = record;
  for (let i = 0; i < path.length; i++) {
    if (typeof value !== 'object' || value === null) return '';
    value = (value as Fields)[path[i]];
  }
  if (typeof value === 'string') return value;
  if (typeof value === 'number' || typeof value === 'boolean') return String(value);
  return typeof value === 'object' && value !== null ? '{...}' : '';
}

/** The first records of a file, and the lines that they start on. */
function sampleRecords(head: Head, split: (take: TakeRecord) => Feeder): [Fields[], number[]] {
  const records: Fields[] = [];
  const lines: number[] = [];
  const feeder = split((record, line) => {
    if (record === undefined) return;
    records.push(record);
    lines.push(line);
  });
  try {
    let at = 0;
    for (; at < head.text.length && records.length < SAMPLE_RECORDS; at += 2 ** 14) {
      feeder.feed(head.text.slice(at, at + 2 ** 14));
    }
    if (head.isWhole && at >= head.text.length) feeder.finish();
  } catch (error) {
    // If this is the file's syntax, reading it will meet the fault again.
    if (!(error instanceof InputError)) throw error;
  }
  return [records, lines];
}

/** The table of the records that `split` finds, if the file starts with any, or `mayHaveNone`. */
export function recordTable(
  head: Head,
  split: (take: TakeRecord) => Feeder,
  mayHaveNone = false,
): Table | undefined {
  const [records, [line = 1]] = sampleRecords(head, split);
  if (records.length === 0 && !mayHaveNone) return undefined;
  const paths = new Map<string, string[]>();
  // Most records are like an earlier one. The nested fields of one of each kind are enough.
  const kinds = new Map<string, number>();
  const sample = records.filter((record) => {
    const kind = Object.keys(record).join();
    return kinds.set(kind, (kinds.get(kind) ?? 0) + 1).get(kind)! <= 50;
  });
  for (const record of sample) addPaths(paths, record);
  const names = [...paths.keys()];
  return {
    names,
    line,
    sample: sample.map((record) => [...paths.values()].map((path) => cellAt(record, path))),
    read(sink) {
      const { all } = sink.used;
      const used = all.map((index) => paths.get(names[index]) ?? names[index].split('.'));
      const cells = names.map(() => '');
      return split((record, line) => {
        if (record === undefined) return sink.addUnreadable(line);
        for (let i = 0; i < all.length; i++) cells[all[i]] = cellAt(record, used[i]);
        sink.add(cells, line);
      });
    },
  };
}

/** A record on each line. `makeParser` is called for each pass, so a parser may keep state. */
export function lines(makeParser: (head: Head) => LineParser): Syntax {
  return (head) => {
    const table = recordTable(head, (take) => {
      const parse = makeParser(head);
      return lineFeeder(head.path, (text, line) => {
        // Files that were joined have a byte-order mark each, which trimming takes off.
        const trimmed = text.trim();
        const record = trimmed === '' || trimmed.startsWith('```') ? null : parse(trimmed);
        if (record !== null) take(record, line);
      });
    });
    if (table === undefined || head.options.format !== undefined) return table;
    // Such lines may be the cells of a table, whose header is then above them.
    const text = head.text.split('\n', table.line - 1).join('\n');
    const top = new TopLines({ ...head, text });
    return top.withColumn(head.options.timeColumn ?? 'time') ? undefined : table;
  };
}
