// The values among which `size` looks.
import { printable } from '../../engine/base/text';
import { findParam, isNumeric, parseParam, type NumberParam, type Scenario } from '../definition';
import { InputError, quote } from '../input';

const { abs, floor, max, min, round, sqrt } = Math;

/** A range as it is typed (`'1..200'`, `'0..100:25'`, `'1,2,4,8'`), a list of values, or its parts. */
export type SizeRange =
  | string
  | readonly number[]
  | { from: number | string; to: number | string; step?: number | string };

/** The values of one parameter, in order. */
export interface Range {
  name: string;
  low: number;
  high: number;
  /** Whether more of it is likely to be more work, so that the highest value is the one to know. */
  isDemand: boolean;
  /**
   * A value about halfway between two others, lower first; or none if they are neighbours. Real
   * values are neighbours sooner if one `isClose`: past that, chance would draw the line.
   */
  between(low: number, high: number, isClose?: boolean): number | undefined;
}

type Values = Pick<Range, 'low' | 'high' | 'between'>;

/** Real values are told apart to this share of their size, and near 0 to this share of the range. */
const PRECISION = 0.01;
const ROUGH_PRECISION = 0.03;
const FINEST = 1e-4;

const DEMAND = /(^|\.)(load|users|producers|count|items|service|failureRate)$/;

function listed(values: number[]): Values {
  const sorted = [...new Set(values)].sort((a, b) => a - b);
  return {
    low: sorted[0],
    high: sorted[sorted.length - 1],
    between(low, high) {
      const [from, to] = [sorted.indexOf(low), sorted.indexOf(high)];
      return to - from > 1 ? sorted[(from + to) >> 1] : undefined;
    },
  };
}

function stepped(from: number, to: number, step: number): Values {
  const start = from <= to ? from : from - step * floor((from - to) / step + 1e-9);
  const at = (index: number): number => {
    const value = start + index * step;
    // Digits this far down are rounding error: 0.1 + 2 * 0.1 should be 0.3.
    if (abs(value) < step * 1e-9) return 0;
    return Number.isInteger(value) ? value : Number(value.toPrecision(14));
  };
  return {
    low: at(0),
    high: at(floor(abs(to - from) / step + 1e-9)),
    between(low, high) {
      const [first, last] = [low, high].map((value) => round((value - start) / step));
      return last - first > 1 ? at(floor((first + last) / 2)) : undefined;
    },
  };
}

function real(from: number, to: number): Values {
  return {
    low: min(from, to),
    high: max(from, to),
    between(low, high, isClose) {
      const gap = high - low;
      const precision = isClose ? ROUGH_PRECISION : PRECISION;
      const floorOfGap = from * to > 0 ? 0 : FINEST * abs(to - from);
      if (gap <= max(precision * max(abs(low), abs(high)), floorOfGap)) return undefined;
      // Precision is relative, so a wide range is halved by ratio.
      const middle = low > 0 && high > 4 * low ? sqrt(low * high) : (low + high) / 2;
      for (let digits = 1; ; digits++) {
        const short = Number(middle.toPrecision(digits));
        if (abs(short - middle) <= (middle - low) / 4) return short;
      }
    },
  };
}

function valuesOf(name: string, spec: NumberParam, given: SizeRange): Values {
  const read = (value: unknown): number => parseParam(name, spec, value) as number;
  const refuse = (): never => {
    const shown = typeof given === 'string' ? `, not ${quote(given)}` : '';
    throw new InputError(
      `To size ${printable(name)}, give a range such as 1..200 or 0..100:25, or a list${shown}.`,
    );
  };
  if (Array.isArray(given)) return given.length > 1 ? listed(given.map(read)) : refuse();
  if (typeof given === 'string') {
    if (!given.includes('..'))
      return given.includes(',') ? listed(given.split(',').map(read)) : refuse();
    const [, from, to, step] =
      /^([^:,]*?[^.:,])\.\.([^.:,][^:,]*)(?::([^:,]+))?$/.exec(given) ?? refuse();
    return valuesOf(name, spec, { from, to, step });
  }
  const { from = refuse(), to = refuse(), step } = Object(given) as Record<string, unknown>;
  const ends = [read(from), read(to)] as const;
  if (step !== undefined) {
    const stepSpec = { type: spec.type, default: 1, above: 0 };
    return stepped(...ends, parseParam(`The step of ${name}`, stepSpec, step) as number);
  }
  // `workers: 4` declares a plain number, and half a worker is no answer.
  const isCount =
    spec.type === 'number' &&
    name !== 'load' &&
    [spec.default, ...ends].every(Number.isInteger) &&
    ends.some((end) => abs(end) > 1) &&
    !/[.%]/.test(`${from}${to}`);
  return spec.type === 'integer' || isCount ? stepped(...ends, 1) : real(...ends);
}

/** Checks what is to be varied. A mistake is an {@link InputError}. */
export function toRange(scenario: Scenario, vary: Record<string, SizeRange | undefined>): Range {
  const entries = Object.entries(vary);
  if (entries.length !== 1) {
    throw new InputError(
      'size varies exactly one parameter, as in consumers=1..200. Set the others.',
    );
  }
  const [[name, given]] = entries;
  const spec = findParam(scenario.params, name);
  if (!isNumeric(spec)) {
    throw new InputError(
      `${printable(name)} is not a number, so it has no edge. Compare its values with run --vary.`,
    );
  }
  const isDemand = spec.type === 'rate' || DEMAND.test(name);
  return { name, isDemand, ...valuesOf(name, spec, given!) };
}
