import { join } from 'node:path';
import fc from 'fast-check';
import { scratchFiles } from '../input/fixtures/scratch';
import { runScenario, type RunOptions } from '../running/run';
import { loadWorkload } from '.';

const write = scratchFiles();
const SAMPLE = join(__dirname, 'fixtures', 'version-1.yaml');

interface Parts {
  producer?: object;
  queue?: object;
  stage?: object;
  log?: string;
  top?: object;
  queues?: object;
  stages?: object;
}

/** Runs a producer `p`, a queue `q` and a stage `s`, with whatever the test adds. */
async function run(
  { producer, queue, stage, log, top, queues, stages }: Parts,
  options?: RunOptions,
) {
  if (log !== undefined) write('log.csv', log);
  const workload = {
    version: 1,
    producers: { p: { to: 'q', ...(log && { arrivals: 'log.csv' }), ...producer } },
    queues: { q: { ...queue }, ...queues },
    stages: { s: { from: 'q', ...stage }, ...stages },
    ...top,
  };
  const { metrics, time } = await runScenario(write('w.json', JSON.stringify(workload)), options);
  return { ...metrics, time } as Record<string, number>;
}

const exponential = (mean: number) => ({ distribution: 'exponential', mean });
const FOUR = 'time,service\n0,10\n1,10\n2,10\n3,10';

describe('worked by hand', () => {
  test("a log's services replace those of the first stage only", async () => {
    const stages = { t: { from: 'r', service: 5 } };
    expect(
      await run({ log: FOUR, stage: { service: 99, to: 'r' }, queues: { r: null }, stages }),
    ).toMatchObject({
      time: 45,
      completed: 4,
      'q.wait.mean': 13.5,
      'latency.mean': 28.5,
      's.utilization': 40 / 45,
      'q.queueLength.max': 3,
    });
  });

  test('a full queue drops, or blocks with the delay counted in the latency', async () => {
    const dropping = await run({ log: FOUR, queue: { capacity: 1, whenFull: 'drop' } });
    expect(dropping).toMatchObject({ completed: 2, dropped: 2, 'q.dropped': 2, time: 20 });
    const blocking = await run({ log: FOUR, queue: { capacity: 1 } });
    expect(blocking).toMatchObject({ completed: 4, 'q.queueLength.max': 1, 'latency.mean': 23.5 });
  });

  test('a slow stage blocks the one before it', async () => {
    const stages = { t: { from: 'r', service: 100 } };
    const result = await run({
      log: FOUR,
      stage: { to: 'r' },
      queues: { r: { capacity: 1 } },
      stages,
    });
    expect(result.time).toBe(410);
    expect(result['s.blocked']).toBeCloseTo((80 + 90) / 410, 12);
  });

  test.each([
    ['fifo', (10 + 19) / 2],
    ['lifo', (10 + 17) / 2],
    ['priority', (10 + 19) / 2],
  ])('items expire from a %s queue', async (discipline, latency) => {
    expect(await run({ log: FOUR, queue: { discipline, maxWait: 12 } })).toMatchObject({
      completed: 2,
      expired: 2,
      'latency.mean': latency,
    });
  });

  test('an expiry makes room for a blocked producer', async () => {
    const result = await run({ log: FOUR, queue: { capacity: 1, maxWait: 4 } });
    expect(result).toMatchObject({ expired: 2, completed: 2, 'latency.mean': (10 + 17) / 2 });
  });

  test('the lower priority number goes first', async () => {
    const producers = {
      bulk: { interval: 1, items: 2, priority: 5, to: 'q' },
      urgent: { interval: 3, items: 1, to: 'q' },
    };
    const queue = { discipline: 'priority', maxWait: 15 };
    const result = await run({ top: { producers }, queue, stage: { service: 10 } });
    expect(result).toMatchObject({ expired: 1, 'latency.mean': (10 + 18) / 2 });
  });

  test.each([
    ['requeue', 16],
    ['hold', 16 + 800],
  ])('timeouts are retried with growing pauses: %s', async (mode, busy) => {
    const retry = { attempts: 4, backoff: 100, factor: 3, maxBackoff: 400, mode };
    const result = await run({ log: 'time\n0', stage: { service: 9, timeout: 4, retry } });
    expect(result).toMatchObject({ time: 816, failed: 1, 's.timeouts': 4, 's.retries': 3 });
    expect(result['s.utilization']).toBeCloseTo(busy / 816, 12);
  });

  test('failed items can go to another queue', async () => {
    const stage = { failureRate: '100%', onFailure: 'r' };
    const stages = { t: { from: 'r', service: 1 } };
    const result = await run({ log: FOUR, stage, queues: { r: null }, stages });
    expect(result).toMatchObject({ 's.errors': 4, 's.failed': 4, 't.served': 4, failed: 0 });
  });

  test('the duration stops producers but cuts no log short, and load speeds both up', async () => {
    const top = { duration: 2.25, load: 2 };
    expect((await run({ top, producer: { interval: 1 }, stage: { service: 0 } })).produced).toBe(4);
    expect(await run({ top, log: 'time,service\n0,1\n100,1' })).toMatchObject({
      produced: 2,
      time: 51,
    });
  });

  test('items from the warm-up are not counted', async () => {
    expect(await run({ log: FOUR }, { warmup: 1.5 })).toMatchObject({
      produced: 2,
      completed: 2,
      's.served': 2,
      'latency.mean': (28 + 37) / 2,
    });
  });
});

