import fc from 'fast-check';
import { Random } from '../../engine/random/random';
import { Level, type LevelOptions } from './level';
import { MAX_POINTS } from './series';

/** A level taken through these `[time, value]` changes, and read at `end`. */
function levelOf(changes: number[][], end: number, options?: LevelOptions): Level {
  const clock = { now: 0 };
  const level = new Level(clock, options);
  for (const [time, value] of changes) {
    clock.now = time;
    level.set(value);
  }
  clock.now = end;
  return level;
}

describe('figures', () => {
  const changes = [
    [2, 9],
    [3, 4],
    [7, 1],
  ];

  test('weighs each value by how long it held, up to now', () => {
    expect(levelOf(changes, 10)).toMatchObject({ value: 1, mean: 2.8, min: 0, max: 9 });
  });

  test('leaves out the warm-up, but not the value that it ends on', () => {
    expect(levelOf(changes, 10, { warmup: 5 })).toMatchObject({ mean: 2.2, min: 1, max: 4 });
    expect(levelOf(changes, 10, { warmup: 8 })).toMatchObject({ mean: 1, min: 1, max: 1 });
  });

  test('has none during the warm-up', () => {
    const level = levelOf(changes, 10, { warmup: 11 });
    expect(level).toMatchObject({ value: 1, mean: NaN, min: NaN, max: NaN, growing: false });
    expect(level.series()).toEqual([]);
  });

  test('counts from when it was made', () => {
    const clock = { now: 100 };
    const level = new Level(clock, { initial: 3 });
    expect(level.mean).toBe(3);
    clock.now = 101;
    level.add(-2);
    clock.now = 102;
    expect(level.mean).toBe(2);
    expect(level.series()[0].time).toBe(100);
  });

  test('refuses a misspelt option', () => {
    expect(() => new Level({ now: 0 }, { warmUp: 5 } as never)).toThrow('no option "warmUp"');
  });

  test('refuses what is not a number', () => {
    expect(() => new Level({ now: 0 }).set(NaN)).toThrow(RangeError);
    expect(() => new Level({ now: 0 }, { warmup: -1 })).toThrow(/warmup/);
    expect(() => new Level(undefined as never)).toThrow(/new Level\(loop\)/);
  });
});

describe('series', () => {
  const gap = fc.oneof(fc.nat(3), fc.double({ min: 1e-9, max: 1e9, noNaN: true }));

  test('is bounded, keeps every value in its place, and has the mean of the level', () => {
    const property = fc.property(fc.array(fc.tuple(gap, fc.nat(1000))), (steps) => {
      let now = 0;
      const changes = steps.map(([delay, value]) => [(now += delay), value]);
      const end = now + 1;
      const level = levelOf(changes, end);
      const points = level.series();
      expect(points.length).toBeLessThanOrEqual(MAX_POINTS);
      expect(points.length).toBeGreaterThanOrEqual(MAX_POINTS / 2);
      for (const [time, value] of changes) {
        const { min, max } = points.findLast((point) => point.time <= time)!;
        expect(min <= value && value <= max).toBe(true);
      }
      const areas = points.map(({ time, mean }, i) => mean * ((points[i + 1]?.time ?? end) - time));
      expect(areas.reduce((a, b) => a + b) / end).toBeCloseTo(level.mean, 6);
    });
    fc.assert(property, { seed: 1 });
  });

  test('gives a point for each slice between two changes, also after slices have merged', () => {
    const changes = [
      [1, 8],
      [1025, 2],
    ];
    const points = levelOf(changes, 2047).series();
    expect(points.map(({ time }) => time)).toEqual(Array.from({ length: 1024 }, (_, i) => 2 * i));
    const means = [4, ...Array(511).fill(8), 5, ...Array(511).fill(2)];
    expect(points.map(({ mean }) => mean)).toEqual(means);
  });

  test('keeps a peak that lasted no time, and does not smear it', () => {
    const changes = Array.from({ length: 50_000 }, (_, time) => [time, time % 2]);
    changes.splice(777, 0, [777, 500]);
    const points = levelOf(changes, 50_000).series();
    expect(points.filter((point) => point.max > 1)).toMatchObject([{ time: 768, max: 500 }]);
  });
});

describe('growing', () => {
  const { min } = Math;

  /** In how many of 100 runs an M/M/1 queue, left to drain at the end, is said to be growing. */
  function alarms(items: number, load: (progress: number) => number, capacity = Infinity): number {
    let count = 0;
    for (let seed = 0; seed < 100; seed++) {
      const random = new Random(seed);
      const clock = { now: 0 };
      const level = new Level(clock);
      for (let arrived = 0; arrived < items || level.value > 0;) {
        const arrivalRate = arrived < items ? load(arrived / items) : 0;
        const rate = arrivalRate + (level.value > 0 ? 1 : 0);
        clock.now += random.exponential(1 / rate);
        const arrival = random.next() * rate < arrivalRate;
        if (arrival) arrived++;
        level.set(min(capacity, level.value + (arrival ? 1 : -1)));
      }
      if (level.growing) count++;
    }
    return count;
  }

  test('is quiet at load 0.9', () => {
    expect(alarms(200, () => 0.9)).toBeLessThanOrEqual(4);
    expect(alarms(3000, () => 0.9)).toBe(0);
  });

  test('sees overload, slight or vast', () => {
    expect(alarms(3000, () => 1.2)).toBe(100);
    expect(alarms(50, () => 5000)).toBe(100);
  });

  test('sees overload that begins late', () => {
    expect(alarms(2000, (progress) => (progress < 0.8 ? 0.5 : 2))).toBe(100);
  });

  test('is quiet after a rush that has cleared', () => {
    expect(alarms(2000, (progress) => (progress < 0.4 ? 2 : 0.5))).toBe(0);
  });

  test('is quiet once a bounded queue has filled', () => {
    expect(alarms(2000, () => 2, 500)).toBe(0);
  });

  test('sees a steady climb, and nothing in one jump', () => {
    const climb = Array.from({ length: 20 }, (_, time) => [time, time]);
    expect(levelOf(climb, 20).growing).toBe(true);
    expect(levelOf([[19, 1000]], 20).growing).toBe(false);
  });
});

test('a series begins where the warm-up ends, and reaches no further than now', () => {
  const changes = [[150, 1]];
  const points = levelOf(changes, 200, { warmup: 100 }).series();
  expect(points[0].time).toBe(100);
  expect(points.at(-1)?.time).toBeCloseTo(200, 0);
  expect(points.find(({ max }) => max === 1)?.time).toBeCloseTo(150, 0);
});

test('the series of a level that no time has passed over is one point, amid its extremes', () => {
  expect(levelOf([[0, 6]], 0, { initial: 2 }).series()).toEqual([
    { time: 0, mean: 4, min: 2, max: 6 },
  ]);
});

test('a climb still counts as growing after a decline that is far longer', () => {
  const climb = Array.from({ length: 100 }, (_, time) => [time, time]);
  expect(levelOf([...climb, [300, 99], [1e6, 0]], 1e6).growing).toBe(true);
});
