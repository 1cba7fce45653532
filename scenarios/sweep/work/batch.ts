// Makes the runs of a batch. Every way of sweeping comes down to this.
import { Variety } from '../../../engine/explore/tools';
import type { Scenario } from '../../definition';
import { runAt, type Experiment } from '../../experiments';
import type { Vitals } from '../../runaway';
import { runScenario } from '../../running';
import { toFailedRun } from './failure';
import type { Batch, Measured, Outcome, Passed, Range, SearchPlan } from './work';

/** Hears from a batch as it goes. */
interface Listener {
  /** The scenario's body is starting. Shrinking a failure starts it many times for one run. */
  onStart?(): void;
  /** The batch has come this far: a run's number, plus the share of that run that is done. */
  onProgress(position: number): void;
  /** A long run is still going, though its position may not have moved. */
  onVitals?(vitals: Vitals, position: number): void;
}

/** A listener that is bound to the position of its batch. */
interface Bound extends Omit<Listener, 'onVitals'> {
  onVitals(vitals: Vitals): void;
}

async function runExperiment(
  scenario: Scenario,
  experiment: Experiment,
  { from, to }: Range,
  listener: Bound,
): Promise<Measured[]> {
  const entries: Measured[] = [];
  for (let run = from; run < to; run++) {
    listener.onProgress(run);
    listener.onStart?.();
    const onProgress = (share: number): void => {
      if (run + share < run + 1) listener.onProgress(run + share);
    };
    const { onVitals } = listener;
    const result = await runScenario(scenario, { ...runAt(experiment, run), onProgress, onVitals });
    const { time, fingerprint, metrics, queues, warnings, tails, flow } = result;
    entries.push({
      time,
      fingerprint,
      metrics,
      queues,
      warnings,
      ...(tails && { tails }),
      ...(flow && { flow }),
    });
  }
  return entries;
}

async function runSearch(
  scenario: Scenario,
  { seed, params, settings }: SearchPlan,
  { from, to }: Range,
  listener: Bound,
): Promise<Passed[]> {
  const { exploreScenario } = await import('../../running/search');
  const variety = new Variety();
  const watched: Scenario = {
    ...scenario,
    // Asked for just before each call. A wrapper would show in the stacks of the user's errors.
    get run() {
      listener.onStart?.();
      return scenario.run;
    },
  };
  const warnings = new Set<string>();
  const onProgress = (done: number): void => listener.onProgress(Math.min(from + done, to - 1));
  onProgress(0);
  listener.onStart?.();
  const { strategy, runs, steps, coverage } = await exploreScenario(
    watched,
    params,
    { ...settings, seed: seed + from, runs: to - from, env: false, onProgress },
    { runsBefore: from, variety, warn: (warning) => warnings.add(warning) },
    { onVitals: listener.onVitals },
  );
  return [{ strategy, runs, steps, coverage, variety: variety.data, warnings: [...warnings] }];
}

/** Makes the runs of a batch in turn, up to the first that fails. It never rejects. */
export async function runBatch(
  scenario: Scenario,
  batch: Batch,
  { onStart, onProgress, onVitals }: Listener,
): Promise<Outcome> {
  const { work } = batch;
  let position = batch.from;
  const listener: Bound = {
    onStart,
    onProgress: (next) => onProgress((position = next)),
    onVitals: (vitals) => onVitals?.(vitals, position),
  };
  try {
    const entries =
      'search' in work
        ? await runSearch(scenario, work.search, batch, listener)
        : await runExperiment(scenario, work.experiment, batch, listener);
    return { entries };
  } catch (error) {
    return { failure: toFailedRun(Math.floor(position), error) };
  }
}
