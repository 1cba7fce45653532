import { Tally } from './tally';

function tallyOf(...values: number[]): Tally {
  const tally = new Tally();
  for (const value of values) tally.add(value);
  return tally;
}

test('sums up its observations', () => {
  const tally = tallyOf(2, 4, 4, 4, 5, 5, 7, 9);
  expect(tally).toMatchObject({ count: 8, mean: 5, min: 2, max: 9 });
  expect(tally.variance).toBeCloseTo(32 / 7, 12);
  expect(tally.standardDeviation).toBeCloseTo(Math.sqrt(32 / 7), 12);
});

test('keeps the variance of large, close values', () => {
  expect(tallyOf(1e12 + 1, 1e12 + 2, 1e12 + 3).variance).toBe(1);
});

test('gives NaN for what it cannot know yet', () => {
  expect(tallyOf()).toMatchObject({ count: 0, mean: NaN, min: NaN, max: NaN, variance: NaN });
  expect(tallyOf(-3)).toMatchObject({ mean: -3, min: -3, max: -3, variance: NaN });
});

test.each([NaN, Infinity, undefined, '3'])('refuses %p and keeps its figures', (value) => {
  const tally = tallyOf(1);
  expect(() => tally.add(value as number)).toThrow(/must be a finite number/);
  expect(tally).toMatchObject({ count: 1, mean: 1 });
});
