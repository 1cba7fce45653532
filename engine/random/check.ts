const { isFinite, isSafeInteger } = Number;

/** Throws the error for an argument, such as `normal: mean`, that is not what it must be. */
export function refuse(argument: string, expected: string, value: unknown): never {
  const shown = typeof value === 'string' ? `the text "${value}"` : String(value);
  throw new RangeError(`${argument} must be ${expected}, not ${shown}`);
}

/** Throws unless `value` is a finite number. */
export function checkFinite(argument: string, value: number): void {
  if (!isFinite(value)) refuse(argument, 'a finite number', value);
}

/** Throws unless `value` is a finite number, `least` or more. */
export function checkAtLeast(argument: string, value: number, least: number): void {
  if (!(isFinite(value) && value >= least)) refuseLess(argument, value, least);
}

function refuseLess(argument: string, value: number, least: number): never {
  refuse(argument, `a finite number, ${least} or more`, value);
}

/** Throws unless `value` is a finite number above 0. */
export function checkPositive(argument: string, value: number): void {
  if (!(isFinite(value) && value > 0)) refuse(argument, 'a finite number above 0', value);
}

/** Throws unless `value` is a number from `least` to `most`. */
export function checkBetween(argument: string, value: number, least: number, most: number): void {
  if (!(isFinite(value) && value >= least && value <= most)) {
    refuse(argument, `a number from ${least} to ${most}`, value);
  }
}

/** Throws unless `value` is a whole number that a double holds exactly. */
export function checkWhole(argument: string, value: number): void {
  if (!isSafeInteger(value)) refuse(argument, 'a whole number', value);
}
