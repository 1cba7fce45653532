import fc from 'fast-check';
import { parseVariations } from '../../experiments/assignments';
import { runScenario } from '../../running/run';
import { exponential, workloads, type Parts } from '../fixtures/run';
import { loadWorkload } from '..';

const { file, run } = workloads();
const base = ({ producer, stage, ...rest }: Parts): Parts => ({
  producer: { interval: 10, items: 3, ...producer },
  stage: { service: 1, ...stage },
  ...rest,
});
const shifts = [
  { from: 0, count: 1 },
  { from: 50, count: 2 },
];
const scale = { max: 4, backlog: 1 };
const none = { capacity: 'none' };

test.each<[Parts, string]>([
  [{ producer: { users: 2 } }, 'producers.p: a producer needs exactly one'],
  [{ producer: { think: 5 } }, 'producers.p.think: only users think'],
  [
    { producer: { retry: { attempts: 2, mode: 'hold' } } },
    'producers.p.retry.mode: "mode" is not a known',
  ],
  [{ producer: { to: { all: ['q', 'q'] } } }, 'producers.p.to.all[1]: "q" is listed twice'],
  [{ producer: { to: { rotate: ['q', 'w'] } } }, 'producers.p.to.rotate[1]: there is no queue "w"'],
  [
    { producer: { to: { shortes: ['q'] } } },
    'producers.p.to.shortes: "shortes" is not a known key. Did you mean "shortest"?',
  ],
  [
    { producer: { to: { rotate: ['q'], then: 'q' } } },
    'producers.p.to.then: "then" is not a known key',
  ],
  [
    { producer: { to: { all: ['q'], then: { all: ['q'] } } } },
    'producers.p.to.then: this cannot make copies',
  ],
  [{ stage: { to: { all: ['q'] } } }, 'stages.s.to.all: a copy can come back'],
  [{ stage: { to: { shortest: ['q', 'done'] } } }, 'stages.s.to.shortest[1]: only queues'],
  [{ queue: { skew: 1 } }, 'queues.q.skew: a skew needs partitions'],
  [{ queue: { partitions: 2, discipline: 'lifo' } }, 'queues.q.discipline: each partition keeps'],
  [{ queue: { ...none, partitions: 2 } }, 'queues.q.partitions: with "capacity: none"'],
  [{ queue: { ...none, maxWait: 2 } }, 'queues.q.maxWait: with "capacity: none"'],
  [{ queue: none, stage: { batch: { size: 2 } } }, 'stages.s.batch: "q" has no room'],
  [
    { queue: none, stage: { autoscale: scale } },
    'stages.s.autoscale.backlog: "q" has no waiting room',
  ],
  [
    { queue: { maxWait: 5 }, stage: { batch: { size: 2, linger: 5 } } },
    'stages.s.batch.linger: items would expire',
  ],
  [{ top: { pools: { db: 1 } }, stage: { uses: ['bd'] } }, 'stages.s.uses: there is no pool "bd"'],
  [
    { top: { pools: { db: 1 } }, stage: { uses: ['db', 'db'] } },
    'stages.s.uses: "db" is listed twice',
  ],
  [{ stage: { rateLimit: 0 } }, 'stages.s.rateLimit: "0" is not a rate above 0'],
  [{ stage: { period: 100 } }, 'stages.s.period: a period needs shifts'],
  [
    { stage: { consumers: [...shifts].reverse() } },
    'stages.s.consumers[1].from: this is not later',
  ],
  [{ stage: { consumers: [{ from: 0, count: 0 }] } }, 'stages.s.consumers: no shift has any'],
  [{ stage: { consumers: shifts, autoscale: scale } }, 'stages.s.autoscale: a stage has either'],
  [{ stage: { autoscale: { max: 4 } } }, 'stages.s.autoscale: this needs exactly one target'],
  [
    { stage: { autoscale: { max: 4, utilization: 70 } } },
    'stages.s.autoscale.utilization: "70" is not a share',
  ],
  [{ stage: { autoscale: { ...scale, min: 5 } } }, 'stages.s.autoscale.max: this is less than min'],
  [
    { stage: { consumers: 5, autoscale: scale } },
    'stages.s.consumers: the stage would start with more',
  ],
  [{ stage: { service: { p50: 40 } } }, 'stages.s.service: give exactly two percentiles'],
  [{ stage: { service: { p50: 40, p99: 30 } } }, 'stages.s.service.p99: this is less than p50'],
])('%j is refused with its line', async (parts, message) => {
  const error = await loadWorkload(file(base(parts))).catch((error) => error);
  expect(error.message.replace(/.*?, line \d+: /, 'LINE ')).toContain(`LINE ${message}`);
});

