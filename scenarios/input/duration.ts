import { didYouMean, InputError, quote } from './errors';

/** The units of time, by their short names. */
export const TIME_UNITS = ['ns', 'us', 'ms', 's', 'min', 'h', 'd'] as const;

/** The short name of a unit of time. */
export type TimeUnit = (typeof TIME_UNITS)[number];

/** A unit is `factor * 10 ** exponent` milliseconds. */
const UNITS: Record<TimeUnit, { factor: number; exponent: number; spellings: RegExp }> = {
  ns: { factor: 1, exponent: -6, spellings: /^(ns|nanos|nsecs?|nanoseconds?)$/ },
  us: { factor: 1, exponent: -3, spellings: /^([uµμ]s|micros|[uµμ]secs?|microseconds?)$/ },
  ms: { factor: 1, exponent: 0, spellings: /^(ms|millis|msecs?|milliseconds?)$/ },
  s: { factor: 1, exponent: 3, spellings: /^(s|secs?|seconds?)$/ },
  min: { factor: 6, exponent: 4, spellings: /^(m|mins?|minutes?)$/ },
  h: { factor: 36, exponent: 5, spellings: /^(h|hrs?|hours?)$/ },
  d: { factor: 864, exponent: 5, spellings: /^(d|days?)$/ },
};

/** The unit that `word` spells, in any letter case. */
export function findUnit(word: string): TimeUnit | undefined {
  const lower = word.toLowerCase();
  return TIME_UNITS.find((unit) => UNITS[unit].spellings.test(lower));
}

/** As {@link findUnit}, but any other word is an {@link InputError}. */
export function parseUnit(word: string): TimeUnit {
  const unit = findUnit(word.trim());
  if (unit !== undefined) return unit;
  throw new InputError(`${quote(word)} is not a unit of time. ${didYouMean(word, TIME_UNITS)}`);
}

/** `amount` of `unit` in milliseconds. It shifts digits, because 1.1 * 1000 is not 1100. */
export function toMilliseconds(amount: number | string, unit: TimeUnit): number {
  const { factor, exponent } = UNITS[unit];
  const [digits, power = 0] = String(amount).toLowerCase().split('e');
  return Number(`${digits}e${Number(power) + exponent}`) * factor;
}

const PART = /((?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d{1,3})?)\s*(\p{L}*)\s*/iuy;

/**
 * Milliseconds from "250ms", "1.5s", "2 min" or "1h30m". A bare number is in `bareUnit`.
 * The result is finite and not negative; anything else is an {@link InputError}.
 */
export function parseDuration(value: string | number, bareUnit: TimeUnit = 'ms'): number {
  const text = String(value).trim();
  const refuse = (why: string): never => {
    throw new InputError(`${quote(text)} is not a duration: ${why}`);
  };
  if (text.startsWith('-')) refuse('it cannot be negative.');
  let total = 0;
  let start = 0;
  do {
    PART.lastIndex = start;
    const [part, amount, word] = PART.exec(text) ?? refuse('write it like 250ms, 1.5s or 1h30m.');
    if (word === '' && part.length < text.length) refuse('write it like 250ms, 1.5s or 1h30m.');
    total += toMilliseconds(amount, word === '' ? bareUnit : parseUnit(word));
    start += part.length;
  } while (start < text.length);
  return total < Infinity ? total : refuse('it is too long.');
}
