// Sweeps for callers of the library.
import type { ExploreSummary } from '../../engine/explore';
import { checkCount, checkOptions, checkPositive } from '../../engine/loop';
import { resolveParams } from '../definition';
import { planExperiment, type ExperimentRequest } from '../experiments';
import type { Results } from '../running';
import { THREAD_OPTIONS, type SweepSeedsOptions, type ThreadOptions } from './options';
import { concludeSearch, planSearch } from './search';
import { checkThreadOptions, sweep } from './sweep';
import { toError } from './work/failure';
import { Ledger } from './work/ledger';
import { loadSubject, type Subject } from './work/subject';
import { SEARCH_SETTINGS, type Work } from './work/work';

const SWEEP_SEEDS_OPTIONS = [
  'params',
  'runs',
  'budget',
  'seed',
  ...SEARCH_SETTINGS,
  'onProgress',
  ...THREAD_OPTIONS,
];

async function fill(subject: Subject, work: Work, options: SweepSeedsOptions): Promise<Ledger> {
  const { budget, onProgress } = options;
  const threads = checkThreadOptions(options);
  if (budget !== undefined) checkPositive('budget', budget);
  const ledger = new Ledger(subject.scenario.name, work);
  await sweep(subject, ledger, {
    ...threads,
    budget,
    onProgress: (fraction) => onProgress?.(fraction),
  });
  return ledger;
}

/** `replicate` and `compare`, when they are given options for threads. */
export async function sweepExperiment(
  source: unknown,
  request: ExperimentRequest,
  options: ThreadOptions & Pick<SweepSeedsOptions, 'onProgress'>,
): Promise<Results> {
  const subject = await loadSubject(source);
  const experiment = planExperiment(subject.scenario, request);
  const ledger = await fill(subject, { experiment }, options);
  if (ledger.failure !== undefined) throw toError(ledger.failure);
  return ledger.results();
}

/** See the function of this name in the index. */
export async function sweepSeeds(
  source: string,
  options: SweepSeedsOptions,
): Promise<ExploreSummary> {
  checkOptions('sweepSeeds', options, SWEEP_SEEDS_OPTIONS);
  if (options.runs !== undefined) checkCount('runs', options.runs, 1);
  const subject = await loadSubject(source);
  const search = planSearch(resolveParams(subject.scenario.params, options.params), options);
  return concludeSearch(await fill(subject, { search }, options), search);
}
