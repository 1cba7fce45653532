import { randomBytes } from 'node:crypto';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { formatSweepFile, type Header } from '../../scenarios/sweep/stored';
import { ENDLESS, seedOf, type Ledger } from '../../scenarios/sweep/tools';
import { hidePasswords, type Typed } from '../flags';
import { commandLine, flagArguments, sourceArgument } from '../repeating';
import { checkOutputFile, printableLines, writeOutputFile, type Terminal } from '../terminal';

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

/** Saves the runs of an unfinished sweep, and says what they are and which command goes on. */
export function leaveCheckpoint(
  header: Header,
  ledger: Ledger,
  flags: Typed & { resume?: string },
  terminal: Terminal,
): void {
  const { work, ref } = header;
  const { from, to } = ledger.range;
  const done = ledger.next - from;
  if (done === 0) return terminal.err.write('Stopped before the first run had ended.\n');
  const path = choosePath(header, flags.resume);
  writeOutputFile(path, formatSweepFile(header, ledger));

  // Shrinking is on by default, and has no flag that says so.
  const shrink = flags.shrink === false ? false : undefined;
  const again = flagArguments({ ...flags, shrink, seed: seedOf(work, 0), resume: path });
  const args = ['search' in work ? 'explore' : 'run', sourceArgument(ref), ...again];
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
