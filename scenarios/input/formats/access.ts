// Common and Combined logs. Apache's %t is when the request was received; nginx's $time_local is
// when the line was written, and its $request_time is in seconds. Apache's %D is in microseconds.
import { JSON_ROWS } from '../syntax/json';
import { lines, type Fields } from '../syntax/records';
import { sampleOf, type Table } from '../syntax/table';
import { splitWords } from '../syntax/words';
import type { Layout } from '../table/layout';
import { setting, type CheckedOptions } from '../values/arrival-options';
import { firstOf, has, type Format } from './format';

const TIME_THEN_REQUEST =
  /\[((?:\d\d?\/\w{3}\/\d{4}|\d{4}-\d\d-\d\d)[:T ]\d\d:\d\d[^\]]{0,30})\] +(?:[^\s"]+ )?"/;
const REST = /^(.*?)" +(\d{3}|-)(?: +(\S+)(.*))?$/s;
const UNIT = /^[mu]?s$/;

/** The usual labels of nginx's durations: of the whole request, and then of its upstream. */
const NGINX_TIMES = [
  ...['request_time', 'rt', 'req_time', 'reqtime'],
  ...['upstream_response_time', 'urt', 'upstream_time', 'ut'],
];
const NGINX_UNITS = Object.fromEntries(
  [...NGINX_TIMES, 'uct', 'uht'].map((name) => [name, 's' as const]),
);

/** nginx lists a time for each upstream that it tried, as in "0.010, 0.250". */
function total(value: string): string {
  if (!/^\d+\.\d{3}((, | : )\d+\.\d{3})+$/.test(value)) return value;
  return value
    .split(/, | : /)
    .reduce((sum, part) => sum + Number(part), 0)
    .toFixed(3);
}

function addAppended(fields: Fields, text: string): void {
  const combined = /^ "((?:[^"\\]|\\.)*)" "((?:[^"\\]|\\.)*)"/.exec(text);
  if (combined !== null) [fields.referer, fields.agent] = [combined[1], combined[2]];
  let bare = 0;
  for (const word of splitWords(text.slice(combined?.[0].length))) {
    const [, key, value] = /^([a-z][\w.-]*)="?(.*?)"?$/is.exec(word) ?? [];
    // A unit that stands apart, as in morgan's "12.345 ms", belongs to the number before it.
    const last = `extra${bare}`;
    if (UNIT.test(word) && /^[\d.]+$/.test(String(fields[last])))
      fields[last] = `${fields[last]} ${word}`;
    // What is appended never replaces the line's own time.
    fields[key === 'time' ? 'time=' : (key ?? `extra${++bare}`)] = total(value ?? word);
  }
}

function parse(text: string): Fields | undefined {
  const start = TIME_THEN_REQUEST.exec(text);
  const rest = start && REST.exec(text.slice(start.index + start[0].length));
  if (!rest) return undefined;
  const [, request, status, bytes, appended] = rest;
  const [method, path, protocol] = request.split(' ');
  const before = text.slice(0, start.index).trim().split(' ');
  const [client, user] = [before.at(-3), before.at(-1)];
  const host = before.length > 3 ? before[0] : undefined;
  const fields = { time: start[1], host, client, user, method, path, protocol, status, bytes };
  if (appended) addAppended(fields, appended);
  return fields;
}

function layout(table: Table, { format }: CheckedOptions): Layout {
  const bare = table.names.filter((name) => /^extra\d+$/.test(name));
  const holding = (pattern: RegExp): string[] =>
    bare.filter((name) => {
      const cells = sampleOf(table, name).filter((cell) => cell !== '-');
      return cells.length > 0 && cells.every((cell) => pattern.test(cell));
    });
  // nginx's $msec has three decimals too, but is a Unix time.
  const [seconds, whole] = [holding(/^\d{1,8}\.\d{3}$/), holding(/^\d+$/)];
  const nginx = firstOf(table, NGINX_TIMES) ?? seconds[0];
  const [morgan] = holding(/^[\d.]+ [mu]?s$/);
  const duration = nginx ?? morgan ?? holding(/^[\d.]+m?s$/)[0];
  return {
    time: 'time',
    marks: format === 'nginx' || ((nginx ?? morgan) && format !== 'apache') ? 'end' : 'start',
    duration,
    units: {
      ...NGINX_UNITS,
      ...Object.fromEntries(seconds.map((name) => [name, 's'])),
      ...Object.fromEntries([...whole, 'D'].map((name) => [name, 'us'])),
    },
    guessed: [...seconds, ...whole],
    doubt: duration === undefined ? doubtUnused(whole, holding(/^\d{1,8}\.\d+$/)) : undefined,
  };
}

function doubtUnused(whole: string[], fractions: string[]): string | undefined {
  const unused = 'the number appended to each line is not used.';
  if (fractions.length > 0) {
    const fix = `${setting('serviceColumn', fractions[0])} and ${setting('serviceUnit', 's')}`;
    return `${unused} If it is a duration in seconds, give ${fix}; if it is no duration, give none.`;
  }
  if (whole.length !== 1) return undefined;
  const fix = setting('serviceColumn', whole[0]);
  return `${unused} If it is Apache's %D, in microseconds, give ${fix}; if not, give none.`;
}

/** Apache's and nginx's own lines, and nginx's variables as JSON. */
export const ACCESS: Format[] = [
  {
    names: ['access', 'apache', 'nginx'],
    title: 'an access log',
    syntax: lines(() => parse),
    layout,
  },
  {
    names: ['nginx'],
    title: "nginx's JSON",
    syntax: JSON_ROWS,
    recognises: (table) =>
      has('request_time')(table) &&
      /^\d{1,5}(\.\d+)?$/.test(sampleOf(table, 'request_time')[0]) &&
      firstOf(table, ['remote_addr', 'time_local', 'time_iso8601', 'msec', 'body_bytes_sent']) !==
        undefined,
    layout: () => ({ marks: 'end', duration: 'request_time', units: NGINX_UNITS }),
  },
];
