import { InputError, parseDuration, parseNumber, parseRate, plainText, quote } from '../../input';

/** A kind of number in a workload: how to read it, and how a JSON Schema describes it. */
interface Quantity {
  parse(text: string): number;
  jsonSchema: Record<string, unknown>;
}

const NUMBER = String.raw`[0-9][0-9.,]*(?:[eE][+-]?[0-9]+)?|\.[0-9]+`;

function refuse(text: string, expected: string): never {
  throw new InputError(`${quote(text)} is not ${expected}.`);
}

/** Makes a decimal comma a point. One that could group thousands, as in 1,500, is refused. */
function withPoint(text: string): string {
  const plain = plainText(text);
  if (/(?<![\d.,])[1-9]\d{0,2},\d{3}(?!\d)/.test(plain)) {
    throw new InputError(`${quote(text)} is ambiguous. Write it with no comma, like 1500 or 1.5.`);
  }
  return plain.replace(/(?<=\d),(?=\d)/g, '.');
}

function within(text: string, value: number, least: number, most: number, kind: string): number {
  return value >= least && value <= most ? value : refuse(text, kind);
}

/** A length of time in milliseconds, from "250ms" or "1h30m". */
export const duration: Quantity = {
  parse: (text) => within(text, parseDuration(withPoint(text)), 0, 2 ** 53, 'below 2^53 ms'),
  jsonSchema: {
    type: ['number', 'string'],
    minimum: 0,
    pattern: `^(?:${NUMBER})[0-9.,a-zA-Zµμ ]*$`,
  },
};

/** As {@link duration}, but not 0. */
export const positiveDuration: Quantity = {
  parse: (text) => duration.parse(text) || refuse(text, 'a duration above 0'),
  jsonSchema: { ...duration.jsonSchema, exclusiveMinimum: 0 },
};

/** Items per second, from "50/s", "3000 per min", "5/100ms" or a bare number. */
export const rate: Quantity = {
  parse: (text) => within(text, parseRate(withPoint(text)), 0, 1e12, 'a rate below 10^12 a second'),
  jsonSchema: {
    type: ['number', 'string'],
    minimum: 0,
    pattern: `^(?:${NUMBER})(?: ?/.+| per .+)?$`,
  },
};

/** As {@link rate}, but not 0. */
export const positiveRate: Quantity = {
  parse: (text) => rate.parse(text) || refuse(text, 'a rate above 0'),
  jsonSchema: { ...rate.jsonSchema, exclusiveMinimum: 0 },
};

const SHARE = { type: ['number', 'string'], minimum: 0, pattern: `^(?:${NUMBER}) ?%?$` };

/** From "0.02" or "2%". */
export const probability: Quantity = {
  parse: (text) =>
    within(text, parseNumber(withPoint(text)), 0, 1, 'a probability from 0 to 1, or 0% to 100%'),
  jsonSchema: { ...SHARE, maximum: 1 },
};

/** As {@link probability}, but not 0. */
export const positiveShare: Quantity = {
  parse: (text) =>
    within(text, parseNumber(withPoint(text)), 1e-6, 1, 'a share above 0 and up to 1, such as 70%'),
  jsonSchema: { ...probability.jsonSchema, exclusiveMinimum: 0 },
};

/** A probability, or a weight such as 3. */
export const share: Quantity = {
  parse: (text) =>
    within(text, parseNumber(withPoint(text)), 0, 1e15, 'a share, such as 30%, or a weight'),
  jsonSchema: SHARE,
};

/** A plain number in a range. */
export function decimal(minimum: number, maximum: number): Quantity {
  const kind = `a number from ${minimum} to ${maximum}`;
  return {
    parse: (text) => within(text, parseNumber(withPoint(text)), minimum, maximum, kind),
    jsonSchema: { type: 'number', minimum, maximum },
  };
}

/** A whole number in a range. */
export function whole(minimum: number, maximum: number): Quantity {
  return {
    parse(text) {
      const plain = plainText(text);
      if (/^[1-9]\d{0,2}\.\d{3}$/.test(plain)) {
        throw new InputError(`${quote(text)} is ambiguous. Write a whole number with no point.`);
      }
      const value = parseNumber(plain);
      const kind = `a whole number from ${minimum} to ${maximum}`;
      return within(text, Number.isInteger(value) ? value : NaN, minimum, maximum, kind);
    },
    jsonSchema: { type: 'integer', minimum, maximum },
  };
}

const places = whole(0, 1e15);

/** A number of waiting places, or "none". */
export const capacity = {
  parse: (text: string): number | 'none' =>
    plainText(text).toLowerCase() === 'none' ? 'none' : places.parse(text),
  jsonSchema: { anyOf: [places.jsonSchema, { const: 'none' }] },
};
