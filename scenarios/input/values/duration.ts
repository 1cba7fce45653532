import { InputError, quote } from './errors';
import { parseNumber, plainText, type Decimal } from './number';

/** The units of time, by their short names. */
const TIME_UNITS = ['ns', 'us', 'ms', 's', 'min', 'h', 'd'] as const;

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
  throw new InputError(`${quote(word)} is not a unit of time: use ${TIME_UNITS.join(', ')}.`);
}

/** `amount` of `unit` in milliseconds. It shifts digits, because 1.1 * 1000 is not 1100. */
function toMilliseconds(amount: string, unit: TimeUnit): number {
  const { factor, exponent } = UNITS[unit];
  const [digits, power = 0] = amount.toLowerCase().split('e');
  return Number(`${digits}e${Number(power) + exponent}`) * factor;
}

/** A time as whole milliseconds and the nanoseconds past them: one double would blur those. */
export interface Instant {
  ms: number;
  ns: number;
}

/** The digits of `whole.fraction` before and after the point, once that has moved `places` right. */
function movePoint(whole: string, fraction: string, places: number): [string, string] {
  if (places === 0) return [whole, fraction];
  const point = whole.length + places;
  const digits = whole + fraction;
  if (point < 0) return ['', '0'.repeat(-point) + digits];
  return [digits.slice(0, point).padEnd(point, '0'), digits.slice(point)];
}

/** `amount` of `unit`, exact to the nanosecond even for a Unix timestamp. */
export function toInstant(amount: Decimal, unit: TimeUnit): Instant {
  const { factor, exponent } = UNITS[unit];
  const [whole, rest] = movePoint(amount.whole, amount.fraction, amount.exponent + exponent);
  const scale = amount.negative ? -factor : factor;
  return { ms: Number(whole) * scale, ns: rest === '' ? 0 : Number(`0.${rest}e6`) * scale };
}

const PART = /((?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d{1,3})?)\s*(\p{L}*)\s*/iuy;

/**
 * Milliseconds from "250ms", "1.5s", "2 min" or "1h30m". A bare number is milliseconds.
 * The result is finite and not negative; anything else is an {@link InputError}.
 */
export function parseDuration(value: string | number): number {
  const text = plainText(String(value));
  const refuse = (why: string): never => {
    throw new InputError(`${quote(text)} is not a duration: ${why}`);
  };
  if (text.startsWith('-')) refuse('it cannot be negative.');
  if (/\d,\d/.test(text)) refuse('write it with no comma, like 1500ms or 1.5s.');
  let total = 0;
  let start = 0;
  do {
    PART.lastIndex = start;
    const [part, amount, word] = PART.exec(text) ?? refuse('write it like 250ms, 1.5s or 1h30m.');
    if (word === '' && part.length < text.length) refuse('write it like 250ms, 1.5s or 1h30m.');
    total += toMilliseconds(amount, word === '' ? 'ms' : parseUnit(word));
    start += part.length;
  } while (start < text.length);
  return total < Infinity ? total : refuse('it is too long.');
}

/** Events a second, from "50/s", "3000 per min", "5/100ms" or a bare number; else an error. */
export function parseRate(text: string): number {
  const [count, per = 's', extra] = plainText(text).split(/\/| per /i);
  const span = parseDuration(/^\s*[\d.]/.test(per) ? per : `1${per}`);
  const isWellFormed = !/[,%]/.test(count) && /\p{L}$/u.test(per) && extra === undefined;
  const amount = isWellFormed ? parseNumber(count) : NaN;
  const rate = span === 1000 ? amount : (amount * 1000) / span;
  if (rate >= 0 && rate < Infinity) return rate;
  throw new InputError(`${quote(text)} is not a rate: write it like 50/s or 300/min.`);
}
