import { printable } from '../../engine/base/text';
import { SimulationError } from '../../engine/loop';
import type { Scenario } from '../../scenarios/definition';
import {
  countRuns,
  parseVariations,
  planExperiment,
  runAt,
  type Experiment,
} from '../../scenarios/experiments';
import { didYouMean, InputError, quote } from '../../scenarios/input';
import { isModule } from '../../scenarios/loading';
import { runScenario, withWarnings, type Results } from '../../scenarios/running';
import { Ledger, toError, toFailedRun } from '../../scenarios/sweep/tools';
import { asksForSweep, type Flags } from '../flags';
import { chooseScenario, prepareOutputs, type Chosen } from '../preparing';
import { flagArguments, guardFlags, repeatCommand } from '../repeating';
import {
  chooseMetrics,
  loadCsv,
  Progress,
  reportFailure,
  resultsAsJson,
  resultsAsText,
  showWarnings,
  traceTo,
} from '../report';
import { conductSweep, type View } from '../sweeping';
import { IN_A_FILE, writeOutputFile, type ExitCode, type Look, type Terminal } from '../terminal';
import type { Judge } from './judge';

function checkItems({ name, followsItems }: Scenario, experiment: Experiment): void {
  if (!followsItems) {
    throw new InputError(
      `--items has no items to follow in ${quote(name)}. ` +
        'It works with a workload file, producer-consumer, pipeline and worker-pool.',
    );
  }
  if (countRuns(experiment) === 1) return;
  throw new InputError(
    '--items writes the items of one run. Leave out --replications and --vary, ' +
      'and choose the run with --seed and --set.',
  );
}

/** Points out a likely slip before a long wait. It is no error yet: a full run may give more metrics. */
async function doubtMetrics(
  { chosen, flags, terminal }: View,
  { settings }: Experiment,
): Promise<void> {
  if (flags.metrics === undefined || isModule(chosen.ref)) return;
  const { rehearse } = await import('../../scenarios/sizing/tools');
  const trial = await rehearse(chosen.scenario, settings[0]);
  const slip = trial && chooseMetrics(trial, flags.metrics).slip;
  if (slip === undefined) return;
  const hint = didYouMean(slip, Object.keys(trial!.metrics));
  terminal.err.write(
    `Warning: --metrics: a short trial run has no metric ${quote(slip)}. ${hint}\n`,
  );
}

function plan({ scenario, params }: Chosen, flags: Flags): Experiment {
  const { seed, replications, warmup, maxTime, maxSteps } = flags;
  return planExperiment(scenario, {
    seed,
    params,
    vary: parseVariations(scenario.params, flags.vary ?? []),
    replications,
    warmup,
    maxTime,
    maxSteps,
    details: flags.report !== undefined || (!flags.json && !flags.csv),
  });
}

async function format(
  results: Results,
  scenario: Scenario,
  experiment: Experiment,
  flags: Flags,
  look: Look,
): Promise<string> {
  if (flags.json) return resultsAsJson(results, scenario.inputNotes);
  const asChosen = flags.metrics !== undefined;
  if (!flags.csv) return resultsAsText(results, scenario, experiment.shared.warmup, look, asChosen);
  const { resultsAsCsv, withByteOrderMark } = await loadCsv();
  const csv = resultsAsCsv(results);
  return flags.output === undefined ? csv : withByteOrderMark(csv);
}

