// The two ends of a swept search: from the options of `explore` to work, and from a ledger back to
// what `explore` would have given.
import type { ExploreOptions, ExploreSummary } from '../../engine/explore';
import { firstSeed, USUAL_RUNS } from '../../engine/explore/searching';
import { customCommand, NOTHING_VARIED, printWarning } from '../../engine/explore/tools';
import type { Params } from '../definition';
import { InputError } from '../input';
import { toError } from './work/failure';
import type { Ledger } from './work/ledger';
import {
  ENDLESS,
  SEARCH_SETTINGS,
  type FailedRun,
  type SearchPlan,
  type SearchSetting,
} from './work/work';

/** The {@link SEARCH_SETTINGS} among `options`, in the order in which a shard file has them. */
export function settingsOf(options: ExploreOptions): Pick<ExploreOptions, SearchSetting> {
  return Object.fromEntries(SEARCH_SETTINGS.map((name) => [name, options[name]]));
}

/** Lays out a search. `params` are all resolved. With no seed it picks one. */
export function planSearch(params: Params, options: ExploreOptions): SearchPlan {
  const { strategy, budget } = options;
  if (strategy === 'exhaustive' || typeof strategy === 'object') {
    throw new InputError(
      'Only the built-in sampling strategies can be split among workers or shards. In an ' +
        'exhaustive search each run depends on the one before.',
    );
  }
  const seed = firstSeed(options.seed);
  const { runs = budget === undefined ? USUAL_RUNS : ENDLESS } = options;
  if (!Number.isSafeInteger(seed + runs)) {
    throw new InputError(`A search cannot count that far on from the seed ${seed}. Start lower.`);
  }
  return { seed, runs, params, settings: { ...settingsOf(options), strategy } };
}

type ReplayCommand = ExploreOptions['replayCommand'];

/** Throws the failure of a part of a search, with the last line that the whole would have added. */
export function throwFailure(failure: FailedRun, replayCommand: ReplayCommand): never {
  const command = replayCommand && customCommand(replayCommand, failure.details?.token);
  const line = command ? `\n\nReplay: ${command}` : '';
  throw toError({ ...failure, message: failure.message + line });
}

/** Gives the summary of the search in `ledger`, or throws its failure, just as `explore` does. */
export function concludeSearch(
  { failure, sums, variety }: Ledger,
  { seed }: SearchPlan,
  replayCommand?: ReplayCommand,
): ExploreSummary {
  if (failure !== undefined) throwFailure(failure, replayCommand);
  const { runs, strategy, steps, coverage, warnings } = sums;
  for (const warning of warnings) printWarning(warning);
  if (variety?.isFixed && runs > 1) printWarning(NOTHING_VARIED);
  // Only the command line reads files, and it leaves out what an older one cannot tell.
  const distinct = variety?.count(runs) as number;
  return { runs, distinct, seed, strategy, complete: false, steps, coverage, staleRegressions: [] };
}
