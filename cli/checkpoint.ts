import { randomBytes } from 'node:crypto';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { formatSweepFile, type Header } from '../scenarios/sweep/file';
import type { Ledger } from '../scenarios/sweep/ledger';
import { ENDLESS } from '../scenarios/sweep/search';
import { seedOf } from '../scenarios/sweep/work';
import { checkOutputFile, writeOutputFile } from './output-file';
import { printableLines } from './report/text';
import { commandLine } from './shell';
import { hidePasswords, type SweepFlags } from './sweep-flags';
import type { Terminal } from './terminal';

/** The checkpoint that was resumed, or else a new file here, or else one in the temporary folder. */
function choosePath({ identity }: Header, resumed: string | undefined): string {
  const stem = identity.scenario.replace(/[^a-z\d]+/gi, '-').replace(/^-|-$/g, '');
  const name = `${stem.slice(0, 40) || 'sweep'}-${randomBytes(3).toString('hex')}.checkpoint`;
  try {
    checkOutputFile(resumed ?? name);
    return resumed ?? name;
  } catch {
    return join(tmpdir(), name);
  }
}

/** The arguments that give these flags. Only a flag that starts with `--no-` is ever false. */
function argumentsOf(flags: object): string[] {
  return Object.entries(flags).flatMap(([key, given]: [string, unknown]) => {
    const name = key.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
    if (given === undefined || (key === 'shrink' && given)) return [];
    if (typeof given === 'boolean') return given ? `--${name}` : `--no-${name}`;
    return [given].flat().flatMap((value) => [`--${name}`, String(value)]);
  });
}

/** Saves the runs of an unfinished sweep, and says what they are and which command goes on. */
export function leaveCheckpoint(
  header: Header,
  ledger: Ledger,
  flags: SweepFlags & { budget?: string },
  terminal: Terminal,
): void {
  const { work, ref } = header;
  const { from, to } = ledger.range;
  const done = ledger.next - from;
  if (done === 0) return terminal.err.write('Stopped before the first run had ended.\n');
  const path = choosePath(header, flags.resume);
  writeOutputFile(path, formatSweepFile(header, ledger));

  const source = ref.source.startsWith('-') ? `./${ref.source}` : ref.source;
  const again = argumentsOf({ ...flags, seed: seedOf(work, 0), resume: path });
  const args = ['search' in work ? 'explore' : 'run', source, ...again];
  const shown = args.map((arg) => hidePasswords(arg, args));
  const seeds = `${seedOf(work, from)} to ${seedOf(work, ledger.next - 1)}`;
  const lines = [
    `Stopped after ${done}${to === ENDLESS ? '' : ` of ${to - from}`} runs (seeds ${seeds}), ` +
      `none of which failed. They are saved in ${path}.`,
    ...(shown.join() === args.join() ? [] : ['Put the password in place of *** in this command.']),
    `Resume: ${commandLine(terminal.command, shown)}`,
  ];
  terminal.err.write(`${printableLines(lines.join('\n'))}\n`);
}
