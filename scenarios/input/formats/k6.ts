// k6 writes a row for each metric of each request, all stamped when the request ended.
import { delimited } from '../syntax/delimited';
import type { Header, TopLines } from '../syntax/header';
import { JSON_ROWS } from '../syntax/json';
import type { Layout } from '../table/layout';
import type { CheckedOptions } from '../values/arrival-options';
import { has, type Format } from './format';

/** A spreadsheet or a database may have changed the case of the names. */
function findHeader(top: TopLines): Header | undefined {
  const header = top.lines.some((line) => /timestamp/i.test(line)) && top.withColumn('timestamp');
  const names = header ? header.names.map((name) => name.toLowerCase()) : [];
  return header && names.includes('timestamp') ? { ...header, names } : undefined;
}

function layoutOf(metric: string, time: string, value: string, options: CheckedOptions): Layout {
  const chosen = options.where?.find((condition) => condition.startsWith(`${metric}=`));
  const isDuration = chosen === undefined || /_(duration|waiting)$/.test(chosen);
  return {
    time,
    marks: 'end',
    duration: isDuration ? value : undefined,
    units: { [value]: 'ms' },
    requests: chosen ? undefined : { [metric]: /^(http|grpc)_req_duration$/ },
  };
}

/** The output of `k6 run --out csv` and `--out json`. */
export const K6: Format[] = [
  {
    names: ['k6'],
    title: "k6's CSV",
    syntax: delimited(findHeader),
    // Other tools' tables have these columns too.
    recognises: (table, { text }) =>
      has('metric_name', 'metric_value')(table) && /\b(http_req|grpc_req|vus\b)/.test(text),
    layout: (_, options) => layoutOf('metric_name', 'timestamp', 'metric_value', options),
  },
  {
    names: ['k6'],
    title: "k6's JSON",
    syntax: JSON_ROWS,
    recognises: has('type', 'metric', 'data.time', 'data.value'),
    layout: (_, options) => layoutOf('metric', 'data.time', 'data.value', options),
  },
];
