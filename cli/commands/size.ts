import { printable } from '../../engine/base/text';
import { SimulationError } from '../../engine/loop';
import { filesOf, isModule } from '../../scenarios/loading';
import type { Sizing } from '../../scenarios/sizing';
import { sizeScenario, type SizeRequest } from '../../scenarios/sizing/tools';
import { Subject } from '../../scenarios/sweep/tools';
import type { Flags } from '../flags';
import { checkOutputs, chooseScenario, type Chosen } from '../preparing';
import { flagArguments, repeatCommand } from '../repeating';
import {
  counted,
  loadSizingPage,
  Progress,
  reportFailure,
  sizingAsText,
  sizingWarnings,
  toJson,
} from '../report';
import { IN_A_FILE, writeOutputFile, type ExitCode, type Terminal } from '../terminal';

function requestOf({ params }: Chosen, flags: Flags): SizeRequest {
  const {
    vary = [],
    goal: goals = [],
    seed,
    warmup,
    replications,
    maxBacklog,
    maxTime,
    maxSteps,
  } = flags;
  return {
    params,
    vary: Object.fromEntries(vary),
    goals,
    seed,
    warmup,
    replications,
    maxBacklog,
    maxTime,
    maxSteps,
  };
}

async function show(
  sizing: Sizing,
  { scenario }: Chosen,
  { json, output, report }: Flags,
  warmup: number,
  { out, err }: Terminal,
): Promise<void> {
  const { inputNotes = [], inputWarnings = [] } = scenario;
  // A log's warnings were on the screen before the runs, but what is kept must have them too.
  const kept = { ...sizing, warnings: [...inputWarnings, ...sizing.warnings] };
  const asJson = json && toJson({ ...kept, notes: inputNotes.length > 0 ? inputNotes : undefined });
  if (output === undefined) out.write(asJson || sizingAsText(sizing, scenario, warmup, out));
  else writeOutputFile(output, asJson || sizingAsText(kept, scenario, warmup, IN_A_FILE));
  if (json || output !== undefined) {
    for (const warning of sizingWarnings(sizing, err)) err.write(`${warning}\n`);
  }
  if (report === undefined) return;
  const { renderSizingPage } = await loadSizingPage();
  writeOutputFile(report, renderSizingPage(scenario, kept, warmup));
  err.write(`Wrote ${printable(report)}\n`);
}

/** `seedloop size`: the edge of a range at which every goal holds. */
export async function size(source: string, flags: Flags, terminal: Terminal): Promise<ExitCode> {
  const chosen = await chooseScenario(source, flags, terminal);
  const { ref, scenario } = chosen;
  const request = requestOf(chosen, flags);
  const { workers, runTimeout, runMemory } = flags;
  const place = { workers, runTimeout, runMemory, subject: new Subject(ref, scenario) };
  checkOutputs(flags, filesOf(ref, scenario));

  const [name] = Object.keys(request.vary);
  const progress = new Progress(terminal.err);
  const tried = new Set<number>();
  let params = chosen.params;
  request.onProgress = (value, runs) => {
    params = { ...chosen.params, [name]: value };
    const setting = `Setting ${tried.add(value).size}: ${printable(name)}=${value}`;
    progress.tell(setting, `${counted(runs, 'run')} done`);
  };
  try {
    const sizing = await sizeScenario({ scenario, isOurs: !isModule(ref) }, request, place).finally(
      () => progress.clear(),
    );
    await show(sizing, chosen, flags, request.warmup ?? 0, terminal);
    return sizing.found === null ? 1 : 0;
  } catch (error) {
    if (!(error instanceof SimulationError)) throw error;
    const { warmup, maxTime, maxSteps } = request;
    const again = flagArguments({ warmup, maxTime, maxSteps, seed: error.seed });
    const command = repeatCommand({ chosen, terminal }, 'run', params, again);
    return reportFailure({ error, scenario, params, command }, flags, terminal);
  }
}
