import type { Head, Syntax, Table } from '../syntax/table';
import type { Layout } from '../table/layout';
import type { CheckedOptions, FormatName } from '../values/arrival-options';

/** A kind of log: how it is written, how it is told from the others, and what its columns mean. */
export interface Format {
  /** What `--format` calls it. */
  names: FormatName[];
  /** It continues "Read as". */
  title: string;
  syntax: Syntax;
  /** Whether a table in that syntax is of this format. By default any is. */
  recognises?(table: Table, head: Head): boolean;
  /** A table or JSON of the user's own has none. */
  layout?(table: Table, options: CheckedOptions): Layout;
}

/** Recognises a table by having all these columns. */
export function has(...names: string[]): (table: Table) => boolean {
  return (table) => names.every((name) => table.names.includes(name));
}

/** The first of `names` that the table has. */
export function firstOf(table: Table, names: string[]): string | undefined {
  return names.find((name) => table.names.includes(name));
}

/** Matches a cell that is not empty. */
export const PRESENT = /./;
