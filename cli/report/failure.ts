import type { SimulationError } from '../../engine/loop';
import type { Params, Scenario } from '../../scenarios/definition';
import { paint, printableLines, writeOutputFile, type ExitCode, type Terminal } from '../terminal';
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
  /** A file that is to hold the failure too. */
  output?: string;
}

/** Tells of a failure on stderr, ending with its command, and with `--json` on stdout as well. */
export function reportFailure(
  { error, scenario, params, command, files, output }: Failed,
  flags: { json?: boolean },
  { out, err }: Terminal,
): ExitCode {
  const { kind, message, seed, time, fingerprint, token, runs, count } = error;
  let json: string | undefined;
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
    json = toJson({ scenario: scenario.name, seed, params, time, fingerprint, failure });
    out.write(json);
  }
  const text = printableLines(message);
  const [title, ...rest] = text.split('\n');
  if (!message.includes(command)) rest.push('', `Repeat: ${command}`);
  const asText = (heading: string): string => `${[heading, ...rest].join('\n')}\n`;
  try {
    if (output !== undefined) writeOutputFile(output, json ?? asText(title));
    files?.writeVerdict({ params, message: text, failed: true, command }, time);
  } finally {
    err.write(asText(paint(err, 'red', title)));
  }
  return 1;
}
