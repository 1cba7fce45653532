import { printable } from '../../engine/base/text';
import type { ExploreOptions, ExploreSummary, StrategyName } from '../../engine/explore';
import { readEnvironment } from '../../engine/explore/searching';
import { SimulationError } from '../../engine/loop';
import { resolveParams, type Params } from '../../scenarios/definition';
import { InputError } from '../../scenarios/input';
import {
  exploreScenario,
  replayScenario,
  runScenarioRegressions,
} from '../../scenarios/running/search';
import { concludeSearch, planSearch, settingsOf, throwFailure } from '../../scenarios/sweep/search';
import {
  toFailedRun,
  type FailedRun,
  type Ledger,
  type SearchPlan,
} from '../../scenarios/sweep/tools';
import { asksForSweep, type Flags } from '../flags';
import { chooseScenario, prepareOutputs } from '../preparing';
import { flagArguments, guardFlags, repeatCommand } from '../repeating';
import { counted, Progress, reportFailure, showNumber, toJson } from '../report';
import { conductSweep, type View } from '../sweeping';
import {
  IN_A_FILE,
  paint,
  table,
  writeOutputFile,
  type ExitCode,
  type Look,
  type Terminal,
} from '../terminal';

function optionsOf(flags: Flags): ExploreOptions {
  const { seed, runs, budget, keepGoing, regression: regressions } = flags;
  // A seed on the command line outranks SEEDLOOP_SEED and SEEDLOOP_REPLAY.
  const env = seed === undefined;
  return { ...settingsOf(flags), seed, env, runs, budget, keepGoing, regressions };
}

function summaryAsText(name: string, summary: ExploreSummary, look: Look): string {
  const { runs, distinct, seed, strategy, complete, coverage } = summary;
  const lines = [
    `${paint(look, 'bold', printable(name))}: no failure in ${counted(runs, 'run')} ` +
      `(${printable(`seed ${seed}`)}, strategy ${strategy}).`,
  ];
  if (distinct <= runs / 4) lines.push(`Most were repeats: ${counted(distinct, 'different run')}.`);
  if (complete) {
    lines.push(
      'That is every schedule of this seed. Other random numbers were not tried, nor timings that ' +
        '--lateness and --drift did not allow.',
    );
  } else if (strategy === 'exhaustive')
    lines.push('There are more schedules, which were not tried.');
  const rows = Object.entries(coverage).map(([label, hits]) => [
    label,
    hits === 0 ? 'never' : showNumber(hits),
  ]);
  if (rows.length > 0) lines.push('', 'Cases reached', ...table(rows, (column) => column === 1));
  return `${lines.join('\n')}\n`;
}

/** Gives a search's summary, or throws its failure with the line that `replayCommand` makes. */
type Conclusion = (
  replayCommand: (token: string) => string,
) => ExploreSummary | Promise<ExploreSummary>;

/** Shows how a search ends. `failure` is given if a sweep has found one. */
async function showSearch(
  { params, settings }: { params: Params; settings: ExploreOptions },
  conclude: Conclusion,
  { chosen, flags, terminal, files }: View,
  failure?: FailedRun,
): Promise<ExitCode> {
  const { scenario } = chosen;
  let command: string | undefined;
  let summary: ExploreSummary;
  try {
    summary = await conclude((token) => {
      const line = repeatCommand({ chosen, terminal }, 'replay', params, [token]);
      command ??= line;
      return line;
    });
  } catch (error) {
    if (!(error instanceof SimulationError)) throw error;
    // A run with too many choices has no token, but the search finds it again from its seed.
    const again = {
      ...settingsOf(settings),
      strategy: settings.strategy as StrategyName | undefined,
      shrink: undefined,
      ...guardFlags(failure),
      seed: error.seed,
    };
    command ??= repeatCommand({ chosen, terminal }, 'explore', params, flagArguments(again));
    const { token } = error;
    if (token !== undefined) {
      await files?.watchAgain((trace) => replayScenario(scenario, params, token, trace));
    }
    // Else the summary of an earlier search that passed would stand for this one.
    const { output } = flags;
    return reportFailure({ error, scenario, params, command, files, output }, flags, terminal);
  }

  if (files !== undefined)
    terminal.err.write('Nothing failed, so there is no timeline to write.\n');
  const { name } = scenario;
  const format = (look: Look): string =>
    flags.json
      ? toJson({ scenario: name, params, ...summary })
      : summaryAsText(name, summary, look);
  if (flags.output === undefined) terminal.out.write(format(terminal.out));
  else writeOutputFile(flags.output, format(IN_A_FILE));
  return 0;
}

/** Shows the summary or the failure in the ledger of a search. */
export function showSweptSearch(
  search: SearchPlan,
  ledger: Ledger,
  view: View,
  staleRegressions: string[] = [],
): Promise<ExitCode> {
  const conclude: Conclusion = (replayCommand) => ({
    ...concludeSearch(ledger, search, replayCommand),
    staleRegressions,
  });
  return showSearch(search, conclude, view, ledger.failure);
}

/** Searches in this thread. It is for what cannot be split: a token's run, every schedule, or every failure. */
function searchHere(params: Params, settings: ExploreOptions, view: View): Promise<ExitCode> {
  const progress = new Progress(view.terminal.err);
  const onProgress = (runs: number, limit: number): void => {
    const ofBudget = progress.elapsed / (settings.budget ?? Infinity);
    progress.update(Math.min(1, Math.max(runs / limit, ofBudget)), runs);
  };
  const conclude: Conclusion = (replayCommand) =>
    exploreScenario(view.chosen.scenario, params, {
      ...settings,
      replayCommand,
      onProgress,
    }).finally(() => progress.clear());
  return showSearch({ params, settings }, conclude, view);
}

/** `seedloop explore`: searches seeds and schedules for a failure, and shrinks the first. */
export async function explore(source: string, flags: Flags, terminal: Terminal): Promise<ExitCode> {
  const options = optionsOf(flags);
  const chosen = await chooseScenario(source, flags, terminal);
  const { scenario } = chosen;
  const params = resolveParams(scenario.params, chosen.params);
  const files = await prepareOutputs(chosen, flags, terminal, flags.regression);
  const view = { chosen, flags, terminal, files };

  const { seed = options.seed, token } = readEnvironment(options.env);
  if (options.keepGoing && asksForSweep(flags)) {
    throw new InputError(
      '--keep-going searches in one thread, so it takes no flag of a sweep, such as --workers. ' +
        'To use more cores, start several searches, each with its own --seed.',
    );
  }
  const canSplit = token === undefined && options.strategy !== 'exhaustive' && !options.keepGoing;
  if (!canSplit && !asksForSweep(flags)) return searchHere(params, options, view);
  if (token !== undefined) throw new InputError('SEEDLOOP_REPLAY is set, and one run is no sweep.');
  if (seed === undefined && (flags.shard ?? flags.resume) !== undefined) {
    throw new InputError('The parts of a search must all have the same first seed. Add --seed.');
  }
  const search = planSearch(params, { ...options, seed });

  let stale: string[] = [];
  if (flags.regression !== undefined) {
    try {
      stale = await runScenarioRegressions(scenario, params, options);
    } catch (error) {
      if (!(error instanceof SimulationError)) throw error;
      const failure = toFailedRun(0, error);
      return showSearch(search, (replayCommand) => throwFailure(failure, replayCommand), view);
    }
  }
  return conductSweep({ search }, view, (ledger, as) => showSweptSearch(search, ledger, as, stale));
}
