import { printable } from '../../../engine/base/text';
import type { Interval } from '../../../primitives';
import { unitOf, type Params, type Scenario } from '../../../scenarios/definition';
import { resultsBySetting, type Results } from '../../../scenarios/running';
import { scaleOf, showNumber, showParam } from './numbers';

const ACTIVE = '.active';
/** By this factor a figure for the time that traffic ran must exceed the whole run's to stand out. */
export const DILUTED = 1.05;

/** A metric under one setting, which may lack it. */
type Value = number | Interval | undefined;

const meanOf = (value: Value): number => (typeof value === 'object' ? value.mean : (value ?? 0));

/** One metric, ready to print. */
export interface Figures {
  name: string;
  unit: string;
  /** What the metric's values were multiplied by, to be in `unit`. */
  factor: number;
  /** For each setting: the value, and with replications the half-width of its interval. */
  cells: { value: string; margin: string }[];
}

/** Each metric that any setting has, in order, with its value under each setting. */
export function metricsByName(results: Results): Map<string, Value[]> {
  const settings = resultsBySetting(results);
  const metrics = settings.map((setting): Record<string, number | Interval> => setting.metrics);
  // The fullest goes first, so that a metric keeps its place though some settings lack it.
  const names = metrics.map((each) => Object.keys(each)).sort((a, b) => b.length - a.length);
  const valuesOf = (name: string): Value[] =>
    metrics.map((each) => (Object.hasOwn(each, name) ? each[name] : undefined));
  return new Map(Array.from(new Set(names.flat()), (name) => [name, valuesOf(name)]));
}

/** Moves each figure for the time that traffic ran to just after that for the whole run. */
function inReadingOrder<Values>(byName: Map<string, Values>): [string, Values][] {
  const isPaired = (name: string): boolean =>
    name.endsWith(ACTIVE) && byName.has(name.slice(0, -ACTIVE.length));
  const withPair = (name: string): string[] =>
    byName.has(name + ACTIVE) ? [name, ...withPair(name + ACTIVE)] : [name];
  const names = [...byName.keys()].filter((name) => !isPaired(name)).flatMap(withPair);
  return names.map((name) => [name, byName.get(name)!]);
}

/** The figure for the time that traffic ran is news only where the whole run's is diluted. */
export function isNews(name: string, metrics: Map<string, Value[]>): boolean {
  const whole = name.endsWith(ACTIVE) && metrics.get(name.slice(0, -ACTIVE.length));
  return (
    !whole || metrics.get(name)!.some((value, i) => meanOf(value) > meanOf(whole[i]) * DILUTED)
  );
}

/** Values in the unit `given`, as text. They get one unit, so that they can be compared. */
export function figuresFor(name: string, given: string, values: Value[]): Figures {
  const means = values.map(meanOf);
  // The smallest decides: one overloaded setting should not turn the others into 0.000500 s.
  const sizes = means.map(Math.abs).filter((size) => size > 0);
  const { factor, unit } = scaleOf(given, sizes.length > 0 ? Math.min(...sizes) : 0);
  const cells = values.map((value, index) => ({
    value: value === undefined ? '-' : showNumber(means[index] * factor),
    margin:
      typeof value === 'object' ? `±${showNumber((value.high - value.mean) * factor, 2)}` : '',
  }));
  return { name, unit, factor, cells };
}

/** The metrics as text, each with a cell for each setting. */
export function figuresOf(results: Results, scenario: Scenario): Figures[] {
  return inReadingOrder(metricsByName(results)).map(([name, values]) =>
    figuresFor(name, unitOf(scenario, name), values),
  );
}

/** These parameters as `name=value` words. */
export function showParams(scenario: Scenario, params: Params, names: readonly string[]): string[] {
  return names.map((name) =>
    printable(`${name}=${showParam(scenario.params[name], params[name])}`),
  );
}
