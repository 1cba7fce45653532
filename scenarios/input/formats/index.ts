// The formats that are read. To add one, write its file, list it here and name it in FORMAT_NAMES.
import type { Head, Table } from '../syntax/table';
import { aboutFile, InputError } from '../values/errors';
import { ACCESS } from './access';
import { AWS_LOAD_BALANCER } from './aws-load-balancer';
import { CADDY } from './caddy';
import { CLOUDWATCH } from './cloudwatch';
import type { Format } from './format';
import { GOOGLE_CLOUD } from './google-cloud';
import { HAR } from './har';
import { JMETER } from './jmeter';
import { K6 } from './k6';
import { PINO } from './pino';
import { PLAIN } from './plain';
import { AB_PERCENTILES, noTable, unreadFormat } from './unread';
import { W3C } from './w3c';

/** The first that recognises a file reads it. */
const FORMATS: Format[] = [
  ...[HAR, CLOUDWATCH, K6, JMETER, PINO, CADDY, GOOGLE_CLOUD].flat(),
  ...[W3C, AWS_LOAD_BALANCER, ACCESS, PLAIN].flat(),
];

/** The format of a file and the table in it. With `--format`, only those of that name are tried. */
export function openTable(head: Head): { format: Format; table: Table } {
  const { format: name } = head.options;
  if (name === undefined && AB_PERCENTILES.test(head.text)) throw unreadFormat(head);
  const tables = new Map<Format['syntax'], Table | undefined>();
  let unrecognised: { format: Format; table: Table } | undefined;
  for (const format of FORMATS.filter(({ names }) => name === undefined || names.includes(name))) {
    if (!tables.has(format.syntax)) tables.set(format.syntax, format.syntax(head));
    const table = tables.get(format.syntax);
    if (table === undefined) continue;
    if (format.recognises === undefined || format.recognises(table, head)) return { format, table };
    unrecognised ??= { format, table };
  }
  if (name !== undefined && unrecognised !== undefined) return unrecognised;
  if (name === undefined || name === 'csv') throw unreadFormat(head) ?? noTable(head);
  const problem = `nothing at its start is written as ${name} is. Without --format, its content decides.`;
  throw unreadFormat(head) ?? new InputError(aboutFile(head.path, problem));
}

export { unreadFormat };
