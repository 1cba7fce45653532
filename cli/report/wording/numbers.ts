// Numbers as people read them. Nothing here depends on the locale.
// The script of the HTML report includes this file, so it imports nothing.

/** How to show values of one metric: multiply by `factor`, and add `unit`. */
interface Scale {
  factor: number;
  unit: string;
}

/** Each with its length in milliseconds, and the least span that is shown in it. */
const TIME_UNITS = [
  { unit: 'd', ms: 86_400_000, from: 259_200_000 },
  { unit: 'h', ms: 3_600_000, from: 10_800_000 },
  { unit: 'min', ms: 60_000, from: 180_000 },
  { unit: 's', ms: 1000, from: 1000 },
];

/** The scale that suits a value of this `size` in `unit`. */
export function scaleOf(unit: string, size: number): Scale {
  if (unit === '%') return { factor: 100, unit };
  if (unit === 'ms') {
    const fitting = TIME_UNITS.find(({ from }) => size >= from);
    return fitting ? { factor: 1 / fitting.ms, unit: fitting.unit } : { factor: 1, unit };
  }
  if (unit !== '/ms') return { factor: 1, unit };
  const per = TIME_UNITS.findLast(({ ms }) => size === 0 || size * ms >= 0.1) ?? TIME_UNITS[0];
  return { factor: per.ms, unit: `/${per.unit}` };
}

/** The digits of a whole number, with a comma before each group of three. */
export function markThousands(whole: string): string {
  return whole.replace(/\B(?=(\d{3})+$)/g, ',');
}

/** A number to three digits or more, with its thousands marked: `0.0123`, `12.3`, `12,345`. */
export function showNumber(value: number, digits = 3): string {
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-4 || size >= 1e15)) return value.toExponential(digits - 1);
  const rounded = Number(value.toPrecision(digits));
  if (Number.isInteger(value) || Math.abs(rounded) >= 10 ** digits) {
    return markThousands(value.toFixed(0));
  }
  return value.toPrecision(digits);
}

/** A share from 0 to 1: `45.3%`. */
export function showPercent(share: number): string {
  return `${showNumber(100 * share)}%`;
}

/** A count with its noun: `1 step`, `1,200 steps`. */
export function counted(count: number, noun: string): string {
  return `${showNumber(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** A span of time with its unit: `8.13 ms`, `4.50 min`. */
export function showDuration(ms: number): string {
  const { factor, unit } = scaleOf('ms', ms);
  return `${showNumber(Number((ms * factor).toPrecision(12)))} ${unit}`;
}

/** A parameter's exact value, as `--set` would take it. */
export function showParam(spec: { type: string }, value: number | string | boolean): string {
  if (spec.type === 'rate' && typeof value === 'number') {
    if (Number.isInteger(value)) return `${value}/s`;
    const perHour = Math.round(value * 3600);
    return value < 1 && perHour / 3600 === value ? `${perHour}/h` : `${value}/s`;
  }
  if (spec.type !== 'duration' || typeof value !== 'number') return String(value);
  const whole = TIME_UNITS.find(({ ms }) => value >= ms && value % ms === 0);
  return whole ? `${value / whole.ms}${whole.unit}` : `${value}ms`;
}
