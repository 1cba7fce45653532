import { defineScenario, Quantiles, size, type EventLoop, type Measurements } from '../..';

/** A scenario whose metrics are a function of a whole `n` and a real `load`. */
const model = (metrics: (x: { n: number; load: number }, loop: EventLoop) => Measurements) =>
  defineScenario({
    params: { n: 1, load: 1 },
    *run(loop, params) {
      yield* loop.sleep(1);
      return metrics(params, loop);
    },
  });
const n = { n: '1..200' };

test.each([2, 37, 128, 200])('finds %i among 200 values in ten settings at most', async (edge) => {
  const sizing = await size(
    model(({ n }) => ({ cost: 1000 - n })),
    { vary: n, goals: [`cost<=${1000 - edge}`] },
  );
  expect(sizing).toMatchObject({
    found: { n: edge },
    edge: 'lowest',
    evidence: { met: { value: edge }, missed: { value: edge - 1, verdict: 'missed' } },
    monotonic: true,
    warnings: [],
  });
  expect(sizing.tried.length).toBeLessThanOrEqual(10);
});

const rising = model(({ n, load }) => ({ cost: n * load }));

test.each([
  ['200..1', 41],
  ['0..200:25', 25],
  ['101..0:25', 26],
  ['64,1,32,8', 32],
  [[1, 40, 50], 40],
  [{ from: 1, to: 200, step: 10 }, 41],
])('the highest of %j that meets a goal is %i', async (range, value) => {
  const { found, edge } = await size(rising, { vary: { n: range }, goals: ['cost<41.5'] });
  expect([found, edge]).toEqual([{ n: value }, 'highest']);
});

test.each(['1..10', '0.01..1000', '0..5'])('a real edge in %s is found to 1%%', async (load) => {
  const { found, tried } = await size(rising, { vary: { load }, goals: ['cost<1.2345'] });
  expect(found!.load).toBeLessThan(1.2345);
  expect(found!.load).toBeGreaterThan(1.2345 * 0.99);
  expect(tried.length).toBeLessThanOrEqual(14);
});

test('when every value meets the goal, the answer is the end nearest to missing it', async () => {
  const { found, evidence, warnings } = await size(rising, { vary: n, goals: ['cost<999'] });
  expect([found, evidence.missed]).toEqual([{ n: 200 }, null]);
  expect(warnings).toEqual([expect.stringContaining('a higher value may do too')]);
});

test('when none does, nothing is found', async () => {
  const sizing = await size(rising, { vary: n, goals: ['cost<0'] });
  expect(sizing).toMatchObject({ found: null, edge: null, evidence: { met: null } });
  expect(sizing.tried).toHaveLength(9);
});

test('goals that pull opposite ways are met in the window between them', async () => {
  const { found, warnings } = await size(rising, { vary: n, goals: ['cost>=11', 'cost<=12'] });
  expect(found).toEqual({ n: 11 });
  expect(warnings).toEqual([expect.stringContaining('Not every value past n=11')]);
});

test('it says so if the metric falls and then rises', async () => {
  const valley = model(({ n }) => ({ cost: Math.abs(n - 60) }));
  const { found, monotonic, warnings } = await size(valley, { vary: n, goals: ['cost<=15'] });
  expect([found, monotonic]).toEqual([{ n: 45 }, false]);
  expect(warnings[0]).toContain('"cost" does not move one way');
});

test('replications go only where the answer is close', async () => {
  const noisy = model(({ n }, { random }) => ({ cost: 100 - n + random.exponential(1) }));
  const { tried, found } = await size(noisy, { vary: n, goals: ['cost<50.5'] });
  const far = tried.filter(({ value }) => Math.abs(value - 51) > 8);
  expect(new Set(far.map(({ replications }) => replications))).toEqual(new Set([5]));
  expect(found).toEqual({ n: 51 });
  expect(tried.find(({ value }) => value === 51)!.replications).toBeGreaterThanOrEqual(20);
});

test('a loss that the first runs do not show still rules a value out', async () => {
  const rare = model(({ n }, { seed, random }) => ({
    dropped: Number(n < 10 || (n < 30 && seed === 45)),
    noise: random.exponential(1),
  }));
  const { found, evidence } = await size(rare, { vary: n, goals: ['dropped=0'] });
  expect([found, evidence.met!.replications]).toEqual([{ n: 30 }, 60]);
});

test('a metric with no value never meets a goal', async () => {
  const silent = model(({ n }) => {
    const wait = new Quantiles();
    if (n >= 20) wait.add(1);
    return { wait };
  });
  const { found, evidence } = await size(silent, { vary: n, goals: ['wait.p99<5'] });
  expect([found, evidence.missed!.goals[0].verdict]).toEqual([{ n: 20 }, 'absent']);
});

