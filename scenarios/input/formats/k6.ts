// k6 writes a row for each metric of each request, all stamped when the request ended.
import { withHeader } from '../syntax/delimited';
import { JSON_ROWS } from '../syntax/json';
import type { Layout } from '../table/layout';
import type { CheckedOptions } from '../values/arrival-options';
import { has, type Format } from './format';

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
    syntax: withHeader('timestamp'),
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
