import { printable } from '../../../engine/base/text';

/** The most characters that a report shows of a name or a line. */
export const MAX_TEXT = 160;

/** `text` cut to `length` characters, the last of them an ellipsis. */
export function cut(text: string, length = MAX_TEXT): string {
  if (text.length <= length) return text;
  // Joining makes a copy; a slice alone would keep all of a huge string alive.
  return [...text.slice(0, length - 1).replace(/[\ud800-\udbff]$/, ''), '…'].join('');
}

/** A user's text, cut in that way and safe to show on one line. */
export function clip(text: string, length = MAX_TEXT): string {
  return printable(cut(text, length));
}
