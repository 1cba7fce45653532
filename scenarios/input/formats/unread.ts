// What to say of a file that is no log that can be read.
import { printable } from '../../../engine/base/text';
import { TopLines } from '../syntax/header';
import { startsAsJson } from '../syntax/json';
import { isTime } from '../syntax/names';
import { MAX_ROW_LENGTH, rowTooLong, type Head } from '../syntax/table';
import { noColumn } from '../table/plan';
import { aboutFile, InputError, lineError } from '../values/errors';

const AS_A_TABLE = 'Export a table with a time for each request';

/** A summary that would pass for a table of times. */
export const AB_PERCENTILES = /^Percentage served,Time in ms\s/;

/** Matched against a file's first characters: what it is, and what to give instead. */
const UNREAD: [RegExp, string, string][] = [
  [
    /^\s*(<\?xml[^>]*>\s*)?<testResults/,
    "JMeter's XML",
    'Save the results as CSV, with -Jjmeter.save.saveservice.output_format=csv',
  ],
  [/^\s*<(!doctype html|html)/i, 'a web page', 'Download the raw file'],
  [/^\s*<(\?xml|\w+[\s>])/, 'XML', AS_A_TABLE],
  [/^version https:\/\/git-lfs/, 'a Git LFS pointer', 'Fetch the file with git lfs pull'],
  [
    /^\s*\{[^]*("root_group"|"http_req_duration"\s*:\s*\{)/,
    "k6's summary",
    'Run k6 with --out csv or --out json',
  ],
  [
    /^\s*\{[^]*"resultType"\s*:/,
    'the answer to a Prometheus query',
    'Export counts as CSV, as Grafana does',
  ],
  [
    /^\s*\[\s*(\[|("[^"]*"|[\d.]+)\s*[,\]])/,
    'a JSON array with no objects',
    'Give each row a "time"',
  ],
  [AB_PERCENTILES, "ApacheBench's percentiles", 'Run ab with -g, for a row for each request'],
  [/^RUN\t/m, "Gatling's simulation.log", AS_A_TABLE],
  [/^Type,Name,Request Count,/, "Locust's summary", AS_A_TABLE],
  [/^tls \d\.\d \d{4}-/, 'a Network Load Balancer log', AS_A_TABLE],
  [/\[\d\d\/\w{3}\/\d{4}:[\d:.]+\] \S+ \S+ -?\d+\/-?\d+\//, 'an HAProxy log', AS_A_TABLE],
  [/^\d{4}\/\d\d\/\d\d [\d:]{8} \[\w+\] \d+#\d+/, "nginx's error log", 'Give its access log'],
  [/^\[\w{3} \w{3} [ \d]\d [\d:.]+ \d{4}\] \[/, "Apache's error log", 'Give its access log'],
  [
    /^(\*\*\* Starting uWSGI|\[pid: \d+\|app: )/m,
    "uWSGI's own log",
    'Set its log-format to the Common one, with %(micros) at the end',
  ],
  [/^\d{4}-\d\d-\d\d [\d:.]+ \S+ \[\d+\] (\S+ )?LOG: /, "PostgreSQL's text log", AS_A_TABLE],
  [
    /^(\S+ \S+ |.\[0m)?[A-Z]+ \/\S* .*\d\.\d{3} ms/,
    'a log of morgan with no times',
    'Use its combined format, followed by :response-time ms',
  ],
  [/^\w{3} [ \d]\d \d\d:\d\d:\d\d \S+ \S+:/, 'a syslog', AS_A_TABLE],
  [/^([\w.]+=("[^"\n]*"|[^\s"]*) ){2,}/, 'logfmt', 'Log as JSON instead'],
];

/** The error that names the file's format, if it is a known one that is not read. */
export function unreadFormat({ path, text }: Head): InputError | undefined {
  const start = text.slice(0, 2 ** 13);
  const [, name, fix] = UNREAD.find(([pattern]) => pattern.test(start)) ?? [];
  if (name === undefined) return undefined;
  return new InputError(aboutFile(path, `this is ${name}, which seedloop does not read. ${fix}.`));
}

/** The error for a file in which no table was found. */
export function noTable(head: Head): InputError {
  const { path, options } = head;
  const timeName = options.timeColumn ?? 'time';
  const long = head.text.split('\n').findIndex(({ length }) => length > MAX_ROW_LENGTH);
  if (long >= 0) return rowTooLong(path, long + 1);
  const top = new TopLines(head);
  const filled = top.filled();
  if (filled.length === 0) {
    return new InputError(aboutFile(path, 'the file is empty, or starts with no table.'));
  }
  if (startsAsJson(head) || /^\s*\[\s*\]\s*$/.test(head.text)) {
    const problem =
      'this is JSON, but it starts with no whole, valid object of up to 1 MiB, the limit of a row.';
    return new InputError(aboutFile(path, problem));
  }
  if (/^#Fields:/m.test(head.text) && top.lines.every((line) => /^(#|$)/.test(line))) {
    return new InputError(aboutFile(path, 'there are no arrivals below its #Fields.'));
  }
  if (!filled.some(({ names }) => names.some((cell) => /\d/.test(cell) && cell.length < 100))) {
    return new InputError(
      aboutFile(
        path,
        'no line at its start has a time in a field of its own, so it is no log that seedloop reads.',
      ),
    );
  }
  const widest = Math.max(...filled.map((row) => row.names.length));
  const firstData = filled.findIndex(
    (row) => row.names.length >= widest / 2 && row.names.some(isTime),
  );
  if (firstData === 0) {
    const problem = `there is no header. Add a first line that names the columns: ${printable(timeName)},...`;
    return lineError(path, filled[0].line, problem);
  }
  const header = filled[Math.max(firstData - 1, 0)];
  const sample = firstData < 0 ? [] : [filled[firstData].names];
  return noColumn(path, { ...header, sample }, 'timeColumn', timeName);
}
