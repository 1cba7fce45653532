import { printable } from '../../engine/base/text';
import { didYouMean, InputError, parseDuration, parseNumber, parseRate, quote } from '../input';

/** What a parameter can hold. */
export type ParamValue = number | string | boolean;

/** Parameters by name. */
export type Params = Record<string, ParamValue>;

/**
 * A parameter that is a number. A duration is in milliseconds, and may be given as `1.5s`; a rate
 * is per second, and may be given as `300/min`; a plain number may be given as `2%`.
 */
export interface NumberParam {
  type: 'integer' | 'number' | 'duration' | 'rate';
  default: number;
  min?: number;
  max?: number;
  /** The value must be more than this. */
  above?: number;
  /** @internal A word that may stand in place of a number, as the default too. */
  or?: string;
  description?: string;
}

/** A parameter that is one of a few words. */
export interface ChoiceParam {
  type: 'choice';
  choices: readonly string[];
  default: string;
  description?: string;
}

/** A parameter's type, default and bounds. */
export type ParamSpec =
  | NumberParam
  | ChoiceParam
  | { type: 'boolean'; default: boolean; description?: string }
  | { type: 'string'; default: string; description?: string };

/** A scenario's parameters. A bare default stands for a parameter of its type, with no bounds. */
export type ParamSpecs = Record<string, ParamSpec | ParamValue>;

type ValueOf<S> = S extends { choices: readonly (infer Choice)[] }
  ? Choice
  : S extends number | { default: number }
    ? number
    : S extends boolean | { default: boolean }
      ? boolean
      : string;

/** The values that these parameters give a scenario's body. */
export type ParamsOf<Specs> = { -readonly [Name in keyof Specs]: ValueOf<Specs[Name]> };

const NUMBER_KEYS = ['min', 'max', 'above'] as const;
const KEYS: Record<ParamSpec['type'], readonly string[]> = {
  integer: NUMBER_KEYS,
  number: NUMBER_KEYS,
  duration: NUMBER_KEYS,
  rate: NUMBER_KEYS,
  choice: ['choices'],
  boolean: [],
  string: [],
};

