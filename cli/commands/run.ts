import { SimulationError } from '../../engine/loop';
import { parseVariations } from '../../scenarios/assignments';
import { countRuns, planExperiment, runAt, type Experiment } from '../../scenarios/experiment';
import { Fold } from '../../scenarios/fold';
import { runInTurn } from '../../scenarios/replicate';
import type { Results } from '../../scenarios/results';
import { runScenario } from '../../scenarios/run';
import type { Scenario } from '../../scenarios/scenario';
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
  type Chosen,
  type ReportFlags,
  type ScenarioFlags,
} from '../flags';
import { checkOutputFile, writeOutputFile } from '../output-file';
import type { ExitCode } from '../program';
import { Progress } from '../progress';
import { reportFailure } from '../report/failure';
import { resultsAsJson } from '../report/json';
import { resultsAsText, showWarnings } from '../report/summary';
import type { Look } from '../report/text';
import { traceTo } from '../report/trace';
import { commandLine } from '../shell';
import type { Terminal } from '../terminal';

/** The flags of `seedloop run`, as they were typed. */
export interface RunFlags extends ScenarioFlags, BoundFlags, ReportFlags {
  seed?: string;
  warmup?: string;
  replications?: string;
  vary?: string[];
  trace?: boolean;
  csv?: boolean;
}

const IN_A_FILE: Look = { colour: false, columns: 100 };

function plan({ scenario, params }: Chosen, flags: RunFlags): Experiment {
  return planExperiment(scenario, {
    seed: parseSeed(flags.seed ?? (process.env.SEEDLOOP_SEED || undefined)),
    params,
    vary: parseVariations(scenario.params, flags.vary ?? []),
    replications: countFlag('--replications', flags.replications, 2),
    warmup: durationFlag('--warmup', flags.warmup),
    ...parseBounds(flags),
    details: flags.report !== undefined || (!flags.json && !flags.csv),
  });
}

async function format(
  results: Results,
  scenario: Scenario,
  experiment: Experiment,
  flags: RunFlags,
  look: Look,
): Promise<string> {
  if (flags.json) return resultsAsJson(results);
  if (!flags.csv) return resultsAsText(results, scenario, experiment.shared.warmup, look);
  const csv = (await import('../report/csv')).resultsAsCsv(results);
  // Excel reads a file as UTF-8 only if it starts with this mark, which trips up other readers.
  return flags.output !== undefined && /\P{ASCII}/u.test(csv) ? `\ufeff${csv}` : csv;
}

/** `seedloop run`: one run, replications of it, or a comparison of settings. */
export async function run(source: string, flags: RunFlags, terminal: Terminal): Promise<ExitCode> {
  const { out, err } = terminal;
  const chosen = await chooseScenario(source, flags, terminal);
  const { scenario } = chosen;
  const experiment = plan(chosen, flags);
  if (flags.output !== undefined)
    checkOutputFile(flags.output, [source, ...(scenario.inputFiles ?? [])]);
  const files = await openReportFiles(chosen, flags, terminal);
  const isForProgram = flags.json || flags.csv;

  const fold = new Fold(experiment);
  const progress = new Progress(err);
  const hasSeveralRuns = countRuns(experiment) > 1;
  const log = flags.trace ? traceTo(isForProgram ? err : out) : undefined;
  // Of several runs only one is shown, and which one is not known until the others have passed.
  const watchRun = async (index: number): Promise<void> => {
    if (!hasSeveralRuns) return;
    await files?.watchAgain((trace) =>
      runScenario(scenario, { ...runAt(experiment, index), trace }),
    );
  };
  let results: Results;
  try {
    results = await runInTurn(scenario, fold, {
      trace: files === undefined || hasSeveralRuns ? log : files.tracer(log),
      onProgress: flags.trace
        ? undefined
        : (done) => progress.update(done, hasSeveralRuns ? fold.count : undefined),
    }).finally(() => progress.clear());
  } catch (error) {
    if (!(error instanceof SimulationError)) throw error;
    const { seed, params, warmup, maxTime, maxSteps } = runAt(experiment, fold.count);
    const command = commandLine(terminal.command, [
      'run',
      ...scenarioArguments(chosen, params),
      ...flagArguments({ '--warmup': warmup, '--max-time': maxTime, '--max-steps': maxSteps }),
      ...flagArguments({ '--seed': seed }),
    ]);
    await watchRun(fold.count);
    return reportFailure({ error, scenario, params, command, files }, flags, terminal);
  }

  if (flags.output === undefined)
    out.write(await format(results, scenario, experiment, flags, out));
  else writeOutputFile(flags.output, await format(results, scenario, experiment, flags, IN_A_FILE));
  if (isForProgram || flags.output !== undefined) {
    for (const warning of showWarnings(results, scenario, err)) err.write(`${warning}\n`);
  }
  await watchRun(0);
  files?.writeResults(results, experiment.shared.warmup);
  return 0;
}
