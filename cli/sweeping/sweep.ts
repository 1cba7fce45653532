// Runs the work of `run` and `explore` as their flags ask, and deals with each way that it can end.
import { parseParam } from '../../scenarios/definition';
import { InputError, quote } from '../../scenarios/input';
import type { Header } from '../../scenarios/sweep/stored';
import {
  Ledger,
  MAX_SHARDS,
  MAX_WORKERS,
  parseAddress,
  Subject,
  sweep,
  WHOLE,
  type Limits,
  type Shard,
  type SweepOptions,
  type Work,
} from '../../scenarios/sweep/tools';
import type { SweepFlags } from '../flags';
import { countFlag, durationFlag, type Chosen, type ReportFlags } from '../preparing';
import { Progress, type ReportFiles } from '../report';
import { Interrupt, writeOutputFile, type ExitCode, type Terminal } from '../terminal';

/** What a command needs to show an answer. */
export interface View<Flags = ReportFlags & { json?: boolean; csv?: boolean; metrics?: string[] }> {
  chosen: Chosen;
  flags: Flags;
  terminal: Terminal;
  files?: ReportFiles;
}

type Flags = View['flags'] & SweepFlags & { budget?: string };

/** The value of `--workers`. */
export function parseWorkers(text: string | undefined): number | undefined {
  const spec = { type: 'integer', default: 1, min: 1, max: MAX_WORKERS } as const;
  return text === undefined ? undefined : (parseParam('--workers', spec, text) as number);
}

function parseShard(text: string): Shard {
  const [, index, count] = (/^(\d+)\/(\d+)$/.exec(text.trim()) ?? []).map(Number);
  if (index >= 1 && index <= count && count <= MAX_SHARDS) return { index, count };
  throw new InputError(
    `--shard must be i/n, with i from 1 to n and n at most ${MAX_SHARDS}, not ${quote(text)}.`,
  );
}

/** The values of `--workers`, `--run-timeout` and `--run-memory`. */
export function parseThreadFlags(flags: SweepFlags): Limits & { workers?: number } {
  const runTimeout = durationFlag('--run-timeout', flags.runTimeout);
  if (runTimeout === 0) throw new InputError('--run-timeout must be above 0, as in 30s.');
  const runMemory = countFlag('--run-memory', flags.runMemory);
  return { workers: parseWorkers(flags.workers), runTimeout, runMemory };
}

function parseOptions(flags: Flags, notify: (message: string) => void): SweepOptions {
  const maxWait = durationFlag('--max-wait', flags.maxWait);
  if (maxWait !== undefined && flags.redis === undefined) {
    throw new InputError('--max-wait is of use only with --redis.');
  }
  return {
    ...parseThreadFlags(flags),
    redis:
      flags.redis === undefined
        ? undefined
        : { address: parseAddress(flags.redis), maxWait, notify },
    budget: durationFlag('--budget', flags.budget),
  };
}

async function headerOf(subject: Subject, { work, shard }: Ledger): Promise<Header> {
  const { description, params, units, inputNotes, inputWarnings } = subject.scenario;
  const labels = { description, params, units, inputNotes, inputWarnings };
  const identity = await subject.identity();
  return { identity, ref: subject.ref, labels, work, shard };
}

async function writeShard(
  header: Header,
  ledger: Ledger,
  { output }: Flags,
  { out, err }: Terminal,
): Promise<void> {
  const parts = (await import('../../scenarios/sweep/stored')).formatSweepFile(header, ledger);
  if (output !== undefined) writeOutputFile(output, parts);
  else {
    const decoder = new TextDecoder();
    for (const part of parts) {
      out.write(typeof part === 'string' ? part : decoder.decode(part, { stream: true }));
    }
  }
  if (ledger.failure !== undefined) return;
  const { shard, range } = ledger;
  err.write(`Shard ${shard.index}/${shard.count}: no failure. Runs: ${range.to - range.from}.\n`);
}

/** Makes the runs of `work`. What they come to is shown, or written as a shard or a checkpoint. */
export async function conductSweep(
  work: Work,
  view: View<Flags>,
  show: (ledger: Ledger, view: View) => Promise<ExitCode>,
): Promise<ExitCode> {
  const { chosen, flags, terminal } = view;
  const { ref, scenario } = chosen;
  const progress = new Progress(terminal.err);
  const options = parseOptions(flags, (message) => {
    progress.clear();
    terminal.err.write(`seedloop: ${message}\n`);
  });
  const shard = flags.shard === undefined ? WHOLE : parseShard(flags.shard);
  const subject = new Subject(ref, scenario);
  const ledger = new Ledger(scenario.name, work, shard, true);
  // Now, since the files may have been edited by the time that the shard is written.
  if (flags.shard !== undefined) await subject.identity();
  if (flags.resume !== undefined) {
    const { resume } = await import('../../scenarios/sweep/stored');
    await resume(flags.resume, await headerOf(subject, ledger), ledger);
  }

  const save = async (): Promise<void> => {
    const left = options.budget && Math.max(1, Math.round(options.budget - progress.elapsed));
    const again = { ...flags, budget: left ? `${left}ms` : undefined };
    const { leaveCheckpoint } = await import('./checkpoint');
    leaveCheckpoint(await headerOf(subject, ledger), ledger, again, terminal);
  };
  const interrupt = new Interrupt();
  try {
    const before = ledger.next;
    await sweep(subject, ledger, {
      ...options,
      listen: () => interrupt.listen(),
      onProgress: (fraction, runs) => progress.update(fraction, runs),
    })
      .finally(() => progress.clear())
      .catch(async (error) => {
        if (ledger.next > before) await save();
        throw error;
      });
    if (interrupt.signal.aborted && !ledger.isComplete) {
      await save();
      // An answer in part goes to the screen alone: it must not replace a file of full results.
      if (ledger.hasAnswer && flags.shard === undefined) {
        await show(ledger, { chosen, terminal, flags: { json: flags.json, csv: flags.csv } });
      }
      return 130;
    }
  } finally {
    interrupt.release();
  }

  if (flags.shard === undefined) return show(ledger, view);
  await writeShard(await headerOf(subject, ledger), ledger, flags, terminal);
  return ledger.failure === undefined ? 0 : show(ledger, { chosen, terminal, flags: {} });
}
