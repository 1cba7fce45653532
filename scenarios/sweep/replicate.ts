import { checkOptions } from '../../engine/loop';
import type { Params, Scenario } from '../definition';
import {
  countRuns,
  Fold,
  planExperiment,
  runAt,
  type Experiment,
  type ExperimentRequest,
  type Variations,
} from '../experiments';
import { InputError } from '../input';
import { toScenario } from '../loading';
import {
  RUN_SETTINGS,
  runScenario,
  type Comparison,
  type Results,
  type RunOptions,
  type RunResult,
  type Summary,
} from '../running';
import { asksForThreads, THREAD_OPTIONS, type ThreadOptions } from './options';

/** Options of {@link replicate}. */
export interface ReplicateOptions<P = Params> extends Omit<RunOptions<P>, 'trace'>, ThreadOptions {
  /** How many runs to make, with consecutive seeds. At least 2. */
  replications: number;
}

/** Options of {@link compare}. */
export interface CompareOptions<P = Params> extends Partial<ReplicateOptions<P>> {
  /** The values to try, by parameter. Every combination of them is run. */
  vary: Variations<P>;
}

const REPLICATE_OPTIONS = [...RUN_SETTINGS, 'replications', 'onProgress', ...THREAD_OPTIONS];

/** Makes the runs one after another, in this thread. */
async function runInTurn(
  scenario: Scenario,
  experiment: Experiment,
  onProgress: RunOptions['onProgress'],
): Promise<Results> {
  const fold = new Fold(experiment);
  const total = countRuns(experiment);
  const report = onProgress && ((part: number): void => onProgress((fold.count + part) / total));
  while (fold.count < total) {
    const settings = runAt(experiment, fold.count);
    fold.add(await runScenario(scenario, { ...settings, onProgress: report }));
    report?.(0);
  }
  return fold.results();
}

async function conduct<P>(
  source: Scenario<P> | string,
  { onProgress, workers, runTimeout, runMemory, ...request }: Partial<CompareOptions<P>>,
): Promise<Results> {
  const threads = { workers, runTimeout, runMemory };
  if (asksForThreads(threads)) {
    const { sweepExperiment } = await import('./library');
    return sweepExperiment(source, request as ExperimentRequest, { ...threads, onProgress });
  }
  const scenario = await toScenario(source);
  return runInTurn(scenario, planExperiment(scenario, request as ExperimentRequest), onProgress);
}

/**
 * Runs a scenario with the seeds `seed`, `seed + 1` and so on, and gives each metric's mean with
 * its Student-t 95% interval. It rejects at the first run that fails.
 *
 * @example
 * const { metrics } = await replicate('producer-consumer', { replications: 20, warmup: 1000 });
 * const { mean, low, high } = metrics['wait.p95'];
 */
export async function replicate<P = Params>(
  source: Scenario<P> | string,
  options: ReplicateOptions<NoInfer<P>>,
): Promise<Summary> {
  checkOptions('replicate', options, REPLICATE_OPTIONS);
  if (options.replications === undefined) throw new InputError('replicate needs { replications }.');
  return (await conduct(source, options)) as Summary;
}

/**
 * Runs a scenario under each of several settings, all with the same seeds.
 *
 * @example
 * const { results } = await compare('producer-consumer', { vary: { consumers: [1, 2, 4] } });
 */
export async function compare<P = Params>(
  source: Scenario<P> | string,
  options: CompareOptions<NoInfer<P>> & { replications: number },
): Promise<Comparison<Summary>>;
/** Without `replications`, each setting is run once. */
export async function compare<P = Params>(
  source: Scenario<P> | string,
  options: CompareOptions<NoInfer<P>>,
): Promise<Comparison<RunResult>>;
export async function compare<P>(
  source: Scenario<P> | string,
  options: CompareOptions<P>,
): Promise<Comparison> {
  checkOptions('compare', options, ['vary', ...REPLICATE_OPTIONS]);
  if (Object.keys(options.vary ?? {}).length === 0) {
    throw new InputError('compare needs something to vary: { vary: { name: [1, 2] } }.');
  }
  return (await conduct(source, options)) as Comparison;
}
