// Parameters as they are typed on a command line.
import { printable } from '../../engine/base/text';
import {
  findParam,
  isNumeric,
  parseParam,
  type NumberParam,
  type Params,
  type ParamSpec,
  type ParamValue,
} from '../definition';
import { InputError, quote } from '../input';
import { MAX_SETTINGS, type Variations } from './experiment';

type Specs = Readonly<Record<string, ParamSpec>>;

/** A parameter's name, and the text of what it is to be. */
export type Assignment = [name: string, text: string];

/** The two sides of the `name=text` that was given to `flag`. */
export function splitAssignment(flag: string, text: string, example: string): Assignment {
  const at = text.indexOf('=');
  if (at > 0) return [text.slice(0, at).trim(), text.slice(at + 1)];
  throw new InputError(`${flag} takes ${example}, not ${quote(text)}.`);
}

/** The values of `--set name=value` arguments. Of two for one name, the later counts. */
export function parseAssignments(specs: Specs, given: readonly Assignment[]): Params {
  return Object.fromEntries(
    given.map(([name, value]) => {
      const spec = findParam(specs, name);
      if (isNumeric(spec) && value.includes('..')) {
        throw new InputError(
          `--set takes one value. To compare, write --vary ${printable(`${name}=${value}`)}.`,
        );
      }
      return [name, parseParam(name, spec, value)];
    }),
  );
}

/** The numbers of `from..to` or `from..to:step`, in either direction. */
function parseRange(name: string, spec: NumberParam, text: string): number[] {
  const refuse = (problem: string): never => {
    throw new InputError(`${printable(name)}: the range ${quote(text)} ${problem}`);
  };
  const [range, stepText, ...extra] = text.split(':');
  const ends = range.split('..');
  if (ends.length !== 2 || extra.length > 0 || range.includes('...')) {
    refuse('should look like 1..8 or 0..100:25.');
  }
  const [from, to] = ends.map((end) => parseParam(name, spec, end) as number);
  if (typeof from !== 'number' || typeof to !== 'number') refuse('needs a number at each end.');
  if (stepText === undefined && !(Number.isInteger(from) && Number.isInteger(to))) {
    refuse('needs a step, as in 0.1..0.9:0.2.');
  }
  const stepSpec = { type: spec.type, default: 1, above: 0 };
  const step = parseParam(`The step of ${name}`, stepSpec, stepText ?? 1) as number;
  // The allowance keeps the end of 0.1..0.3:0.1, which is a hair short of two steps away.
  const length = Math.floor(Math.abs(to - from) / step + 1e-9) + 1;
  if (length > MAX_SETTINGS)
    refuse(`has over ${MAX_SETTINGS} values. Give a step, as in 0..100:25.`);
  // Digits below this are rounding error: 0.1 + 2 * 0.1 should be 0.3, and 0.3 - 3 * 0.1 be 0.
  const decimals = 14 - Number(Math.max(from, -from, to, -to).toExponential().split('e')[1]);
  return Array.from({ length }, (_, index) => {
    const value = from + Math.sign(to - from) * index * step;
    const rounded = decimals > 0 && decimals <= 100 ? Number(value.toFixed(decimals)) : value;
    return Math.min(Math.max(rounded + 0, Math.min(from, to)), Math.max(from, to));
  });
}

/** The values of `--vary` arguments: `name=1,2,4`, `name=1..8`, `name=0..100:25`, or a mix. */
export function parseVariations(specs: Specs, given: readonly Assignment[]): Variations {
  const variations = new Map<string, ParamValue[]>();
  for (const [name, list] of given) {
    const spec = findParam(specs, name);
    if (variations.has(name)) {
      throw new InputError(`${printable(name)} is varied twice. Join the values with commas.`);
    }
    const parts = list.split(',');
    if (parts.length > MAX_SETTINGS) throw new InputError(`That is over ${MAX_SETTINGS} values.`);
    const values = parts.flatMap((part) =>
      isNumeric(spec) && /\.\.|\d-\d/.test(part)
        ? parseRange(name, spec, part)
        : [parseParam(name, spec, part)],
    );
    variations.set(name, values);
  }
  return Object.fromEntries(variations);
}
