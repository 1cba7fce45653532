import * as seedloop from 'seedloop';
import { explore, pct, type EventLoop, type ExploreOptions } from 'seedloop';
import { bugs, failureOf } from '../fixtures/testing';

describe.each(Object.entries(bugs.programs))('%s', (_, program) => {
  test.each([true, false])(
    'fails within 100 executions on average (labels: %s)',
    async (labels) => {
      expect(
        await bugs.meanRunsToFailure(seedloop, program(seedloop, { labels }), {}),
      ).toBeLessThan(100);
    },
  );

  test('never fails once it is mended', async () => {
    expect((await explore(program(seedloop, { fixed: true }), { seed: 0, runs: 100 })).runs).toBe(
      100,
    );
  });
});

describe('one step of a short task at one point of a long one', () => {
  const [tasks, steps, runs] = [3, 42, 3000];

  /** Checks the failures against `share` of PCT's bound, less three standard deviations. */
  async function expectShare(share: number, point: number, strategy?: ExploreOptions['strategy']) {
    let found = 0;
    const body = bugs.needle(steps - 2, point)(seedloop);
    await explore(body, { strategy, seed: 0, runs, errorHandler: () => void found++ });
    const promised = (runs * share) / (tasks * steps);
    expect(found).toBeGreaterThan(promised - 3 * Math.sqrt(promised));
    return found;
  }

  test.each([2, 20, 38])('is found at step %d as often as PCT promises', async (point) => {
    await expectShare(1, point, pct({ depth: 2, steps }));
  });

  test('is found by the default mix as often as its share of depth-2 runs promises', async () => {
    let found = 0;
    for (const point of [20, 30, 38]) found += await expectShare(0.4 * 0.75, point);
    expect(found).toBeGreaterThan((3 * runs * 0.4 * 0.75) / (tasks * steps));
  });
});

test.each(['uniform', 'pct', 'pos', 'hold-back', 'exhaustive'] as const)(
  '%s reaches every order of three tasks',
  async (strategy) => {
    const orders = new Set<string>();
    function* body(loop: EventLoop) {
      let order = '';
      for (const name of 'abc') loop.addTask(() => (order += name));
      yield* loop.sleep(1);
      orders.add(order);
    }
    await explore(body, { strategy, seed: 0, runs: 200 });
    expect(orders.size).toBe(6);
  },
);

test('partial-order sampling keeps a step waiting while unrelated ones run', async () => {
  // Uniform choice puts one step after ten others once in 1,024 runs; POS, once in 11.
  const timesLast = async (strategy: 'pos' | 'uniform') => {
    const body = (loop: EventLoop) => {
      let steps = 0;
      loop.addTask(function* () {
        while (++steps < 10) yield* loop.checkpoint('other');
      });
      loop.addTask(() => loop.cover('last', steps === 10));
    };
    return (await explore(body, { strategy, seed: 0, runs: 1100 })).coverage.last;
  };
  expect(Math.abs((await timesLast('pos')) - 100)).toBeLessThan(30);
  expect(await timesLast('uniform')).toBeLessThan(8);
});

describe('an exhaustive search', () => {
  const choices = (loop: EventLoop) => loop.cover(`${loop.choose(2)}${loop.choose(3)}`);

  test('tries every value of choose once, and says that it is complete', async () => {
    const { runs, complete, coverage } = await explore(choices, { strategy: 'exhaustive' });
    expect({ runs, complete }).toEqual({ runs: 6, complete: true });
    expect(coverage).toEqual({ '00': 1, '01': 1, '02': 1, 10: 1, 11: 1, 12: 1 });
  });

  test('says that it is not complete if `runs` cuts it short', async () => {
    expect(await explore(choices, { strategy: 'exhaustive', runs: 5 })).toMatchObject({
      runs: 5,
      complete: false,
    });
  });

  test('reports a program whose options change between runs', async () => {
    let count = 2;
    const failure = await failureOf(
      explore((loop) => loop.choose(count++), { strategy: 'exhaustive' }),
    );
    expect(failure.kind).toBe('nondeterminism');
  });
});