test('queues may still be called all, shortest and rotate', async () => {
  const parts = base({
    producer: { to: { all: 1, q: 0 } },
    queues: { all: null },
    stages: { t: { from: 'all', service: 1 } },
  });
  expect(await run(parts)).toMatchObject({ 't.served': 3, 's.served': 0 });
});

test('every number of every key is a setting of its kind', async () => {
  const scenario = await loadWorkload(
    file({
      top: { duration: 100, pools: { db: 2, load: 1 } },
      producer: {
        users: 2,
        think: { p50: 4, p99: 9 },
        timeout: 50,
        to: { all: ['q'], then: { r: 1, done: 1 } },
      },
      queue: { partitions: 2, skew: 1 },
      stage: {
        service: 1,
        uses: ['db', 'load'],
        rateLimit: 500,
        batch: { size: 2 },
        autoscale: scale,
      },
      queues: { r: none },
      stages: {
        t: { from: 'r', service: 1, consumers: shifts, period: 80, rateLimit: { rate: 5 } },
      },
    }),
  );
  const settings = {
    integer:
      'db pools.load p.users q.partitions s.batch.size s.autoscale.min s.autoscale.max t.consumers.1.count t.rateLimit.burst r.capacity',
    duration:
      'p.think.p99 p.timeout s.batch.linger s.batch.perItem s.autoscale.every t.consumers.1.from t.period',
    number: 'q.skew s.autoscale.backlog p.to.then.r',
    rate: 's.rateLimit t.rateLimit.rate',
  };
  for (const [type, names] of Object.entries(settings)) {
    for (const name of names.split(' '))
      expect([name, scenario.params[name]?.type]).toEqual([name, type]);
  }
  expect(parseVariations(scenario.params, [['r.capacity', 'None,1..2']])).toEqual({
    'r.capacity': ['none', 1, 2],
  });
  const produced = async (params) => (await runScenario(scenario, { params })).metrics.produced;
  expect(await produced({ 'p.users': 6, 'r.capacity': 3 })).toBeGreaterThan(await produced({}));
  await expect(produced({ 'q.capacity': 'none' })).rejects.toThrow('as set: queues.q.partitions');
});

