import fc from 'fast-check';
import { Random } from '../../engine/random/random';
import { Quantiles } from './quantiles';

function quantilesOf(values: number[]): Quantiles {
  const quantiles = new Quantiles();
  for (const value of values) quantiles.add(value);
  return quantiles;
}

const observations = fc.array(
  fc.oneof(
    fc.constant(0),
    fc.integer({ min: 100_000, max: 103_000 }),
    fc.double({ min: 1e-100, max: 1e100, noNaN: true }),
    fc.double({ min: -1.1, max: -1, noNaN: true }),
  ),
  { minLength: 1, maxLength: 200, size: 'max' },
);

test('every quantile is within 1/128 of the exact one', () => {
  const property = fc.property(observations, fc.nat(100), (values, percent) => {
    const rank = Math.max(1, Math.ceil((percent * values.length) / 100));
    const exact = values.toSorted((a, b) => a - b)[rank - 1];
    const error = quantilesOf(values).quantile(percent / 100) - exact;
    expect(Math.abs(error)).toBeLessThanOrEqual(Math.abs(exact) / 128);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('small whole numbers come out exactly', () => {
  const quantiles = quantilesOf(Array.from({ length: 100 }, (_, i) => 100 - i));
  expect([0, 0.07, 0.5, 0.99, 1].map((q) => quantiles.quantile(q))).toEqual([1, 7, 50, 99, 100]);
});

test('zeros come out exactly', () => {
  const quantiles = quantilesOf([0, -0, 0, 0.3]);
  expect([0.5, 0.75, 0.76].map((q) => quantiles.quantile(q))).toEqual([0, 0, 0.3]);
});

test('with no observations there is no quantile and no bar', () => {
  expect(new Quantiles().quantile(0.5)).toBeNaN();
  expect(new Quantiles().histogram()).toEqual([]);
});

test('refuses a percentage, and a fraction of a bar', () => {
  expect(() => new Quantiles().quantile(95)).toThrow(/such as 0.95, not 95/);
  expect(() => new Quantiles().histogram(0.5)).toThrow(/whole number/);
});

test('a histogram covers the range and counts each observation once', () => {
  const property = fc.property(observations, fc.integer({ min: 1, max: 20 }), (values, bins) => {
    const bars = quantilesOf(values).histogram(bins);
    expect(bars.length).toBeLessThanOrEqual(bins);
    expect(bars.every((bar) => Number.isInteger(bar.count) && bar.count >= 0)).toBe(true);
    expect(bars.reduce((sum, bar) => sum + bar.count, 0)).toBe(values.length);
    expect([bars[0].low, bars.at(-1)!.high]).toEqual([Math.min(...values), Math.max(...values)]);
  });
  fc.assert(property, { seed: 1 });
});

test('the bars of a histogram are close to the exact counts', () => {
  const random = new Random(1);
  const values = Array.from({ length: 20_000 }, () => random.exponential(5));
  for (const { low, high, count } of quantilesOf(values).histogram(20)) {
    const exact = values.filter((value) => value >= low && value <= high).length;
    expect(Math.abs(count - exact)).toBeLessThanOrEqual(5 + exact / 100);
  }
});

test('equal observations make one bar', () => {
  expect(quantilesOf([0, 0]).histogram()).toEqual([{ low: 0, high: 0, count: 2 }]);
});

test('refuses a negative fraction, a fraction as text, and no bars', () => {
  const quantiles = quantilesOf([1, 2]);
  expect(() => quantiles.quantile(-0.1)).toThrow(RangeError);
  expect(() => quantiles.quantile('0.5' as never)).toThrow(RangeError);
  expect(() => quantiles.histogram(0)).toThrow(RangeError);
});

test('evenly spaced observations that share a bucket come out exactly', () => {
  const quantiles = quantilesOf([1024, 1025, 1026, 1027, 1028]);
  const fractions = [0.2, 0.4, 0.6, 0.8, 1];
  expect(fractions.map((at) => quantiles.quantile(at))).toEqual([1024, 1025, 1026, 1027, 1028]);
});

test('a histogram has as many equal bars as were asked for, also where they cut a bucket', () => {
  const bars = quantilesOf(Array.from({ length: 101 }, (_, i) => 1000 + i)).histogram(4);
  expect(bars).toEqual([
    { low: 1000, high: 1025, count: 25 },
    { low: 1025, high: 1050, count: 25 },
    { low: 1050, high: 1075, count: 25 },
    { low: 1075, high: 1100, count: 26 },
  ]);
});

test('the extremes come out exactly, in whatever order one bucket gets them', () => {
  const quantiles = quantilesOf([1026, 1028, 1024, 1025]);
  expect([quantiles.quantile(0), quantiles.quantile(1)]).toEqual([1024, 1028]);
});

test('a histogram has no more bars than it can tell apart', () => {
  expect(quantilesOf([1008, 1024]).histogram(40)).toHaveLength(2);
});

test('each figure counts every observation so far, and is the same however often it was read', () => {
  const figures = [
    (tally: Quantiles) => tally.count,
    (tally: Quantiles) => tally.mean,
    (tally: Quantiles) => tally.variance,
    (tally: Quantiles) => tally.min,
    (tally: Quantiles) => tally.max,
    (tally: Quantiles) => tally.quantile(1),
    (tally: Quantiles) => tally.histogram(3),
  ];
  // Each is further from 0 than the last, so that a figure that missed it would differ.
  const values = Array.from({ length: 200 }, (_, i) => (i % 2 === 0 ? i : -i) * 1.1);
  for (const read of figures) {
    const watched = new Quantiles();
    values.forEach((value, i) => {
      const unwatched = new Quantiles();
      for (const earlier of values.slice(0, i + 1)) unwatched.add(earlier);
      watched.add(value);
      for (const other of figures) other(watched);
      expect(read(unwatched)).toEqual(read(watched));
    });
    expect([watched.count, watched.min, watched.max]).toEqual([200, values[199], values[198]]);
  }
});
