import type { ExploreOptions, ExploreSummary } from '../../engine/explore';
import { STRATEGY_NAMES, type StrategyName } from '../../engine/explore/strategies';
import { SimulationError } from '../../engine/loop';
import { InputError, printable } from '../../scenarios/input/errors';
import { parseParam, resolveParams } from '../../scenarios/params';
import { exploreScenario, replayScenario } from '../../scenarios/search';
import {
  chooseScenario,
  countFlag,
  durationFlag,
  flagArguments,
  openReportFiles,
  parseBounds,
  parseSeed,
  scenarioArguments,
  type BoundFlags,
  type ReportFlags,
  type ScenarioFlags,
} from '../flags';
import type { ExitCode } from '../program';
import { Progress } from '../progress';
import { reportFailure } from '../report/failure';
import { toJson } from '../report/json';
import { showNumber } from '../report/numbers';
import { paint, table, type Look } from '../report/text';
import { commandLine } from '../shell';
import type { Terminal } from '../terminal';

/** The flags of `seedloop explore`, as they were typed. */
export interface ExploreFlags extends ScenarioFlags, BoundFlags, ReportFlags {
  seed?: string;
  runs?: string;
  budget?: string;
  strategy?: string;
  shrink: boolean;
  lateness?: string;
  checkDeterminism?: boolean;
  regression?: string[];
}

const STRATEGY = { type: 'choice', choices: STRATEGY_NAMES, default: 'mix' } as const;

function parseOptions(flags: ExploreFlags): ExploreOptions {
  const seed = parseSeed(flags.seed);
  const budget = durationFlag('--budget', flags.budget);
  const lateness = durationFlag('--lateness', flags.lateness);
  if (typeof seed === 'number' && !Number.isSafeInteger(seed)) {
    throw new InputError(`A search counts on from its seed, which cannot be ${seed}.`);
  }
  if (budget === 0) throw new InputError('--budget must be above 0, as in --budget 30s.');
  if (!Number.isSafeInteger(lateness ?? 0)) {
    throw new InputError('--lateness must be a whole number of milliseconds.');
  }
  return {
    seed,
    // A seed on the command line outranks SEEDLOOP_SEED and SEEDLOOP_REPLAY.
    env: flags.seed === undefined,
    runs: countFlag('--runs', flags.runs),
    budget,
    strategy:
      flags.strategy === undefined
        ? undefined
        : (parseParam('--strategy', STRATEGY, flags.strategy) as StrategyName),
    shrink: flags.shrink,
    lateness,
    checkDeterminism: flags.checkDeterminism,
    regressions: flags.regression,
    ...parseBounds(flags),
  };
}

function summaryAsText(name: string, summary: ExploreSummary, look: Look): string {
  const { runs, seed, strategy, complete, coverage } = summary;
  const lines = [
    `${paint(look, 'bold', printable(name))}: no failure in ${showNumber(runs)} ` +
      `${runs === 1 ? 'run' : 'runs'} (${printable(`seed ${seed}`)}, strategy ${strategy}).`,
  ];
  if (complete) lines.push('That is every schedule.');
  else if (strategy === 'exhaustive') lines.push('There are more schedules, which were not tried.');
  const rows = Object.entries(coverage).map(([label, hits]) => [
    label,
    hits === 0 ? 'never' : showNumber(hits),
  ]);
  if (rows.length > 0) lines.push('', 'Cases reached', ...table(rows, (column) => column === 1));
  return `${lines.join('\n')}\n`;
}

/** `seedloop explore`: searches seeds and schedules for a failure, and shrinks the first. */
export async function explore(
  source: string,
  flags: ExploreFlags,
  terminal: Terminal,
): Promise<ExitCode> {
  const options = parseOptions(flags);
  const chosen = await chooseScenario(source, flags, terminal);
  const { scenario } = chosen;
  const params = resolveParams(scenario.params, chosen.params);
  const files = await openReportFiles(chosen, flags, terminal, flags.regression);
  const commandFor = (name: string, ...rest: string[]): string =>
    commandLine(terminal.command, [name, ...scenarioArguments(chosen, params), ...rest]);

  const progress = new Progress(terminal.err);
  let command: string | undefined;
  let summary: ExploreSummary;
  try {
    summary = await exploreScenario(scenario, params, {
      ...options,
      replayCommand: (token) => (command = commandFor('replay', token)),
      onProgress(runs, limit) {
        const ofBudget = progress.elapsed / (options.budget ?? Infinity);
        progress.update(Math.min(1, Math.max(runs / limit, ofBudget)), runs);
      },
    }).finally(() => progress.clear());
  } catch (error) {
    if (!(error instanceof SimulationError)) throw error;
    // A run with too many choices has no token, but the search finds it again from its seed.
    command ??= commandFor(
      'explore',
      ...flagArguments({ '--strategy': flags.strategy, '--lateness': flags.lateness }),
      ...flagArguments({ '--max-time': flags.maxTime, '--max-steps': flags.maxSteps }),
      ...flagArguments({ '--seed': error.seed }),
    );
    const { token } = error;
    if (token !== undefined) {
      await files?.watchAgain((trace) => replayScenario(scenario, params, token, trace));
    }
    return reportFailure({ error, scenario, params, command, files }, flags, terminal);
  }

  if (files !== undefined)
    terminal.err.write('Nothing failed, so there is no timeline to write.\n');
  const { out } = terminal;
  const { name } = scenario;
  out.write(
    flags.json ? toJson({ scenario: name, params, ...summary }) : summaryAsText(name, summary, out),
  );
  return 0;
}
