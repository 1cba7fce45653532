// Goals as they are typed: `latency.p99<500ms`.
import type { Interval } from '../../primitives';
import { unitOf, type Scenario } from '../definition';
import { InputError, nearest, parseDuration, parseNumber, parseRate, quote } from '../input';

type Relation = '<' | '<=' | '>' | '>=' | '=';

/** A goal whose limit has yet to be read, which takes knowing its metric. */
export interface WrittenGoal {
  text: string;
  metric: string;
  relation: Relation;
  amount: string;
}

/** A bound on a metric. `limit` is in the metric's own unit. */
export interface Goal extends WrittenGoal {
  limit: number;
}

/** Stands for the virtual time at which a run ends, unless the scenario has a metric of this name. */
export const TIME = 'time';

const SIGNS: Record<string, Relation> = { '≤': '<=', '≥': '>=', '==': '=' };

type Units = Pick<Scenario, 'units'>;

/** The unit of a goal's metric. */
export function unitOfGoal(scenario: Units, metric: string): string {
  return unitOf(scenario, metric) || (metric === TIME ? 'ms' : '');
}

function splitGoal(given: string): WrittenGoal {
  const text = String(given).trim();
  const [, metric, sign, amount] = /^([^<>=≤≥!]+)([<>=]=?|[≤≥])([^<>=≤≥]+)$/.exec(text) ?? [];
  if (metric === undefined) {
    throw new InputError(
      `${quote(text)} is not a goal. Write a metric, one of < <= > >= =, and a limit, as in ` +
        "'latency.p99<500ms'. A shell needs the quotes.",
    );
  }
  const relation = SIGNS[sign] ?? (sign as Relation);
  return { text, metric: metric.trim(), relation, amount: amount.trim() };
}

/** Takes goals apart. A mistake is an {@link InputError}. */
export function splitGoals(texts: readonly string[]): WrittenGoal[] {
  if (Array.isArray(texts) && texts.length > 0) return texts.map(splitGoal);
  throw new InputError("Give an array of one goal or more, as in ['latency.p99<500ms'].");
}

function readLimit({ metric, amount }: WrittenGoal, scenario: Units): number {
  const refuse = (problem: string): never => {
    throw new InputError(`${quote(metric)} ${problem}`);
  };
  const plain = /[%,]/.test(amount) ? NaN : parseNumber(amount);
  const isShare = amount.endsWith('%');
  const isRate = /\/| per /i.test(amount);
  let unit = unitOfGoal(scenario, metric);
  // A scenario that declares no units leaves it to the goal to say what its metrics are.
  if (Object.keys(scenario.units).length === 0 && Number.isNaN(plain) && unit === '') {
    unit = isShare ? '%' : isRate ? '/ms' : 'ms';
  }
  if (unit === 'ms') return parseDuration(amount);
  if (unit === '/ms') {
    // Tables show a rate per second and JSON per millisecond, so a bare number could be either.
    if (plain === 0 || isRate) return parseRate(amount) / 1000;
    return refuse('is a rate. Give its limit with a unit, as in 50/s or 300/min.');
  }
  if (unit === '%') {
    const share = isShare ? parseNumber(amount) : plain <= 1 ? plain : NaN;
    return Number.isFinite(share) ? share : refuse('is a share. Write its limit like 80% or 0.8.');
  }
  const digits = unit !== '' && amount.endsWith(unit) ? amount.slice(0, -unit.length) : amount;
  const value = isShare ? NaN : parseNumber(digits);
  if (Number.isFinite(value)) return value;
  if (unit !== '') return refuse(`is in ${quote(unit)}. Give a plain number.`);
  const meant = nearest(metric, Object.keys(scenario.units));
  const isSlip = meant !== undefined && meant.includes('.') === metric.includes('.');
  return refuse(
    `has no unit. Give a plain number.${isSlip ? ` Or did you mean ${quote(meant)}?` : ''}`,
  );
}

/** Reads a goal's limit in the unit of its metric. A mistake is an {@link InputError}. */
export function readGoal(written: WrittenGoal, scenario: Units): Goal {
  try {
    return { ...written, limit: readLimit(written, scenario) };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`In the goal ${quote(written.text)}: ${error.message}`);
  }
}

function holds({ relation, limit }: Goal, value: number): boolean {
  // The clock rounds, so a fixed 10 ms may come out a hair to either side. A count stays exact.
  const isEqual = Math.abs(value - limit) <= (Number.isInteger(value) ? 0 : 1e-9 * Math.abs(limit));
  if (isEqual) return relation.includes('=');
  return relation.startsWith(value < limit ? '<' : '>');
}

/** Whether the goal holds over all of an interval, none of it, or a part. */
export function verdictOn(goal: Goal, { low, high }: Interval): 'met' | 'missed' | 'close' {
  const ends = [low, high].filter((end) => holds(goal, end)).length;
  if (ends === 2) return 'met';
  return ends === 0 || goal.relation === '=' ? 'missed' : 'close';
}

/** Whether the estimate itself is on the right side, whatever its interval. */
export function isPromising(goal: Goal, { mean }: Interval): boolean {
  return holds(goal, mean);
}
