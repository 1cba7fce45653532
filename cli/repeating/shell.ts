import { printable } from '../../engine/base/text';
import { shellQuote } from '../../engine/explore/tools';

function quoteForPosix(word: string): string {
  if (printable(word) === word) return shellQuote(word);
  // Control characters must not reach the screen, so they go in bash's and zsh's escaped form.
  const escape = (byte: number): string => `\\x${byte.toString(16).padStart(2, '0')}`;
  return `$'${word.replace(/[^\w =./-]+/g, (text) => Array.from(Buffer.from(text), escape).join(''))}'`;
}

function quoteForWindows(word: string): string {
  return /^[\w+=:./\\-]+$/.test(word) ? word : `"${printable(word).replaceAll('"', '""')}"`;
}

/** A line that a shell reads back as `command` with exactly these arguments. */
export function commandLine(command: string, args: readonly string[]): string {
  const quote = process.platform === 'win32' ? quoteForWindows : quoteForPosix;
  return [command, ...args.map(quote)].join(' ');
}