const NUMBER = /^[+-]?(\d+(_\d+)*(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const BOOLEANS = new Map(
  Object.entries({ true: true, yes: true, on: true, false: false, no: false, off: false }),
);

/** Whether the parameter's values are numbers. */
export function isNumeric(spec: ParamSpec): spec is NumberParam {
  return KEYS[spec.type] === NUMBER_KEYS;
}

/** What a parameter takes, in words: `a whole number, 1 or more`. */
export function describeParam(spec: ParamSpec): string {
  if (spec.type === 'choice') return `one of ${spec.choices.map(printable).join(', ')}`;
  if (!isNumeric(spec)) return spec.type === 'boolean' ? 'true or false' : 'text';
  const { type, min, max, above } = spec;
  const noun = type === 'integer' ? 'a whole number' : `a ${type}`;
  if (min !== undefined && max !== undefined) return `${noun} from ${min} to ${max}`;
  const bounds = [
    min !== undefined && `${min} or more`,
    above !== undefined && `above ${above}`,
    max !== undefined && `at most ${max}`,
  ];
  return [noun, ...bounds.filter(Boolean)].join(', ') + (spec.or ? ` or ${spec.or}` : '');
}

function readNumber(name: string, spec: NumberParam, text: string): number {
  if (spec.type === 'number' && /^[\d.]+ ?%$/.test(text)) return parseNumber(text);
  if (spec.type === 'number' || spec.type === 'integer') {
    return NUMBER.test(text) ? Number(text.replaceAll('_', '')) : NaN;
  }
  try {
    return spec.type === 'rate' ? parseRate(text) : parseDuration(text);
  } catch (error) {
    throw new InputError(`${printable(name)}: ${(error as Error).message}`);
  }
}

function fits({ type, min, max, above }: NumberParam, value: number): boolean {
  const isOfType = type === 'integer' ? Number.isSafeInteger(value) : Number.isFinite(value);
  return isOfType && !(value < min!) && !(value > max!) && !(value <= above!);
}

/** The value that `given`, a value or the text of one, stands for. Else an {@link InputError}. */
export function parseParam(name: string, spec: ParamSpec, given: unknown): ParamValue {
  const isPlain = ['string', 'number', 'boolean'].includes(typeof given);
  const text = isPlain ? String(given) : `${given === null ? null : typeof given}`;
  let hint = '';
  if (isPlain) {
    const word = text.trim().toLowerCase();
    if (isNumeric(spec)) {
      if (word === spec.or) return word;
      // Adding 0 turns -0, which JSON cannot hold, into 0.
      const value = readNumber(name, spec, text.trim()) + 0;
      if (fits(spec, value)) return value;
    } else if (spec.type === 'choice') {
      const alike = spec.choices.filter((choice) => choice.toLowerCase() === word);
      if (spec.choices.includes(text)) return text;
      if (alike.length === 1) return alike[0];
      hint = ` ${didYouMean(text, spec.choices)}`.replace(/^ Choose from.*/, '');
    } else {
      const value = spec.type === 'string' ? text : BOOLEANS.get(word);
      if (value !== undefined) return value;
    }
  }
  const shown = isPlain ? quote(text) : text;
  throw new InputError(`${printable(name)} must be ${describeParam(spec)}, not ${shown}.${hint}`);
}

/** The parameter of this name, or an {@link InputError} that gives the nearest. */
export function findParam(specs: Readonly<Record<string, ParamSpec>>, name: string): ParamSpec {
  if (Object.hasOwn(specs, name)) return specs[name];
  const hint = didYouMean(name, Object.keys(specs));
  throw new InputError(`There is no parameter ${quote(name)}. ${hint}`);
}

/** Every parameter's value, in the scenario's order: the one given, checked, or else its default. */
export function resolveParams(
  specs: Readonly<Record<string, ParamSpec>>,
  given: Readonly<Record<string, unknown>> = {},
): Params {
  const values = new Map(Object.entries(specs).map(([name, spec]) => [name, spec.default]));
  for (const [name, value] of Object.entries(given)) {
    const spec = findParam(specs, name);
    if (value !== undefined) values.set(name, parseParam(name, spec, value));
  }
  return Object.fromEntries(values);
}

/** The full form of a parameter as its author wrote it. A mistake is an {@link InputError}. */
export function checkParamSpec(name: string, given: ParamSpec | ParamValue): ParamSpec {
  const refuse = (problem: string): never => {
    throw new InputError(`The parameter ${quote(name)} ${problem}`);
  };
  if (name === '' || name.includes('=')) refuse('needs a name that --set can take, with no "=".');
  const written = typeof given === 'object' ? { ...given } : { default: given };
  const spec = { type: typeof written.default, ...written } as ParamSpec;
  if (spec.default === undefined) refuse('needs a default.');
  if (!Object.hasOwn(KEYS, spec.type)) {
    const type = String(spec.type);
    refuse(`has the unknown type ${quote(type)}. ${didYouMean(type, Object.keys(KEYS))}`);
  }
  const known = ['type', 'default', 'description', ...KEYS[spec.type]];
  for (const [key, value] of Object.entries(spec)) {
    if (key === 'or' && isNumeric(spec)) continue;
    if (!known.includes(key)) refuse(`has no setting ${quote(key)}. ${didYouMean(key, known)}`);
    const isBound = (NUMBER_KEYS as readonly string[]).includes(key) && value !== undefined;
    if (isBound && typeof value !== 'number') refuse(`needs a number as its ${key}.`);
  }
  if (spec.type === 'choice') {
    const areWords = Array.isArray(spec.choices) && spec.choices.every((c) => c === String(c));
    if (!areWords) refuse('needs its choices as an array of strings.');
  }
  return {
    ...spec,
    default: parseParam(`The default of ${name}`, spec, spec.default),
  } as ParamSpec;
}
