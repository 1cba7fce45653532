import { existsSync } from 'node:fs';
import { dirname, join, normalize, relative, sep } from 'node:path';
import { printable } from '../../../engine/base/text';

/** For a path that is missing: where the package has it, if it is one of the manual's examples. */
export function exampleHint(path: string): string {
  if (!normalize(path).startsWith(`examples${sep}`)) return '';
  const shipped = join(dirname(require.resolve('seedloop/package.json')), path);
  if (!existsSync(shipped)) return '';
  return ` The package's own is "${printable(relative(process.cwd(), shipped))}".`;
}
