// What every syntax makes of a file: named columns, and rows of text.
import type { CheckedOptions } from '../values/arrival-options';
import { lineError, type InputError } from '../values/errors';

/** The most characters in a row. */
export const MAX_ROW_LENGTH = 2 ** 20;

const NEWLINE = 10;

/** The start of a file, from which its format is known. */
export interface Head {
  path: string;
  options: CheckedOptions;
  /** More than a row's limit, or else the whole file. */
  text: string;
  isWhole: boolean;
}

/** Takes the rows of a table. */
export interface RowSink {
  /** The columns that it will look at. The others may be left empty. */
  readonly used: { time: number; service?: number; all: number[] };
  /** `cells` may be overwritten afterwards. `line` is where the row starts. */
  add(cells: string[], line: number): void;
  /** Counts a line that has not the form of the others. */
  addUnreadable(line: number): void;
}

/** Takes a file's text in pieces, from its very start. */
export interface Feeder {
  feed(text: string): void;
  finish(): void;
}

/** A file as rows. */
export interface Table {
  names: string[];
  /** The first rows. */
  sample: string[][];
  /** The line of the header, or of the first row. */
  line: number;
  /** Only a table with a header has one. Any other may have a name that its first rows lack. */
  delimiter?: string;
  read(sink: RowSink): Feeder;
}

/** Gives the table in a file, if the file is written in this way. */
export type Syntax = (head: Head) => Table | undefined;

/** The cells of the sample under `name` that are not empty. */
export function sampleOf(
  { names, sample }: Pick<Table, 'names' | 'sample'>,
  name: string,
): string[] {
  const index = names.indexOf(name);
  return sample.map((row) => row[index]?.trim()).filter(Boolean);
}

/** The error for a row past its limit. */
export function rowTooLong(
  path: string,
  line: number,
  hint = '',
  limit = MAX_ROW_LENGTH,
): InputError {
  return lineError(
    path,
    line,
    `the row is longer than the limit of ${limit / 2 ** 20} MiB.${hint}`,
  );
}

/**
 * Cuts pieces of text into lines, and may leave out empty ones unless `needsBlanks`. `isCut` says that
 * the file ends with no line end after this one.
 */
export function lineFeeder(
  path: string,
  take: (text: string, line: number, isCut: boolean) => void,
  needsBlanks = (): boolean => false,
): Feeder {
  let rest = '';
  let line = 0;
  return {
    feed(text) {
      let start = 0;
      for (let end; (end = text.indexOf('\n', start)) >= 0; start = end + 1, rest = '') {
        if (rest.length + end - start > MAX_ROW_LENGTH) throw rowTooLong(path, line + 1);
        take(rest + text.slice(start, end), ++line, false);
        if (text.charCodeAt(end + 1) !== NEWLINE || needsBlanks()) continue;
        // A small gzip file can hold billions of these.
        const blanks = /^\n+/.exec(text.slice(end + 1))![0].length;
        [end, line] = [end + blanks, line + blanks];
      }
      rest += text.slice(start);
      if (rest.length > MAX_ROW_LENGTH) throw rowTooLong(path, line + 1);
    },
    finish() {
      if (rest !== '') take(rest, ++line, true);
    },
  };
}
