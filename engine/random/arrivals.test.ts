import type { RateFunction, SteppedRate } from './arrivals';
import { misfit, MISFIT_LIMIT } from './fixtures/fit';
import { Random } from './random';

const { exp, floor, max, min, sqrt } = Math;

type Profile = SteppedRate | RateFunction;

const timesOf = (profile: Profile): number[] => [...new Random(1).arrivals(profile)];

const shifts = [
  [2, 0.5],
  [5, 0],
  [6, 3],
] as const;
const expectedInShifts = (t: number): number => 0.5 * max(0, min(t, 5) - 2) + 3 * max(0, t - 6);

// On the scale of the number expected so far, any Poisson process has exponential gaps of mean 1.
test.each<[string, Profile, (time: number) => number]>([
  ['steps', { steps: shifts, until: 3000 }, expectedInShifts],
  [
    'steps that repeat',
    { steps: shifts, period: 7, from: 73.5, until: 20_000.5 },
    (t) => 4.5 * floor(t / 7) + expectedInShifts(t % 7),
  ],
  [
    'a period far shorter than a gap',
    { steps: [[0, 1e-6]], period: 1, until: 1e10 },
    (t) => t / 1e6,
  ],
  ['a function', { rate: (t) => t, maxRate: 200, from: 50, until: 200 }, (t) => (t * t) / 2],
])('arrivals follow the rate of %s', (_, profile, expectedBy) => {
  const { from = 0, until } = profile;
  const times = timesOf(profile);
  const gaps = times.map((time, i) => expectedBy(time) - expectedBy(times[i - 1] ?? from));
  expect(misfit(gaps, (gap) => 1 - exp(-gap))).toBeLessThan(MISFIT_LIMIT);
  expect(times.every((time, i) => time >= (times[i - 1] ?? from) && time < until!)).toBe(true);
  const expected = expectedBy(until!) - expectedBy(from);
  expect(Math.abs(times.length - expected)).toBeLessThan(4 * sqrt(expected));
});

test('nothing arrives while the rate is 0', () => {
  const phases = timesOf({ steps: shifts, period: 7, until: 7000 }).map((time) => floor(time % 7));
  expect(new Set(phases)).toEqual(new Set([2, 3, 4, 6]));
});

test('arrivals end when the rate stays at 0', () => {
  expect(timesOf({ steps: shifts.slice(0, 2) }).every((time) => time < 5)).toBe(true);
  expect(timesOf({ steps: [[0, 0]], period: 1 })).toEqual([]);
  expect(timesOf({ rate: () => 0, maxRate: 1, until: 100 })).toEqual([]);
  expect(() => timesOf({ rate: () => 0, maxRate: 1 })).toThrow(/give an until/);
});

test('the first arrivals stay the same', () => {
  const [a, b, c] = new Random(1).arrivals({ steps: shifts });
  const [d, e, f] = new Random(1).arrivals({ rate: (t) => t % 2, maxRate: 2 });
  expect([a, b, c, d, e, f].join(' ')).toMatchInlineSnapshot(
    `"2.5484219075866608 3.421664977574938 3.727509758364712 0.5658429982198598 1.669923087704056 3.169036699083633"`,
  );
});

test.each<[string, unknown]>([
  ['arrivals takes { steps', 5],
  ['steps is empty', { steps: [] }],
  ['each step must be a [time, rate] pair', { steps: [1, 2] }],
  ['the time of the next step must be a finite number, 6 or more', { steps: shifts.toReversed() }],
  ['the time of a step must be less than 6', { steps: shifts, period: 6 }],
  ['each rate', { steps: [[0, -1]] }],
  ['period must be noticeable', { steps: [[0, 1]], period: 1e-20 }],
  ['until', { steps: shifts, from: 2, until: 1 }],
  ['maxRate', { rate: () => 1 }],
  ['each rate must be a number from 0 to 1, not 2', { rate: () => 2, maxRate: 1 }],
])('refuses a bad profile: %s', (message, profile) => {
  expect(() => timesOf(profile as Profile)).toThrow(message);
});
