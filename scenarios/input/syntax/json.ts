// JSON as rows: a value on each line, or the objects of a document, which is never held whole.
import { lineError } from '../values/errors';
import { isUsualTimeName } from './names';
import { isFields, lines, recordTable, type Fields, type TakeRecord } from './records';
import {
  MAX_ROW_LENGTH,
  rowTooLong,
  type Feeder,
  type Head,
  type Syntax,
  type Table,
} from './table';

/** How many `{` and `[` are open round the rows, and the key of the array that they are in. */
interface Place {
  depth: number;
  key?: string;
}

/** Gives the rows that one JSON object stands for. */
type Expand = (record: Fields) => Fields[];

/** Makes an {@link Expand} for one pass over a file, so it may keep state. */
export type Expander = (head: Head) => Expand | undefined;

/** The limit of an object that holds a whole response, or a whole series. */
const MAX_LARGE_OBJECT = 64 * 2 ** 20;
const MAX_KEY_LENGTH = 200;

/** The object in `text`, or `undefined` if there is none. */
function parseObject(text: string): Fields | undefined {
  try {
    const value: unknown = JSON.parse(text);
    return isFields(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

/** The object that ends a line. Docker and journald put words of their own before it. */
export function parseLine(text: string): Fields | undefined {
  const start = text.indexOf('{');
  const end = text.endsWith(',') ? text.length - 1 : text.length;
  return start >= 0 && text[end - 1] === '}' ? parseObject(text.slice(start, end)) : undefined;
}

/** Finds where each object at `place` starts and ends, and leaves all else to `JSON.parse`. */
function objectFeeder(path: string, place: Place, limit: number, take: TakeRecord): Feeder {
  let line = 1;
  let depth = 0;
  let isInString = false;
  let isEscaped = false;
  /** The start of the last string outside a row, which is the key of an array that follows. */
  let key = '';
  let isInPlace = place.key === undefined;
  let row: { text: string; line: number } | undefined;

  function feed(text: string): void {
    let start = 0;
    for (let at = 0; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === 10) line++;
      else if (isInString) {
        if (isEscaped) isEscaped = false;
        else if (code === 92) isEscaped = true;
        else if (code === 34) isInString = false;
        else if (row === undefined && key.length < MAX_KEY_LENGTH) key += text[at];
      } else if (code === 34) {
        isInString = true;
        key = '';
      } else if (code === 123 || code === 91) {
        if (code === 123 && depth === place.depth && isInPlace)
          [row, start] = [{ text: '', line }, at];
        if (++depth === place.depth && place.key !== undefined) isInPlace = key === place.key;
      } else if ((code === 125 || code === 93) && --depth === place.depth && row !== undefined) {
        const whole = row.text + text.slice(start, at + 1);
        if (whole.length > limit) throw rowTooLong(path, row.line, '', limit);
        take(parseObject(whole), row.line);
        row = undefined;
      }
    }
    if (row !== undefined) row.text += text.slice(start);
    if (row && row.text.length > limit) throw rowTooLong(path, row.line, '', limit);
  }

  return {
    feed,
    finish() {
      if (depth !== 0)
        throw lineError(path, line, 'the JSON is cut short, or its brackets do not match.');
    },
  };
}

/** Whether the file starts as JSON does, after any blank lines or code fence. */
export function startsAsJson({ text }: Head): boolean {
  return /^\s*(```\w*\s+)?(\[\s*)?\{/.test(text);
}

function objectsAt(
  head: Head,
  place: Place,
  limit: number,
  expander?: Expander,
): Table | undefined {
  return recordTable(
    head,
    (take) => objectFeeder(head.path, place, limit, expanding(take, expander?.(head))),
    // The first of such objects may go on past the head.
    limit > MAX_ROW_LENGTH && !head.isWhole,
  );
}

function expanding(take: TakeRecord, expand?: Expand): TakeRecord {
  if (expand === undefined) return take;
  return (record, line) => {
    for (const each of record ? expand(record) : [undefined]) take(each, line);
  };
}

/** The objects in the array that `keys` lead to. One may be large, such as a HAR entry's response. */
export function objectsUnder(keys: string[], expander?: Expander): Syntax {
  const place = { depth: keys.length + 1, key: keys.at(-1) };
  const opening = new RegExp(`"${place.key}"\\s*:\\s*\\[`);
  return (head) =>
    startsAsJson(head) && opening.test(head.text)
      ? objectsAt(head, place, MAX_LARGE_OBJECT, expander)
      : undefined;
}

/** Where the first array of objects is, in a document such as `{ "data": [{ ... }] }`. */
function placeOfList(text: string): Place | undefined {
  const match = /"([^"\\]{1,100})"\s*:\s*\[\s*\{/.exec(text);
  if (match === null) return undefined;
  const brackets = text.slice(0, match.index).replace(/"(?:[^"\\]|\\.)*"/g, '');
  const count = (pattern: RegExp): number => brackets.match(pattern)?.length ?? 0;
  return { depth: count(/[[{]/g) - count(/[\]}]/g) + 1, key: match[1] };
}

/** JSON Lines, indented objects one after another, or an array of them, bare or within an object. */
export function json(expander?: Expander): Syntax {
  const onLines = lines((head) => {
    const expand = expander?.(head);
    return (text) => {
      const record = parseLine(text);
      return record && expand ? expand(record)[0] : record;
    };
  });
  return (head) => {
    if (!startsAsJson(head)) return head.text.includes('{') ? onLines(head) : undefined;
    const text = head.text.slice(head.text.search(/[[{]/), 2 ** 18);
    if (text[0] === '[') return objectsAt(head, { depth: 1 }, MAX_ROW_LENGTH, expander);
    const isLines = text.split('\n', 2).some((line) => /^\{.*\},?\s*$/.test(line));
    const table = isLines ? onLines(head) : objectsAt(head, { depth: 0 }, MAX_ROW_LENGTH, expander);
    const isRows = table && (table.sample.length > 1 || table.names.some(isUsualTimeName));
    const place = isRows ? undefined : placeOfList(text);
    return (place && objectsAt(head, place, MAX_ROW_LENGTH, expander)) ?? table;
  };
}

/** {@link json} as it is. Formats that share it share one look at the file. */
export const JSON_ROWS = json();
