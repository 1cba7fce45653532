// The numbers along an axis, which need more digits than a table's. The command uses them too.
import { markThousands } from '../wording/numbers';

/** A number to so many digits, with its thousands marked and no zeros at the end. */
export function showExactly(value: number, digits = 14): string {
  const rounded = Number(value.toPrecision(Math.min(digits, 17)));
  const [whole, ...fraction] = String(rounded).split('.');
  return [markThousands(whole), ...fraction].join('.');
}

/** A reading of the clock in milliseconds, exact enough to tell it from its neighbours. */
export function showInstant(ms: number): string {
  return showExactly(ms, Math.max(5, Math.ceil(Math.log10(ms)) + 2));
}

/** Round numbers from `from` to `to`, at most about `count`, and no closer than `finest`. */
export function ticks(from: number, to: number, count: number, finest = 0): number[] {
  const rough = Math.max((to - from) / count, finest);
  const power = 10 ** Math.floor(Math.log10(rough));
  const gap = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const first = Math.ceil(from / gap);
  const length = Math.floor(to / gap) - first + 1;
  return Array.from({ length }, (_, index) => (first + index) * gap + 0);
}
