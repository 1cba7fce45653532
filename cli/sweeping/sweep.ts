// Runs the work of `run` and `explore` as their flags ask, and deals with each way that it can end.
import type { Header } from '../../scenarios/sweep/stored';
import { Ledger, Subject, sweep, WHOLE, type Work } from '../../scenarios/sweep/tools';
import type { Flags } from '../flags';
import type { Chosen } from '../preparing';
import { Progress, type ReportFiles } from '../report';
import { Interrupt, writeOutputFile, type ExitCode, type Terminal } from '../terminal';

/** What a command needs to show an answer. */
export interface View {
  chosen: Chosen;
  flags: Flags;
  terminal: Terminal;
  files?: ReportFiles;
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
  view: View,
  show: (ledger: Ledger, view: View) => Promise<ExitCode>,
): Promise<ExitCode> {
  const { chosen, flags, terminal } = view;
  const { ref, scenario } = chosen;
  const progress = new Progress(terminal.err);
  const { workers, runTimeout, runMemory, budget, redis: address, maxWait, shard = WHOLE } = flags;
  const notify = (message: string): void => {
    progress.clear();
    terminal.err.write(`seedloop: ${message}\n`);
  };
  const subject = new Subject(ref, scenario);
  const ledger = new Ledger(scenario.name, work, shard, true);
  // Now, since the files may have been edited by the time that the shard is written.
  if (flags.shard !== undefined) await subject.identity();
  if (flags.resume !== undefined) {
    const { resume } = await import('../../scenarios/sweep/stored');
    await resume(flags.resume, await headerOf(subject, ledger), ledger);
  }

  const save = async (): Promise<void> => {
    const left = budget && Math.max(1, Math.round(budget - progress.elapsed));
    const again = { ...flags.typed, budget: left ? `${left}ms` : undefined };
    const { leaveCheckpoint } = await import('./checkpoint');
    leaveCheckpoint(await headerOf(subject, ledger), ledger, again, terminal);
  };
  const interrupt = new Interrupt();
  try {
    const before = ledger.next;
    await sweep(subject, ledger, {
      workers,
      runTimeout,
      runMemory,
      budget,
      redis: address && { address, maxWait, notify },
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
