import { scratchFiles } from '../../input/fixtures/scratch';
import { runScenario, type RunOptions } from '../../running/run';

const write = scratchFiles();
const warning = (text: string) => expect.stringContaining(text);

/** Runs a producer `p`, a queue `q` and a stage `s`, each with these keys. */
function run(top: string, producer: string, queue: string, stage: string, options?: RunOptions) {
  const text = `version: 1\n${top}\nproducers: { p: { to: q, ${producer} } }
queues: { q: { ${queue} } }\nstages: { s: { from: q, ${stage} } }`;
  return runScenario(write('w.yaml', text), options);
}

const steps = (...pairs: number[][]) =>
  `rate: [${pairs.map(([from, rate]) => `{ from: ${from}s, rate: ${rate} }`)}]`;

describe('a run with an idle tail', () => {
  const stage = 'service: 90ms, failureRate: 1%, retry: { attempts: 3, backoff: 5min }';
  const idleTail = (warmup = 0) => run('duration: 1min', 'interval: 100ms', '', stage, { warmup });

  test.each([0, 30_000])('also has the figures of its traffic: warm-up %d', async (warmup) => {
    const { metrics, warnings } = await idleTail(warmup);
    expect(metrics['s.utilization']).toBeLessThan(0.16);
    expect(metrics['s.utilization.active']).toBeCloseTo(0.9, 2);
    expect(metrics['throughput.active'] * 100).toBeCloseTo(0.99, 1);
    expect(warnings).toEqual([]);
  });

  test('refuses a warm-up that ends in the tail', () =>
    expect(idleTail(120_000)).rejects.toThrow('The traffic ended at t=59900, before its warm-up'));
});

test('the time before the first arrival is not active either', async () => {
  const { metrics } = await run('duration: 100s', steps([0, 0], [90, 100]), '', 'service: 5');
  expect(metrics['s.utilization.active']).toBeCloseTo(0.5, 1);
});

test('where nothing completes there is no latency', async () => {
  const result = await run('duration: 10s', 'rate: 1', '', 'service: 300, timeout: 250');
  expect(Object.keys(result.metrics).filter((name) => name.startsWith('latency'))).toEqual([]);
  expect(result.warnings).toEqual([warning('"latency" has no value')]);
});

test('dropping from an unbounded queue is warned of', async () => {
  const { warnings } = await run('duration: 10s', 'rate: 50', 'whenFull: drop', 'service: 1');
  expect(warnings).toEqual([warning('capacity: none')]);
});

describe.each(['', 'capacity: 5'])('in a queue { %s } that is served at 100/s', (queue) => {
  const grows = async (top: string, producer: string, stage = '') => {
    const { warnings } = await run(top, producer, queue, `service: 10, ${stage}`);
    return warnings.some((text) => text.includes('growing'));
  };

  test.each([
    ['a batch', '', 'interval: 1, items: 500'],
    ['a random batch within a longer run', 'duration: 1min', 'rate: 500, items: 500'],
    ['a lone peak', 'duration: 20s', steps([0, 20], [2, 200], [6, 0])],
    ['a late peak that is draining', 'duration: 8s', steps([0, 20], [2, 300], [6, 20])],
    ['a peak in each cycle', 'duration: 10s', `period: 5s, ${steps([0, 160], [2.5, 0])}`],
    ['a peak at the end of each', 'duration: 10s', `period: 5s, ${steps([0, 0], [2.5, 160])}`],
    ['steady traffic', 'duration: 10s', 'rate: 80'],
  ])('%s is not still growing', async (_, top, producer) => {
    expect(await grows(top, producer)).toBe(false);
  });

  test.each([
    ['steady overload', 'duration: 10s', 'rate: 130'],
    ['overload for so many items', '', 'rate: 130, items: 1000'],
    ['overload at a fixed interval', 'duration: 10s', 'interval: 7'],
    ['a peak that the duration cuts short', 'duration: 5s', steps([0, 20], [2, 200], [6, 0])],
    ['a cycle that never clears', 'duration: 12s', `period: 3s, ${steps([0, 250], [1.5, 0])}`],
  ])('%s is', async (_, top, producer) => {
    expect(await grows(top, producer)).toBe(true);
  });

  test('late retries do not hide an overload', async () => {
    const stage = 'failureRate: 20%, retry: { attempts: 5, backoff: 1s }';
    expect(await grows('duration: 10s', 'rate: 120', stage)).toBe(true);
  });
});

test.each(['capacity: 5, whenFull: drop', 'maxWait: 100'])(
  'a queue { %s } that a cycle keeps full is not still growing',
  async (queue) => {
    const producer = `period: 3s, ${steps([0, 400], [1.5, 300])}`;
    expect((await run('duration: 12s', producer, queue, 'service: 10')).warnings).toEqual([]);
  },
);

describe('shares', () => {
  const route = (to: string, options?: RunOptions) =>
    runScenario(
      write(
        'route.yaml',
        `{ version: 1, producers: { p: { interval: 10, items: 100, to: { ${to} } } },
           queues: { a: {}, b: {} }, stages: { s: { from: a, service: 1 }, t: { from: b, service: 1 } } }`,
      ),
      options,
    );

  test.each(['a: 100%, b: 100%', 'a: 100 %, b: 1', 'a: 200%, b: 100%', 'a: 100%, b: 50%'])(
    'of { %s } are refused, with the way to send a copy to each',
    (to) => expect(route(to)).rejects.toThrow(/add up to \d+%.*\{ all: \[a, b\] \}/),
  );

  test.each(['a: 1, b: 1', 'a: 100, b: 100', 'a: 100%, b: 0%'])('of { %s } run', async (to) => {
    expect((await route(to)).metrics.completed).toBe(100);
  });

  test('that are set to 100% each are warned of', async () => {
    const { warnings } = await route('a: 50%, b: 50%', { params: { 'p.to.a': 1, 'p.to.b': 1 } });
    expect(warnings).toEqual([warning('add up to 200%')]);
  });
});
