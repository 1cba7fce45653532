import { stringify } from 'csv-stringify/sync';
import { printable } from '../../../engine/base/text';
import { resultsBySetting, type Results, type Summary } from '../../../scenarios/running';
import { metricsByName } from '../wording/figures';

const RUN_COLUMNS = ['scenario', 'seed', 'replications', 'time', 'fingerprint'] as const;

/** A heading, and a cell for each setting. */
type Column = [name: string, ...cells: unknown[]];

/** The output of `seedloop run --csv`: a row for each setting, with every digit. */
export function resultsAsCsv(results: Results): string {
  const settings = resultsBySetting(results);
  const [first] = settings;
  const columns = new Map<string, Column>();
  function add(group: string, name: string, cells: unknown[]): void {
    // A metric may share its name with a parameter, and either with one of the fixed columns.
    if (columns.has(name)) add(group, `${group}.${name}`, cells);
    else columns.set(name, [name, ...cells]);
  }

  for (const name of RUN_COLUMNS.filter((column) => column in first)) {
    const cells = settings.map((result) => (result as Summary)[name]);
    add('run', name, cells);
  }
  for (const name of Object.keys(first.params)) {
    const cells = settings.map(({ params }) => params[name]);
    add('params', name, cells);
  }
  for (const [name, values] of metricsByName(results)) {
    const part = (key: 'mean' | 'low' | 'high'): unknown[] =>
      values.map((value) => (typeof value === 'object' ? value[key] : value));
    add('metrics', name, part('mean'));
    if (!('replications' in first)) continue;
    add('metrics', `${name}.low`, part('low'));
    add('metrics', `${name}.high`, part('high'));
  }

  // A file outlives what was said on stderr.
  const warnings = settings.map((result) => result.warnings.join(' '));
  if (warnings.some((text) => text !== '')) add('run', 'warnings', warnings);

  const table = [...columns.values()];
  const rows = table[0].map((_, row) => table.map((column) => column[row]));
  return rows.map(csvRow).join('');
}

/** Excel reads a file as UTF-8 only if it starts with this mark, which trips up other readers. */
export function withByteOrderMark(start: string, whole = start): string {
  return /\P{ASCII}/u.test(whole) ? `\ufeff${start}` : start;
}

/** One line, in which a user's text stays text for a spreadsheet. */
export function csvRow(cells: unknown[]): string {
  return stringify([cells], {
    escape_formulas: true,
    // A spreadsheet that splits on semicolons would find a new cell, and perhaps a formula, there.
    quoted_match: ';',
    cast: { boolean: String, string: (text) => printable(text).replace(/^(?= +[=+\-@])/, "'") },
  });
}
