import type { SimulationError } from '../../engine/loop';
import type { Params, Scenario } from '../../scenarios/definition';
import { paint, printableLines, type ExitCode, type Terminal } from '../terminal';
import { toJson } from './data/json';
import type { ReportFiles } from './files';

/** A failed run, and the command line that repeats it. */
interface Failed {
  error: SimulationError;
  scenario: Scenario;
  params: Params;
  command: string;
  /** The report files, which have watched this run. */
  files?: ReportFiles;
}

/** Tells of a failure on stderr, ending with its command, and with `--json` on stdout as well. */
export function reportFailure(
  { error, scenario, params, command, files }: Failed,
  flags: { json?: boolean },
  { out, err }: Terminal,
): ExitCode {
  const { kind, message, seed, time, fingerprint, token, runs, count } = error;
  if (flags.json) {
    const others = error.others.map(({ kind, message, seed, runs, count, token }) => ({
      kind,
      message,
      seed,
      runs,
      count,
      token,
    }));
    const failure = { kind, message, runs, token, command, ...(count && { count, others }) };
    out.write(toJson({ scenario: scenario.name, seed, params, time, fingerprint, failure }));
  }
  const text = printableLines(message);
  const [title, ...rest] = text.split('\n');
  const lines = [paint(err, 'red', title), ...rest];
  if (!message.includes(command)) lines.push('', `Repeat: ${command}`);
  try {
    files?.writeVerdict({ params, message: text, failed: true, command }, time);
  } finally {
    err.write(`${lines.join('\n')}\n`);
  }
  return 1;
}