test('an unknown metric is refused after one run of each end, or of none', async () => {
  let runs = 0;
  const counting = model(() => ({ cost: ++runs }));
  await expect(size(counting, { vary: n, goals: ['cots<1'] })).rejects.toThrow('mean "cost"?');
  expect(runs).toBe(2);
  const endless = { params: { items: 2e9 }, vary: { consumers: '1..9' }, goals: ['wait<1s'] };
  await expect(size('producer-consumer', endless)).rejects.toThrow('Choose from "wait.mean"');
});

test('an overloaded setting is stopped early, and a batch is not', async () => {
  const options = {
    vary: { consumers: '1..2' },
    goals: ['dropped=0'],
    maxBacklog: 3000,
    replications: 2,
  };
  const flood = await size('producer-consumer', {
    ...options,
    params: { items: 2e9, service: 1e6 },
  });
  expect(flood.tried.map(({ verdict }) => verdict)).toEqual(['overloaded', 'overloaded']);
  expect(flood.warnings[0]).toContain('The queue "queue" holds');
  const batch = await size('producer-consumer', {
    ...options,
    params: { items: 10_000, interval: 0 },
  });
  expect(batch.found).toEqual({ consumers: 1 });
});

test('a run that fails is no miss, but an error', async () => {
  const broken = model(() => JSON.parse('{'));
  await expect(size(broken, { vary: n, goals: ['cost<1'] })).rejects.toMatchObject({
    kind: 'error',
  });
});

test('on M/M/c, runs too short for a p99 do not flatter a pool that just misses', async () => {
  // With 4 erlangs on 5 servers Erlang C is 128/231, and P(wait > t) is that times exp(-t / 40 ms).
  const p99 = 40 * Math.log(128 / 231 / 0.01);
  const answers = [];
  for (let seed = 0; seed < 20_000; seed += 1000) {
    const { found } = await size('producer-consumer', {
      ...{ seed, warmup: 1000, replications: 40, params: { items: 600, service: 40 } },
      ...{ vary: { consumers: [5, 8] }, goals: [`wait.p99<${0.99 * p99}`] },
    });
    answers.push(found?.consumers);
  }
  // The mean of the runs' own p99s is about 112 ms against the true 161, and would say 5 each time.
  expect(answers.filter((consumers) => consumers === 8).length).toBeGreaterThanOrEqual(19);
}, 60_000);

test('an answer that turns many items away says so, unless a goal limits that', async () => {
  const params = { items: 500, service: 30, capacity: 2, whenFull: 'drop' };
  const options = { params, vary: { consumers: '1..16' }, replications: 5 };
  const lossy = await size('producer-consumer', { ...options, goals: ['latency.p99<1s'] });
  expect(lossy.found).toEqual({ consumers: 1 });
  expect(lossy.warnings[0]).toMatch(/^consumers=1 loses 6\d% of the items as "dropped".*dropped=0/);
  const limited = await size('producer-consumer', { ...options, goals: ['dropped<100'] });
  expect(limited.warnings.join()).not.toContain('loses');
});

test('a pool that cannot keep up is no answer, though the runs end before it fills', async () => {
  const { found, warnings } = await size('producer-consumer', {
    ...{ params: { items: 200, interval: 1, service: 200 }, replications: 5 },
    ...{ vary: { consumers: '1..400' }, goals: ['wait.mean<100ms'] },
  });
  expect(found).toEqual({ consumers: 201 });
  expect(warnings).toContainEqual(expect.stringContaining('under 20 times the mean latency'));
});

test('a goal that no more consumers can meet is said to be so', async () => {
  const floor = model(({ n }) => ({ cost: Math.max(100 - n, 50) }));
  const { warnings } = await size(floor, { vary: n, goals: ['cost<10'] });
  expect(warnings).toEqual([expect.stringMatching(/^"cost" is the same from n=5\d to n=200/)]);
  expect((await size(rising, { vary: n, goals: ['cost<0'] })).warnings).toEqual([]);
});

test('the interval of a wait stops at 0, and that of a metric which may be negative does not', async () => {
  const rare = model((_, { seed }) => ({ wait: Number(seed === 0), gain: Number(seed === 0) }));
  const { tried } = await size(rare, { vary: n, goals: ['wait<9', 'gain<9'], replications: 5 });
  const [wait, gain] = tried[0].goals.map(({ estimate }) => estimate!.low);
  expect(wait).toBe(0);
  expect(gain).toBeLessThan(0);
});
