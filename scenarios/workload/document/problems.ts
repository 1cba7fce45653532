import type { z } from 'zod';
import { printable } from '../../../engine/base/text';
import { didYouMean, InputError, quote } from '../../input';
import type { Path } from './document';

const MAX_SHOWN = 10;

/** Something wrong with the value at a path of a workload. */
export interface Problem {
  path: Path;
  message: string;
}

/** A path as users see it: `producers.web.rate[2].from`. */
function keyOf(path: Path): string {
  const parts = path.map((part) => (typeof part === 'number' ? `[${part}]` : `.${String(part)}`));
  return printable(parts.join('').slice(1));
}

/** The problems behind the schema's issues, less those that only follow from another. */
export function problemsOf(issues: z.core.$ZodIssue[]): Problem[] {
  // Another version may mean other keys.
  const version = issues.find(
    ({ path, message }) => path[0] === 'version' && /reads/.test(message),
  );
  if (version !== undefined) return [version];

  const misspelt = new Set<string>();
  const problems = issues.slice(0, 100).flatMap(({ path, message, ...issue }) => {
    if (issue.code !== 'unrecognized_keys') return [{ path, message }];
    misspelt.add(keyOf(path));
    return issue.keys.slice(0, MAX_SHOWN + 1).map((key) => {
      const hint = key.includes(':')
        ? 'Put a space after the colon.'
        : didYouMean(key, message.split(','));
      return { path: [...path, key], message: `${quote(key)} is not a known key. ${hint}` };
    });
  });
  return problems.filter(
    ({ path, message }) => !(message === MISSING && misspelt.has(keyOf(path.slice(0, -1)))),
  );
}

/** What is said of a key that is needed and absent. */
export const MISSING = 'this key is missing.';

/** One error for all the problems: a line each, with the file, the line and the key. */
export function problemsError(
  file: string,
  problems: Problem[],
  lineOf?: (path: Path) => number,
): InputError {
  const lines = problems
    .map((problem) => ({ ...problem, line: lineOf?.(problem.path) ?? 0 }))
    .sort((a, b) => a.line - b.line)
    .slice(0, MAX_SHOWN)
    .map(({ path, message, line }) => {
      const place = printable(file) + (line > 0 ? `, line ${line}` : '');
      return [place, keyOf(path), message].filter(Boolean).join(': ');
    });
  if (problems.length > MAX_SHOWN) lines.push('There are more problems after these.');
  return new InputError(lines.join('\n'));
}
