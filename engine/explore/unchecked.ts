import { printable } from '../base/text';
import type { Run } from './run/execute';

/** In fewer runs than this, bad luck could have rejected every call. */
const FEWEST_RUNS = 20;

const IDLE_MODEL =
  'the model has only ever given { state }, which accepts whatever a call gives. Give ' +
  '{ state, value } to check a call; its operation is `call.name`.';

/** Warns if a run has ended before any time had passed, with a timeout still to come. */
export function endedAtOnce({ time, pendingTimers, settings }: Run): string | undefined {
  if (time > 0 || settings.drain !== undefined) return undefined;
  const timer = pendingTimers.find(({ call, ref }) => ref && call.includes('setTimeout'));
  return (
    timer &&
    `the body ended at t=0 with ${timer.call} pending, so nothing that waits for that has been ` +
      'tested. Is an `await` missing? To let timers run out, end with `await loop.idle({ for: Infinity })`.'
  );
}

/** Finds what the runs of a search have passed without testing. */
export class Unchecked {
  /** By operation, how many runs have called it; or `null` once it has given a value. */
  private readonly runs = new Map<string, number | null>();
  private modelledRuns = 0;
  private modelDemanded = false;
  /** The latest run's warning, for as long as every run has ended at once; `null` before the first. */
  private atOnce: string | undefined | null = null;

  add(run: Run): void {
    if (this.atOnce !== undefined) this.atOnce = endedAtOnce(run);
    if (run.modelled !== undefined) this.modelledRuns++;
    this.modelDemanded ||= run.modelDemanded;
    for (const [name, gaveValue] of run.modelled ?? []) {
      const before = this.runs.get(name);
      this.runs.set(name, gaveValue || before === null ? null : (before ?? 0) + 1);
    }
  }

  get warnings(): string[] {
    const rejected = [...this.runs]
      .filter(([, runs]) => (runs ?? 0) >= FEWEST_RUNS)
      .map(
        ([name]) =>
          `every call of ${printable(name)} was rejected, so the model has checked none of them. ` +
          'To see the error, leave it out of `expected`.',
      );
    const idle = this.modelledRuns >= FEWEST_RUNS && !this.modelDemanded;
    return [...rejected, ...(idle ? [IDLE_MODEL] : []), ...(this.atOnce ? [this.atOnce] : [])];
  }
}
