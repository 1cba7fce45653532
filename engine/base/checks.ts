const { isInteger } = Number;

/** A value as an error message shows it. */
export function show(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'function') return 'a function';
  if (Array.isArray(value)) return 'an array';
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}

function refuse(what: string, expected: string, value: unknown): never {
  const Refusal = typeof value === 'number' ? RangeError : TypeError;
  throw new Refusal(`${what} must be ${expected}, not ${show(value)}`);
}

/** Returns `value` if it is a span of time: a number, 0 or more. `Infinity` means never. */
export function checkDelay(what: string, value: number): number {
  if (!(typeof value === 'number' && value >= 0)) refuse(what, 'a number, 0 or more', value);
  return value;
}

/** Returns `value` if it is a number other than NaN. */
export function checkNumber(what: string, value: number): number {
  return typeof value === 'number' && value === value ? value : refuse(what, 'a number', value);
}

/** Returns `value` if it is a finite number above 0. */
export function checkPositive(what: string, value: number): number {
  if (typeof value === 'number' && value > 0 && value < Infinity) return value;
  return refuse(what, 'a finite number above 0', value);
}

/** Returns `value` if it is a whole number, `least` or more. */
export function checkCount(what: string, value: number, least: number): number {
  if (isInteger(value) && value >= least) return value;
  return refuse(what, `a whole number, ${least} or more`, value);
}

/** Throws unless `options` is an object with only `known` keys: a misspelt option must not pass. */
export function checkOptions(where: string, options: object, known: readonly string[]): void {
  if (typeof options !== 'object' || options === null) {
    const form = `{ ${known.join(', ')} }`;
    throw new TypeError(`${where} takes its options as an object, ${form}, not ${show(options)}`);
  }
  for (const key in options) {
    if (!known.includes(key)) {
      throw new TypeError(`${where} has no option ${show(key)}; it takes ${known.join(', ')}`);
    }
  }
}

/** Whether `value` is a promise, or can be awaited as one. */
export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | null | undefined)?.then === 'function';
}
