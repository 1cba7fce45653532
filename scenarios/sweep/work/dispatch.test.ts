import fc from 'fast-check';
import { planExperiment } from '../../experiments/experiment';
import { loadScenario } from '../../loading/load';
import { runBatch } from './batch';
import { dispatch, type Executor, type Timed } from './dispatch';
import { Ledger } from './ledger';
import { compare } from '../replicate';
import { rangeOf, type Batch, type Work } from './work';

const searchOf = (seed: number, runs: number): Work => ({
  search: { seed, runs, params: {}, settings: {} },
});

const passing = ({ from, to }: Batch, took = 1): Timed => ({
  entries: [{ strategy: 'mix', runs: to - from, steps: 0, coverage: {}, warnings: [] }],
  took,
});

function executorOf(capacity: number, run: (batch: Batch) => Promise<Timed>): Executor {
  return { capacity, batchTime: 10, run, close: async () => {} };
}

function fill(ledger: Ledger, executor: Executor, isTimeUp = () => false, stop?: AbortController) {
  const { signal } = stop ?? new AbortController();
  return dispatch(ledger, executor, { limits: {}, signal, isTimeUp, onProgress() {} });
}

/** Draws how long each batch takes, which decides the sizes of batches and the order of their ends. */
const delays = fc.infiniteStream(fc.nat(30));

async function after(turns: number): Promise<void> {
  for (let turn = 0; turn < turns; turn++) await null;
}

test('batches of any size that end in any order give the digits that one thread gives', async () => {
  const scenario = await loadScenario({ source: 'producer-consumer' });
  const request = { params: { items: 15 }, vary: { consumers: [1, 2, 3] }, replications: 12 };
  const expected = await compare(scenario, request);
  const work = { experiment: planExperiment(scenario, request) };
  const { entries } = (await runBatch(
    scenario,
    { work, from: 0, to: 36, limits: {} },
    { onProgress() {} },
  )) as Extract<Timed, { entries: unknown }>;
  const property = fc.asyncProperty(
    fc.integer({ min: 1, max: 8 }),
    delays,
    async (capacity, delay) => {
      const ledger = new Ledger(scenario.name, work);
      const executor = executorOf(capacity, async ({ from, to }) => {
        const took = delay.next().value;
        await after(took);
        return { entries: entries.slice(from, to), took };
      });
      await fill(ledger, executor);
      expect(JSON.stringify(ledger.results())).toBe(JSON.stringify(expected));
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 50 });
});

test('each run is handed out once, and the lowest failure wins whichever is found first', async () => {
  const failing = fc.uniqueArray(fc.nat(599), { maxLength: 5 });
  const inputs = [fc.integer({ min: -99, max: 99 }), fc.integer({ min: 1, max: 8 })] as const;
  const property = fc.asyncProperty(
    ...inputs,
    failing,
    delays,
    async (seed, capacity, bad, delay) => {
      const ledger = new Ledger('any', searchOf(seed, 600));
      let handedOut = 0;
      const executor = executorOf(capacity, async (batch) => {
        expect([batch.from, batch.to > batch.from]).toEqual([handedOut, true]);
        handedOut = batch.to;
        const took = delay.next().value;
        await after(took);
        const run = Math.min(...bad.filter((each) => each >= batch.from));
        return run < batch.to
          ? { failure: { run, name: 'Error', message: '' }, took }
          : passing(batch, took);
      });
      await fill(ledger, executor);
      if (bad.length > 0) expect(ledger.failure?.run).toBe(Math.min(...bad));
      else expect([ledger.failure, ledger.sums.runs]).toEqual([undefined, 600]);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 100 });
});

test('behind a batch that never ends only so many others pile up, and none of them counts', async () => {
  const ledger = new Ledger('any', searchOf(0, 1e12));
  const stop = new AbortController();
  let batches = 0;
  const executor = executorOf(2, (batch) =>
    ++batches === 2 ? new Promise(() => {}) : Promise.resolve(passing(batch, 10)),
  );
  // The timer cannot fire until the dispatch has stopped handing out batches.
  setTimeout(() => stop.abort());
  await fill(ledger, executor, undefined, stop);
  expect([batches, ledger.next]).toEqual([2 + 2 * 64, 1]);
});

test('one run is made even if time is up at the start', async () => {
  const ledger = new Ledger('any', searchOf(0, 100));
  await fill(
    ledger,
    executorOf(4, async (batch) => passing(batch)),
    () => true,
  );
  expect(ledger.sums.runs).toBe(1);
});

test('a broken executor is closed, and its error comes through', async () => {
  const close = jest.fn(async () => {});
  const executor = { ...executorOf(2, () => Promise.reject(new Error('gone'))), close };
  await expect(fill(new Ledger('any', searchOf(0, 9)), executor)).rejects.toThrow('gone');
  expect(close).toHaveBeenCalledTimes(1);
});

test('shards cover every run once, and differ in size by one at most', () => {
  const property = fc.property(fc.maxSafeNat(), fc.integer({ min: 1, max: 50 }), (runs, count) => {
    const ranges = Array.from({ length: count }, (_, at) =>
      rangeOf(searchOf(0, runs), { index: at + 1, count }),
    );
    expect([...ranges.map(({ from }) => from), runs]).toEqual([0, ...ranges.map(({ to }) => to)]);
    const sizes = ranges.map(({ from, to }) => to - from);
    expect(Math.max(...sizes) - Math.min(...sizes)).toBeLessThanOrEqual(1);
  });
  fc.assert(property, { seed: 1 });
});
