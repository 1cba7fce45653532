// Laying out text for a terminal.
import { stripVTControlCharacters } from 'node:util';
import { printable } from '../../engine/base/text';
import type { Channel } from './terminal';

/** What a layout needs to know about where it will be shown. */
export type Look = Pick<Channel, 'colour' | 'columns'>;

const STYLES = { bold: [1, 22], dim: [2, 22], red: [31, 39], yellow: [33, 39], cyan: [36, 39] };

const WIDE =
  /[\p{Emoji_Presentation}\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff01-\uff60]/gu;

/** `text` in a style, if colour is on. */
export function paint({ colour }: Look, style: keyof typeof STYLES, text: string): string {
  const [on, off] = STYLES[style];
  return colour ? `\x1b[${on}m${text}\x1b[${off}m` : text;
}

/** Text of several lines, such as an error's message, with nothing left that a terminal obeys. */
export function printableLines(text: string): string {
  return stripVTControlCharacters(text)
    .replaceAll('\r\n', '\n')
    .replace(/[^\n\t]+/g, printable);
}

/** How many columns `text` takes: two for East Asian characters and emoji, none for accents. */
export function widthOf(text: string): number {
  return [...text.replace(/[\p{Mn}\p{Cf}]/gu, '').replace(WIDE, '  ')].length;
}

/** Rows of cells as indented, aligned lines. Any cell may be a user's text. */
export function table(
  rows: readonly (readonly string[])[],
  alignsRight: (column: number) => boolean = () => false,
): string[] {
  const cells = rows.map((row) => row.map(printable));
  const widths: number[] = [];
  for (const row of cells) {
    row.forEach((cell, column) => (widths[column] = Math.max(widths[column] ?? 0, widthOf(cell))));
  }
  const pad = (cell: string, column: number): string => {
    if (widths[column] === 0) return '';
    const space = ' '.repeat(widths[column] - widthOf(cell));
    return alignsRight(column) ? `  ${space}${cell}` : `  ${cell}${space}`;
  };
  return cells.map((row) => row.map(pad).join('').trimEnd());
}

/** Joins `words` with spaces into lines that fit the width, where they can. */
export function wrap(words: readonly string[], columns: number): string {
  const lines: string[] = [];
  for (const word of words) {
    const last = lines.length - 1;
    if (last >= 0 && widthOf(lines[last]) + widthOf(word) < columns) lines[last] += ` ${word}`;
    else lines.push(word);
  }
  return lines.join('\n');
}

/** How text looks in a file that a flag names. */
export const IN_A_FILE: Look = { colour: false, columns: 100 };
