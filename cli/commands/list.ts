import { printable } from '../../engine/base/text';
import { BUILT_IN } from '../../scenarios/built-in';
import { describeParam, type Scenario } from '../../scenarios/definition';
import { chooseScenario } from '../preparing';
import { showParam, toJson } from '../report';
import { paint, table, type Channel, type ExitCode, type Terminal } from '../terminal';

function showScenario({ name, description, params }: Scenario, out: Channel): string {
  const title = paint(out, 'bold', printable(name));
  const rows = Object.entries(params).map(([param, spec]) => {
    const isObvious = spec.description !== undefined && spec.type !== 'choice';
    const help = [spec.description, isObvious ? undefined : describeParam(spec)];
    return [`${param}=${showParam(spec, spec.default)}`, help.filter(Boolean).join('; ')];
  });
  return [description ? `${title}: ${printable(description)}` : title, ...table(rows)].join('\n');
}

/** `seedloop list`: each scenario with its parameters and their defaults. */
export async function list(
  source: string | undefined,
  flags: { json?: boolean },
  terminal: Terminal,
): Promise<ExitCode> {
  const { out } = terminal;
  const scenarios: Scenario[] = [];
  for (const each of source === undefined ? BUILT_IN.keys() : [source]) {
    scenarios.push((await chooseScenario(each, flags, terminal)).scenario);
  }
  if (flags.json) {
    out.write(
      toJson(scenarios.map(({ name, description, params }) => ({ name, description, params }))),
    );
  } else {
    out.write(`${scenarios.map((scenario) => showScenario(scenario, out)).join('\n\n')}\n`);
  }
  return 0;
}
