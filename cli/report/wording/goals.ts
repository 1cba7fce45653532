// Goals and their verdicts, in words.
import { printable } from '../../../engine/base/text';
import type { Scenario } from '../../../scenarios/definition';
import { unitOfGoal, type GoalCheck } from '../../../scenarios/sizing';
import { paint, type Look } from '../../terminal';
import { scaleOf, showNumber } from './numbers';

/** A goal's metric on the scale of its limit, and any interval: `412 ms` and `380 to 450`. */
export function showEstimate(
  { metric, limit, estimate }: GoalCheck,
  scenario: Scenario,
): [value: string, interval: string] {
  if (estimate === undefined) return ['no value', ''];
  const { mean, low, high } = estimate;
  const { factor, unit } = scaleOf(unitOfGoal(scenario, metric), Math.abs(limit || mean));
  const show = (value: number): string => {
    // Enough digits to tell a figure from a limit that it is close to.
    const isNear = value !== limit && showNumber(value * factor) === showNumber(limit * factor);
    return showNumber(Number((value * factor).toPrecision(12)), isNear ? 5 : 3);
  };
  return [`${show(mean)} ${unit}`.trimEnd(), low < high ? `${show(low)} to ${show(high)}` : ''];
}

const REMARKS: Partial<Record<GoalCheck['verdict'], string>> = {
  close: ' That is too close to call: add --replications.',
  overloaded: ' More work arrives than is served, which misses any goal.',
};

/** The line with which `run --goal` gives a verdict. `setting` is empty unless there are several. */
export function showCheck(
  check: GoalCheck,
  setting: string,
  scenario: Scenario,
  look: Look,
): string {
  const { goal, metric, verdict, estimate } = check;
  const [value, interval] = showEstimate(check, scenario);
  const title = `Goal ${goal} ${verdict === 'met' ? 'met' : 'missed'}${setting && ` for ${setting}`}`;
  const fact = `${metric} ${estimate ? 'is' : 'has'} ${value}${interval && ` (${interval})`}`;
  const line = printable(`${title}: ${fact}.${REMARKS[verdict] ?? ''}`);
  return verdict === 'met' ? line : paint(look, 'red', line);
}
