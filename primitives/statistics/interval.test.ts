import { Random } from '../../engine/random/random';
import { confidenceInterval, studentT } from './interval';
import { Tally } from './tally';

/** P(|T| < t), by Simpson's rule: with t = √n·tan θ the density is proportional to cosⁿ⁻¹ θ. */
function probabilityWithin(t: number, degrees: number): number {
  const { cos, atan, sqrt, PI } = Math;
  const integral = (to: number): number => {
    let sum = 0;
    for (let i = 0; i <= 2000; i++) {
      sum += (i % 2000 === 0 ? 1 : 2 + 2 * (i % 2)) * cos((to * i) / 2000) ** (degrees - 1);
    }
    return sum * to;
  };
  return integral(atan(t / sqrt(degrees))) / integral(PI / 2);
}

test("95% of Student's t lies within the critical value", () => {
  for (const degrees of [...Array.from({ length: 40 }, (_, i) => i + 1), 100, 1000]) {
    expect(probabilityWithin(studentT(degrees), degrees)).toBeCloseTo(0.95, 7);
  }
});

test('gives the interval of a list or of a tally', () => {
  const interval = confidenceInterval([1, 2, 3, 4, 5]);
  expect(interval.mean).toBe(3);
  expect(interval.low).toBeCloseTo(1.036757, 6);
  expect(interval.high).toBeCloseTo(4.963243, 6);
  const tally = new Tally();
  for (const value of [1, 2, 3, 4, 5]) tally.add(value);
  expect(confidenceInterval(tally)).toEqual(interval);
});

test('equal results give a point, one bounds nothing, and none give NaN', () => {
  expect(confidenceInterval([0.1, 0.1, 0.1])).toEqual({ mean: 0.1, low: 0.1, high: 0.1 });
  expect(confidenceInterval([2])).toEqual({ mean: 2, low: -Infinity, high: Infinity });
  expect(confidenceInterval([])).toEqual({ mean: NaN, low: NaN, high: NaN });
});

test.each([2, 5, 40])('intervals from %i results cover the truth 95 times in 100', (length) => {
  const random = new Random(length);
  const bellShaped = (): number => random.next() + random.next() + random.next() + random.next();
  let covered = 0;
  for (let trial = 0; trial < 4000; trial++) {
    const { low, high } = confidenceInterval(Array.from({ length }, bellShaped));
    if (low <= 2 && 2 <= high) covered++;
  }
  // The count has a standard deviation of 14.
  expect(Math.abs(covered - 3800)).toBeLessThan(50);
});