/** Shows the results or the failure in `ledger`. Unless `isWatched`, the report files rerun one run. */
export async function showRuns(
  experiment: Experiment,
  ledger: Ledger,
  { chosen, flags, terminal, files }: View,
  isWatched = false,
): Promise<ExitCode> {
  const { out, err } = terminal;
  const { scenario } = chosen;
  const { failure } = ledger;
  const { warmup } = experiment.shared;
  // Of several runs only one is shown, and which one is not known until the others have passed.
  const watchRun = async (index: number): Promise<void> => {
    if (isWatched || failure?.stoppedBy) return;
    await files?.watchAgain(() =>
      runScenario(scenario, { ...runAt(experiment, index), ...files.watching(warmup) }),
    );
  };
  if (failure !== undefined) {
    const error = toError(failure);
    if (!(error instanceof SimulationError)) throw error;
    const { seed, params, maxTime, maxSteps } = runAt(experiment, failure.run);
    const again = flagArguments({ warmup, maxTime, maxSteps, ...guardFlags(failure), seed });
    const command = repeatCommand({ chosen, terminal }, 'run', params, again);
    await watchRun(failure.run);
    return reportFailure({ error, scenario, params, command, files }, flags, terminal);
  }

  const results = ledger.results();
  const look = flags.output === undefined ? out : IN_A_FILE;
  // A log's warnings were on the screen before the run, but what is kept must have them too.
  const kept = withWarnings(results, scenario.inputWarnings);
  const isKept = flags.json || flags.csv || flags.output !== undefined;
  const { chosen: shown, mistake } = chooseMetrics(isKept ? kept : results, flags.metrics);
  const text = await format(shown, scenario, experiment, flags, look);
  if (flags.output === undefined) out.write(text);
  else writeOutputFile(flags.output, text);
  if (flags.csv) for (const note of scenario.inputNotes ?? []) err.write(`${printable(note)}\n`);
  if (isKept) {
    for (const warning of showWarnings(results, scenario, err)) err.write(`${warning}\n`);
  }
  await watchRun(0);
  for (let setting = 1; setting < Math.min(experiment.settings.length, ledger.next); setting++) {
    const recording = files?.following(setting, warmup);
    if (recording) await runScenario(scenario, { ...runAt(experiment, setting), recording });
  }
  files?.writeResults(kept, warmup);
  if (mistake !== undefined) throw mistake;
  return 0;
}

/** An exit code that also tells whether the goals were met. An answer in part is not judged. */
export function judged(code: ExitCode, ledger: Ledger, judge: Judge | undefined): ExitCode {
  if (code !== 0 || judge === undefined || !ledger.isComplete) return code;
  return judge(ledger.results()) ? 0 : 1;
}

/** Makes a single run in this thread, where it can be traced and debugged. */
async function runOnce(experiment: Experiment, view: View, judge?: Judge): Promise<ExitCode> {
  const { chosen, flags, terminal, files } = view;
  const ledger = new Ledger(chosen.scenario.name, { experiment });
  const progress = new Progress(terminal.err);
  const channel = flags.json || flags.csv ? terminal.err : terminal.out;
  const log = flags.trace ? traceTo(channel) : undefined;
  await runScenario(chosen.scenario, {
    ...runAt(experiment, 0),
    ...(files?.watching(experiment.shared.warmup, log) ?? { trace: log }),
    onProgress: flags.trace ? undefined : (done) => progress.update(done),
    onVitals: flags.trace ? undefined : (vitals) => progress.beat(vitals),
  }).then(
    (result) => ledger.add(result),
    (error) => (ledger.failure = toFailedRun(0, error)),
  );
  progress.clear();
  return judged(await showRuns(experiment, ledger, view, true), ledger, judge);
}

/** `seedloop run`: one run, replications of it, or a comparison of settings. */
export async function run(source: string, flags: Flags, terminal: Terminal): Promise<ExitCode> {
  const chosen = await chooseScenario(source, flags, terminal);
  const experiment = plan(chosen, flags);
  if (flags.items !== undefined) checkItems(chosen.scenario, experiment);
  const judge =
    flags.goal &&
    (await (await import('./judge')).judgeFor(flags.goal, chosen, experiment, terminal));
  const view = { chosen, flags, terminal, files: await prepareOutputs(chosen, flags, terminal) };
  if (countRuns(experiment) === 1 && !asksForSweep(flags)) return runOnce(experiment, view, judge);
  await doubtMetrics(view, experiment);
  // Shards and checkpoints may be shown later, and in another form.
  experiment.shared.details = true;
  return conductSweep({ experiment }, view, async (ledger, as) =>
    judged(await showRuns(experiment, ledger, as), ledger, judge),
  );
}
