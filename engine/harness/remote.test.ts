import { EventLoop, explore, remote, RemoteError, simulate, type TraceEvent } from 'seedloop';
import { choicesOf, failureOf } from '../explore/fixtures/testing';
import { storyOf } from './fixtures/testing';

/** The different values that `body` gives under every schedule, sorted. */
async function everyOutcome(body: (loop: EventLoop) => Promise<unknown>) {
  const seen = new Set<string>();
  const { complete } = await explore(async (loop) => void seen.add(String(await body(loop))), {
    strategy: 'exhaustive',
  });
  expect(complete).toBe(true);
  return [...seen].sort();
}

test('a call arrives after 0 to latency ms, and so does its reply', async () => {
  const times = await everyOutcome(async (loop) => [
    await remote(loop, () => loop.now, { latency: 1 })(),
    loop.now,
  ]);
  expect(times).toEqual(['0,0', '0,1', '1,1', '1,2']);
});

test('calls overtake one another, even with no latency', async () => {
  const orders = await everyOutcome(async (loop) => {
    const items: number[] = [];
    const list = remote(loop, items, { latency: 0 });
    await Promise.all([list.push(1), list.push(2)]);
    return items;
  });
  expect(orders).toEqual(['1,2', '2,1']);
});

test('with failures, a call may be lost before it took effect or after, and looks the same', async () => {
  const ends = await everyOutcome(async (loop) => {
    const map = new Map();
    const end = await remote(loop, map, { latency: 0, failures: true })
      .set('a', 1)
      .then(
        () => 'ok',
        (error) => error instanceof RemoteError && error,
      );
    return [end, map.size];
  });
  expect(ends).toEqual(['RemoteError: Map.set failed,0', 'RemoteError: Map.set failed,1', 'ok,1']);
});

test('finds the stale reply that a plain async fake hides, and shrinks to no failure and one choice', async () => {
  const failure = await failureOf(
    explore(
      async (loop) => {
        const search = remote(loop, async (query: string) => query, {
          name: 'search',
          failures: true,
        });
        let shown;
        await Promise.all(
          ['a', 'ab'].map(async (query) => (shown = await search(query).catch(() => query))),
        );
        expect(shown).toBe('ab');
      },
      { seed: 0 },
    ),
  );
  const { picks, values } = choicesOf(failure);
  expect(picks.length + values.length).toBe(1);
  expect(storyOf(failure)).toEqual([
    expect.stringMatching(/^t=0 search\('a'\) ran at t=[01], gave 'a' at t=[01]$/),
    "t=0 search('ab') ran at t=0, gave 'ab' at t=0",
  ]);
});

test('a stand-in behaves as its target does, apart from waiting', async () => {
  class Counter {
    #count = 0;
    step = 1;
    get count() {
      return this.#count;
    }
    async add() {
      await new Promise((resolve) => setTimeout(resolve, 5));
      return (this.#count += this.step);
    }
    refuse() {
      throw new RangeError('no');
    }
  }
  await simulate(async (loop) => {
    const counter = await Promise.resolve(remote(loop, new Counter()));
    counter.step = 3;
    const reply = counter.add();
    expect([
      reply instanceof Promise,
      counter instanceof Counter,
      counter.add === counter.add,
    ]).toEqual([true, true, true]);
    expect([await reply, counter.count, `${counter}`]).toEqual([3, 3, '[object Object]']);
    await expect(counter.refuse()).rejects.toThrow(RangeError);

    const { double } = { ...remote(loop, Object.freeze({ double: (n: number) => 2 * n })) };
    await expect(double(4)).resolves.toBe(8);
    const spy = remote(
      loop,
      jest.fn((n: number) => n),
    );
    await spy.call(null, 7);
    expect(spy).toHaveBeenCalledWith(7);
  });
});

test('a generator takes the same steps on a synchronous loop as in simulate', async () => {
  function* body(loop: EventLoop) {
    const slow = remote(loop, function* double(n: number) {
      yield* loop.sleep(100);
      if (n < 0) throw new Error('negative');
      return 2 * n;
    });
    const [first, second] = [slow(1), slow(2)];
    const sum = (yield* first) + (yield* second);
    try {
      return yield* slow(-1);
    } catch {
      return [sum, loop.fingerprint];
    }
  }
  for (let seed = 0; seed < 10; seed++) {
    const { value } = await simulate(body, { seed });
    expect(value).toEqual([6, expect.any(String)]);
    expect(new EventLoop({ seed }).runUntilComplete(body)).toEqual(value);
  }
});

test('an error that nobody waits for fails the run', async () => {
  function* body(loop: EventLoop) {
    void remote(loop, () => JSON.parse('{'))();
    yield* loop.sleep(100);
  }
  expect(() => new EventLoop().runUntilComplete(body)).toThrow('JSON');
  expect((await failureOf(simulate(body))).message).toContain('JSON');
});

test('calls that are under way do not keep a run going, and never settle', async () => {
  const settled = jest.fn();
  await explore(
    async (loop) => {
      const ping = remote(loop, () => loop.sleep(500), { latency: 1 });
      setInterval(() => ping().then(settled, settled), 10);
      await loop.sleep(35);
    },
    { seed: 0, runs: 20 },
  );
  expect(settled).not.toHaveBeenCalled();
});

test('the trace has each call, with its arguments as they were, and its outcome', async () => {
  const events: TraceEvent[] = [];
  await simulate(
    async (loop) => {
      const items = [1];
      const reply = remote(
        loop,
        { sum: (_: string, all: number[]) => all.length },
        { name: 'math' },
      ).sum('a\n', items);
      items.push(2);
      await reply;
    },
    { trace: (event) => events.push(event) },
  );
  const name = "math.sum('a\\n', [ 1 ])";
  expect(events.flatMap(({ call }) => call ?? [])).toEqual([
    { taskId: 2, task: 'math.sum', name },
    { taskId: 2, task: 'math.sum', name, outcome: 'gave 2' },
  ]);
});

test('bad arguments are refused by name', () => {
  const loop = new EventLoop();
  expect(() => remote({} as never, {})).toThrow('Write remote(loop, target)');
  expect(() => remote(loop, Promise.resolve())).toThrow('not a promise');
  expect(() => remote(loop, {}, { latency: 0.5 })).toThrow('latency must be a whole number');
  expect(() => remote(loop, {}, { failures: 0.1 as never })).toThrow('true or false');
  expect(() => remote(loop, {}, { delay: 1 } as never)).toThrow('no option "delay"');
  expect(() => loop.runUntilComplete(() => remote(loop, async () => 1)())).toThrow(
    'inside simulate()',
  );
});

describe('code that retries until it succeeds', () => {
  const retries = (failures: boolean | number) => async (loop: EventLoop) => {
    const call = remote(loop, () => true, { failures, latency: 0 });
    let failed = 0;
    while (!(await call().catch(() => false))) failed++;
    return failed;
  };

  test('sees at most the number of failures given', async () => {
    expect(await everyOutcome(retries(2))).toEqual(['0', '1', '2']);
  });

  test('is told of that, if a run fails every call', async () => {
    const options = { seed: 0, runs: 20_000, maxSteps: 300, shrink: false };
    await expect(explore(retries(true), options)).rejects.toThrow(/Hint: .*`failures: 3`/);
  });
});

test('a stand-in that is kept from an earlier run says so', async () => {
  let kept: () => PromiseLike<number>;
  const body = async (loop: EventLoop) => await (kept ??= remote(loop, () => 1))();
  await simulate(body);
  await expect(simulate(body)).rejects.toThrow('a remote of an earlier run');
});
