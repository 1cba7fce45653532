import { printable } from '../../../engine/base/text';

/** Bad usage or input. The command line prints the message, with no stack, and exits with 2. */
export class InputError extends Error {
  override name = 'InputError';
}

const MAX_SHOWN = 60;
const MAX_LISTED = 16;

/** A user's text as it appears in a message: quoted, printable and cut short. */
export function quote(text: string): string {
  return `"${printable(text.length > MAX_SHOWN ? `${text.slice(0, MAX_SHOWN)}...` : text)}"`;
}

/** The path that stands for standard input. */
export const STDIN = '-';

/** A file as a message names it. */
export function nameOf(path: string): string {
  return path === STDIN ? 'standard input' : printable(path);
}

/** A message about a whole file. */
export function aboutFile(path: string, problem: string): string {
  return `${nameOf(path)}: ${problem}`;
}

/** A problem at one line of a file. */
export function lineError(path: string, line: number, problem: string): InputError {
  return new InputError(`${nameOf(path)}, line ${line}: ${problem}`);
}

/** The valid name that `name` is most likely a slip for, or `undefined` when none is close. */
export function nearest(name: string, validNames: Iterable<string>): string | undefined {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- only a mistake pays for it
  const { distance } = require('fastest-levenshtein') as typeof import('fastest-levenshtein');
  const typed = name.slice(0, 200).toLowerCase();
  let best: string | undefined;
  let bestEdits = Infinity;
  for (const valid of validNames) {
    const meant = valid.toLowerCase();
    const edits = distance(typed, meant);
    const longest = Math.max(typed.length, meant.length);
    const isPart =
      Math.min(typed.length, meant.length) >= 3 && (meant.includes(typed) || typed.includes(meant));
    if ((isPart || edits <= longest / 2) && edits < bestEdits) [best, bestEdits] = [valid, edits];
  }
  return best;
}

/** A sentence to end a message with: the nearest valid name or, when none is close, the list. */
export function didYouMean(name: string, validNames: Iterable<string>): string {
  const names = [...new Set(validNames)];
  const meant = nearest(name, names);
  if (meant !== undefined) return `Did you mean ${quote(meant)}?`;
  if (names.length === 0) return 'There are none to choose from.';
  const more = names.length > MAX_LISTED ? ', ...' : '.';
  return `Choose from ${names.slice(0, MAX_LISTED).map(quote).join(', ')}${more}`;
}
