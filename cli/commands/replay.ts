import { printable, showTime } from '../../engine/base/text';
import { SimulationError } from '../../engine/loop';
import { resolveParams } from '../../scenarios/definition';
import { replayScenario } from '../../scenarios/running/search';
import type { Flags } from '../flags';
import { chooseScenario, prepareOutputs } from '../preparing';
import { repeatCommand } from '../repeating';
import { Progress, reportFailure, showNumber, toJson, traceTo } from '../report';
import { paint, type ExitCode, type Terminal } from '../terminal';

/** `seedloop replay`: makes the one run that a token stands for. */
export async function replay(
  source: string,
  token: string,
  flags: Flags,
  terminal: Terminal,
): Promise<ExitCode> {
  const { out, err } = terminal;
  const chosen = await chooseScenario(source, flags, terminal);
  const { scenario } = chosen;
  const params = resolveParams(scenario.params, chosen.params);
  const files = await prepareOutputs(chosen, flags, terminal, [token]);
  const log = flags.trace ? traceTo(flags.json ? err : out) : undefined;
  const trace = files?.tracer(log) ?? log;
  const progress = new Progress(err);
  try {
    const { time, steps, fingerprint } = await replayScenario(scenario, params, token, trace, {
      onVitals: flags.trace ? undefined : (vitals) => progress.beat(vitals),
    }).finally(() => progress.clear());
    out.write(
      flags.json
        ? toJson({ scenario: scenario.name, params, time, steps, fingerprint })
        : `${paint(out, 'bold', printable(scenario.name))}: the replayed run passed, at ` +
            `t=${showTime(time)} after ${showNumber(steps)} steps. Fingerprint ${fingerprint}.\n`,
    );
    files?.writeVerdict({ params, message: 'The replayed run passed', failed: false }, time);
    return 0;
  } catch (error) {
    if (!(error instanceof SimulationError)) throw error;
    const command = repeatCommand({ chosen, terminal }, 'replay', params, [token]);
    return reportFailure({ error, scenario, params, command, files }, flags, terminal);
  }
}
