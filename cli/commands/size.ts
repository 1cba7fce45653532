import { printable } from '../../engine/base/text';
import { SimulationError } from '../../engine/loop';
import { InputError, quote } from '../../scenarios/input';
import { filesOf, isModule } from '../../scenarios/loading';
import type { Sizing } from '../../scenarios/sizing';
import { sizeScenario, type SizeRequest } from '../../scenarios/sizing/tools';
import { Subject } from '../../scenarios/sweep/tools';
import type { SweepFlags } from '../flags';
import {
  checkOutputs,
  chooseScenario,
  countFlag,
  durationFlag,
  parseBounds,
  parseSeed,
  type BoundFlags,
  type Chosen,
  type ReportFlags,
  type ScenarioFlags,
} from '../preparing';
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
import { parseThreadFlags } from '../sweeping';
import { IN_A_FILE, writeOutputFile, type ExitCode, type Terminal } from '../terminal';

/** The flags of `seedloop size`, as they were typed. */
interface SizeFlags extends ScenarioFlags, BoundFlags, ReportFlags, SweepFlags {
  vary: string[];
  goal: string[];
  seed?: string;
  warmup?: string;
  replications?: string;
  maxBacklog?: string;
}

function parseVary([text, ...others]: string[]): SizeRequest['vary'] {
  if (others.length > 0) throw new InputError('size takes one --vary. Give the others with --set.');
  const at = text.indexOf('=');
  if (at > 0) return { [text.slice(0, at).trim()]: text.slice(at + 1) };
  throw new InputError(`--vary takes name=1..200, not ${quote(text)}.`);
}

function parseRequest({ params }: Chosen, flags: SizeFlags): SizeRequest {
  return {
    params,
    vary: parseVary(flags.vary),
    goals: flags.goal,
    seed: parseSeed(flags.seed ?? (process.env.SEEDLOOP_SEED || undefined)),
    warmup: durationFlag('--warmup', flags.warmup),
    replications: countFlag('--replications', flags.replications, 2),
    maxBacklog: countFlag('--max-backlog', flags.maxBacklog),
    ...parseBounds(flags),
  };
}

async function show(
  sizing: Sizing,
  { scenario }: Chosen,
  { json, output, report }: SizeFlags,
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
export async function size(
  source: string,
  flags: SizeFlags,
  terminal: Terminal,
): Promise<ExitCode> {
  const chosen = await chooseScenario(source, flags, terminal);
  const { ref, scenario } = chosen;
  const request = parseRequest(chosen, flags);
  const place = { ...parseThreadFlags(flags), subject: new Subject(ref, scenario) };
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