test('whatever keys are combined, each item has exactly one fate', async () => {
  const small = (min, max) => fc.integer({ min, max });
  const some = (keys) => fc.record(keys, { requiredKeys: [] });
  const merged = (...parts) => fc.tuple(...parts).map((each) => Object.assign({}, ...each));
  const delay = fc.constantFrom(1, 5, exponential(4), { p50: 2, p90: 8 });
  const routeTo = (a, b, end) =>
    fc.constantFrom(
      a,
      { [a]: 1, [b]: 2 },
      { shortest: [a, b] },
      { rotate: [a, b] },
      { all: [a, b], then: end },
    );
  const retry = { attempts: small(1, 3), backoff: small(0, 5) };
  const producer = merged(
    fc.oneof(
      fc.constant({ rate: 300 }),
      fc.constant({ interval: 5 }),
      fc.record({ users: small(1, 5), think: delay }),
    ),
    fc.record({ to: routeTo('a', 'b', 'c') }),
    some({ timeout: small(0, 30), retry: fc.record(retry), count: small(1, 2) }),
  );
  const queue = merged(
    some({ whenFull: fc.constant('drop') }),
    fc.oneof(
      fc.constant(none),
      some({ capacity: small(0, 4), maxWait: small(6, 20), discipline: fc.constant('lifo') }),
      merged(
        fc.record({ partitions: small(1, 3) }),
        some({ skew: small(0, 2), capacity: small(0, 4), maxWait: small(6, 20) }),
      ),
    ),
  );
  const scaler = (target) =>
    fc.record({
      min: small(0, 1),
      max: small(2, 4),
      every: small(5, 20),
      startup: small(0, 9),
      ...target,
    });
  const stage = merged(
    fc.record({ service: delay }),
    fc.oneof(
      some({ consumers: small(1, 3) }),
      fc.record({
        period: fc.constant(40),
        consumers: fc
          .tuple(small(0, 2), small(1, 2))
          .map((counts) => counts.map((count, i) => ({ from: 20 * i, count }))),
      }),
      fc.record({
        autoscale: fc.oneof(
          scaler({ backlog: small(1, 3) }),
          scaler({ utilization: fc.constant(0.6) }),
        ),
      }),
    ),
    some({
      batch: fc.record({ size: small(1, 4), linger: small(0, 5), perItem: small(0, 1) }),
      uses: fc.constantFrom(['x'], ['x', 'y'], ['y', 'x']),
      rateLimit: fc.record({ rate: small(100, 400), burst: small(1, 3) }),
      failureRate: fc.constant(0.3),
      timeout: small(3, 6),
      retry: fc.record({ ...retry, mode: fc.constantFrom('hold', 'requeue') }),
    }),
  );
  /** Leaves out what a queue with no room cannot have. */
  const serving = (from, queues, { batch, autoscale, ...rest }, more = {}) => ({
    ...(queues[from].capacity === 'none' ? rest : { ...rest, batch, autoscale }),
    from,
    ...more,
  });

  const property = fc.asyncProperty(
    fc.nat(),
    fc.tuple(producer, producer),
    fc.record({ q: queue, a: queue, b: queue, c: queue, d: queue }),
    fc.array(stage, { minLength: 6, maxLength: 6 }),
    routeTo('c', 'd', 'done'),
    async (seed, [p, other], queues, stages, to) => {
      const parts = {
        top: { duration: 150, pools: { x: 2, y: 1 } },
        producers: { p, other, feed: { interval: 20, to: 'q' } },
        queues,
        stages: {
          s: serving('q', queues, stages[0], { to: { a: 1, b: 1, c: 1, d: 1 } }),
          sa: serving('a', queues, stages[1], { to, onFailure: 'd' }),
          sa2: serving('a', queues, stages[2]),
          sb: serving('b', queues, stages[3]),
          sc: serving('c', queues, stages[4]),
          sd: serving('d', queues, stages[5]),
        },
      };
      const fates: string[][] = [];
      const forks: string[][] = [];
      const trail = (list) => {
        const own: string[] = [];
        list.push(own);
        return {
          offered() {},
          started() {},
          ended() {},
          abandoned() {},
          fork: () => trail(forks),
          closed: (fate) => own.push(fate),
        };
      };
      const recording = () => ({ arrived: () => trail(fates), staffed() {} });
      const result = await run(parts, { seed, recording });
      expect([...fates, ...forks].filter((own) => own.length !== 1)).toEqual([]);
      expect(fates).toHaveLength(result.produced);
      for (const fate of ['completed', 'dropped', 'expired', 'failed', 'timedOut']) {
        expect(fates.filter(([own]) => own === fate)).toHaveLength(result[fate] ?? 0);
      }
      for (const [name, { capacity }] of Object.entries(queues)) {
        if (capacity === 'none') expect(result[`${name}.queueLength.max`]).toBe(0);
      }
    },
  );
  await fc.assert(property, {
    seed: Number(process.env.SEEDLOOP_PROPERTY_SEED ?? 1),
    numRuns: 50 * Number(process.env.SEEDLOOP_PROPERTY_FACTOR ?? 1),
  });
});
