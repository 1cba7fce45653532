import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError } from '../../scenarios/input';
import { filesOf } from '../../scenarios/loading';
import type { Flags } from '../flags';
import { loadFiles, type ReportFiles } from '../report';
import { checkOutputFile, type Terminal } from '../terminal';
import type { Chosen } from './scenario';

/**
 * Checks, before any work is done, that each output can be written and is none of the command's
 * inputs. Gives the files of `--report`, `--chrome-trace` and `--items`, if any was asked for.
 */
export async function prepareOutputs(
  { ref, scenario }: Chosen,
  flags: Flags,
  { err }: Terminal,
  tokens: string[] = [],
): Promise<ReportFiles | undefined> {
  // A token may be the name of a file that holds one.
  checkOutputs(flags, [...filesOf(ref, scenario), ...tokens.filter(existsSync)]);
  if ((flags.report ?? flags.chromeTrace ?? flags.items) === undefined) return undefined;
  return new (await loadFiles()).ReportFiles(flags, scenario, err);
}

/** Refuses an output that could not be written, is among `inputs`, or is another output too. */
export function checkOutputs(flags: Flags, inputs: string[]): void {
  const { report, chromeTrace, items, output } = flags;
  const paths = [report, chromeTrace, items, output].filter((path) => path !== undefined);
  for (const path of paths) checkOutputFile(path, inputs);
  if (new Set(paths.map((path) => resolve(path))).size < paths.length) {
    throw new InputError('Two outputs are to go to the same file. Give each its own.');
  }
}