test('a long run is not held to the two million steps of an async scenario', async () => {
  const producer = { interval: 2, items: 700_000 };
  expect(await run({ producer, stage: { service: 1 } })).toMatchObject({ completed: 700_000 });
});

describe('runs that cannot end', () => {
  test('a stage that blocks on its own queue is a deadlock', async () => {
    const stage = { service: 10, to: { q: 99, done: 1 } };
    await expect(run({ log: FOUR, queue: { capacity: 1 }, stage })).rejects.toMatchObject({
      kind: 'deadlock',
    });
  });

  test('an item that fails for ever is reported', async () => {
    const stage = { service: 1, failureRate: 1, onFailure: 'q' };
    await expect(run({ log: 'time\n0', stage })).rejects.toThrow('going round for ever');
  });
});

describe('against theory', () => {
  const producer = { rate: '100/s', items: 40_000 };
  const expectNear = (value: number, truth: number, share: number) =>
    expect(Math.abs(value / truth - 1)).toBeLessThan(share);

  test('M/M/1/K loses the share that its closed form gives', async () => {
    const queue = { capacity: 2, whenFull: 'drop' };
    const { dropped, produced } = await run({
      producer,
      queue,
      stage: { service: exponential(10) },
    });
    expectNear(dropped / produced, 1 / 4, 0.05);
  });

  test('a queue with feedback is a Jackson network', async () => {
    const stage = { service: exponential(3), to: { q: '40%', done: '60%' } };
    const result = await run({ producer, stage });
    expectNear(result['s.utilization'], 0.5, 0.03);
    expectNear(result['latency.mean'], 10, 0.06);
  });

  test('three attempts at 50% leave an eighth failed', async () => {
    const result = await run({
      producer,
      stage: { service: 1, failureRate: 0.5, retry: { attempts: 3 } },
    });
    expectNear(result.failed / result.produced, 1 / 8, 0.05);
  });

  test.each<[string, object, number]>([
    ['constant', { value: '1s' }, 1000],
    ['uniform', { min: 10, max: 30 }, 20],
    ['normal', { mean: 20, sd: 3 }, 20],
    ['lognormal', { mean: 20, sd: 10 }, 20],
    ['triangular', { min: 0, mode: 10, max: 50 }, 20],
    ['gamma', { mean: 20, shape: 4 }, 20],
    ['erlang', { mean: 20, stages: 4 }, 20],
    ['weibull', { scale: 20, shape: 2 }, 10 * Math.sqrt(Math.PI)],
    ['pareto', { scale: 15, shape: 4 }, 20],
    ['empirical', { values: [10, '30ms'] }, 20],
  ])('%s has its mean', async (distribution, keys, mean) => {
    const stage = { service: { distribution, ...keys } };
    const result = await run({ producer: { interval: '1min', items: 3000 }, stage });
    expectNear(result['latency.mean'], mean, 0.04);
  });
});

test.each([
  [5, []],
  [15, [expect.stringContaining('"p" was falling further behind')]],
])('a backlog behind a blocking queue is reported: service %d', async (mean, warnings) => {
  const file = write(
    'backlog.yaml',
    `{ version: 1, duration: 1min, producers: { p: { rate: 100, to: q } },
       queues: { q: { capacity: 2 } }, stages: { s: { from: q, service: ${mean} } } }`,
  );
  expect((await runScenario(file)).warnings).toEqual(warnings);
});

test('settings are compared on the same arrivals and services', async () => {
  const parts = {
    top: { duration: '10s' },
    producer: { rate: 100 },
    stage: { service: exponential(8) },
  };
  const work = async (consumers: number) => {
    const result = await run(parts, { params: { 's.consumers': consumers } });
    return [result.produced, (result['s.utilization'] * consumers * result.time).toFixed(3)];
  };
  expect(await work(1)).toEqual(await work(5));
});

test('every item is accounted for, whatever the seed and the settings', async () => {
  const scenario = await loadWorkload(SAMPLE);
  const params = fc.record({
    duration: fc.constant(5000),
    load: fc.integer({ min: 1, max: 8 }),
    'front.capacity': fc.nat(5),
    'front.whenFull': fc.constantFrom('block', 'drop'),
    'front.discipline': fc.constantFrom('fifo', 'lifo', 'priority'),
    'front.maxWait': fc.constantFrom(0, 100, 300),
    'back.maxWait': fc.constantFrom(0, 900),
    'first.retry.mode': fc.constantFrom('requeue', 'hold'),
  });
  await fc.assert(
    fc.asyncProperty(fc.nat(), params, async (seed, params) => {
      const { metrics: m } = await runScenario(scenario, { seed, params });
      expect(m.completed + m.dropped + m.expired + m.failed).toBe(m.produced);
      expect(m['front.expired'] + m['back.expired']).toBe(m.expired);
      expect(m['empirical.served']).toBe(m['first.failed']);
      expect(m['front.queueLength.max']).toBeLessThanOrEqual(params['front.capacity'] || Infinity);
    }),
    { numRuns: 40 },
  );
});

test('the stored sample of version 1 keeps its meaning', async () => {
  const { metrics, time } = await runScenario(SAMPLE, { seed: 1 });
  expect(metrics).toMatchObject({
    produced: 631,
    completed: 501,
    dropped: 64,
    expired: 52,
    failed: 14,
  });
  expect(time).toBeCloseTo(60557.63725, 5);
});
