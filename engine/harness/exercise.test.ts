import { AsyncLocalStorage } from 'node:async_hooks';
import {
  EventLoop,
  exercise,
  explore,
  Lock,
  remote,
  replay,
  simulate,
  type ExerciseCall,
} from 'seedloop';
import { failureOf } from '../explore/fixtures/testing';
import { registerTest, staleCache, storyOf } from './fixtures/testing';

const delay = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));
const callsIn = (failure: Error) =>
  storyOf(failure).flatMap((row) => /^t=\d+ (\w+ #\d+)/.exec(row)?.[1] ?? []);

describe('the calls', () => {
  test('are one to `calls`, of any operation, 0 to `gap` ms apart, and overlap', async () => {
    const seen = new Set<string>();
    await explore(
      async (loop) => {
        const operations = { a: () => delay(5), b: ({ id }: ExerciseCall) => id };
        const history = await exercise(loop, operations, { calls: 2, gap: 1 });
        seen.add(
          history
            .map(({ name, id, start, end, value }) =>
              `${name}${id} ${start}-${end} ${value ?? ''}`.trim(),
            )
            .join(),
        );
      },
      { strategy: 'exhaustive' },
    );
    const firsts = ['a1 0-5', 'b1 0-0 1'];
    const seconds = ['a2 0-5', 'a2 1-6', 'b2 0-0 2', 'b2 1-1 2'];
    const pairs = firsts.flatMap((first) => seconds.map((second) => `${first},${second}`));
    expect([...seen].sort()).toEqual([...firsts, ...pairs].sort());
  });

  test('begin in the order of their ids, in the async context of the caller', async () => {
    const context = new AsyncLocalStorage<string>();
    await explore(
      async (loop) => {
        const begun: string[] = [];
        const note = async ({ id }: ExerciseCall) => void begun.push(`${context.getStore()}${id}`);
        const history = await context.run('x', () => exercise(loop, { note }, { gap: 0 }));
        expect(begun).toEqual(history.map((_, i) => `x${i + 1}`));
      },
      { seed: 0, runs: 50 },
    );
    context.disable();
  });

  test('can come with no promise callback between them', async () => {
    const body = (loop: EventLoop) => {
      let count = 0;
      const add = async () => (count = (await Promise.resolve(count)) + 1);
      const apply = (n: number) => ({ state: n + 1, value: n + 1 });
      return exercise(loop, { add }, { model: { initial: 0, apply } });
    };
    expect(storyOf(await failureOf(explore(body, { seed: 0 })))).toEqual([
      't=0 add #1 gave 1 at t=0, after add #2 began',
      't=0 add #2 gave 1 at t=0 <- no order explains this',
    ]);
  });

  test('of generators interleave at every operation, and a synchronous loop tells their story', async () => {
    function* body(loop: EventLoop) {
      const [a, b] = [new Lock(loop, { name: 'a' }), new Lock(loop, { name: 'b' })];
      function* both(first: Lock, second: Lock) {
        yield* first.acquire();
        yield* second.acquire();
        second.release();
        first.release();
      }
      yield* exercise(loop, { forward: () => both(a, b), backward: () => both(b, a) }, { gap: 0 });
    }
    const failure = await failureOf(explore(body, { seed: 0 }));
    expect([failure.kind, callsIn(failure).length]).toEqual(['deadlock', 2]);
    const soak = () => {
      for (let seed = 0; seed < 100; seed++) new EventLoop({ seed }).runUntilComplete(body);
    };
    expect(soak).toThrow(/forward #\d +never settles +<- stuck/);
  });

  test('end quietly when the loop is closed', () => {
    const loop = new EventLoop();
    void exercise(loop, { nap: () => loop.sleep(1000) });
    loop.run({ until: 500 });
    expect(() => loop.close()).not.toThrow();
  });
});

describe('a run fails', () => {
  test('by the name and input of a call that never settles', async () => {
    const body = (loop: EventLoop) => {
      let closed = false;
      const send = (call: ExerciseCall) => (
        (call.input = { to: 'x' }),
        closed ? new Promise(() => {}) : delay(1)
      );
      return exercise(loop, { send, close: () => void (closed = true) });
    };
    const failure = await failureOf(explore(body, { seed: 0 }));
    expect(failure.kind).toBe('deadlock');
    expect(storyOf(failure)).toEqual([
      't=0 close #1 gave undefined at t=0',
      "t=0 send #2 ({ to: 'x' }) never settles <- stuck",
    ]);
  });

  test('by that name too if a heartbeat keeps the run going', async () => {
    const body = (loop: EventLoop) => {
      setInterval(() => {}, 100);
      return exercise(loop, { hang: () => new Promise(() => {}) });
    };
    const failure = await failureOf(explore(body, { seed: 0, maxTime: 1000 }));
    expect(storyOf(failure)).toEqual(['t=0 hang #1 has not settled <- stuck']);
  });

  test('by the name of a call whose rejection is not expected, with that error as its cause', async () => {
    const boom = new RangeError('boom');
    const operations = {
      soft: () => Promise.reject(new TypeError()),
      hard: () => Promise.reject(boom),
    };
    const expected = (error: Error) => error instanceof TypeError;
    const failure = await failureOf(
      explore((loop) => exercise(loop, operations, { expected }), { seed: 0 }),
    );
    expect(failure.cause).toBe(boom);
    expect(failure.message).toMatch(/^Error in hard #1 at t=0/);
    expect(storyOf(failure)).toEqual(['t=0 hard #1 threw RangeError: boom at t=0 <- not expected']);
  });

  test('even if nobody waits for the history, and nobody is given one that has failed', async () => {
    const model = { initial: 0, apply: () => ({ state: 0, value: 1 }) };
    const given = jest.fn();
    await failureOf(simulate((loop) => void exercise(loop, { read: () => 0 }, { model })));
    await failureOf(simulate((loop) => exercise(loop, { read: () => 0 }, { model }).then(given)));
    expect(given).not.toHaveBeenCalled();
  });

  test('if `expected` is async, and so could never say no', async () => {
    const body = (loop: EventLoop) =>
      exercise(loop, { a: () => Promise.reject(new Error()) }, { expected: async () => false });
    expect((await failureOf(simulate(body))).message).toContain('`expected` must not be async');
  });
});

describe('a model', () => {
  test('passes a store with nothing in front of it, whichever calls are lost', async () => {
    const { distinct } = await explore(
      registerTest((store) => store, {}, true),
      { seed: 0, runs: 200 },
    );
    expect(distinct).toBeGreaterThan(150);
  });

  test.each([0, 1000, 5000, 8000])(
    'reports a bug of three calls, found among up to twelve, with three (seed %d)',
    async (seed) => {
      const body = registerTest(staleCache, { calls: 12 }, true);
      const failure = await failureOf(explore(body, { seed }));
      expect(failure.message).toMatch(
        /^Not linearizable at t=\d on run \d+ \(seed \d+\), shrunk from \d+ calls to 3\n/,
      );
      expect(callsIn(failure)).toHaveLength(3);
      expect(storyOf(failure).at(-1)).toMatch(
        /get #3 gave undefined .* <- no order explains this$/,
      );
      expect(failure.message).toMatch(
        /store\.set\('a', \d\) +ran at[^]*it could have given \d[^]*Last steps/,
      );
      expect(failure.message).not.toContain('RemoteError');
      expect(storyOf(await failureOf(replay(body, failure.token)))).toEqual(storyOf(failure));
    },
  );

  test('compares values deeply, as they were when given, from whichever sandbox', async () => {
    await explore(
      (loop) => {
        const items: number[] = [];
        const push = remote(loop, (id: number) => void items.push(id));
        const operations = {
          push: ({ id }: ExerciseCall) => push(id),
          live: () => items,
          copy: () => structuredClone(items),
        };
        return exercise(loop, operations, {
          model: {
            initial: [],
            apply: (state, { name, id }) =>
              name === 'push' ? { state: [...state, id] } : { state, value: state },
          },
        });
      },
      { seed: 0, runs: 50 },
    );
  });

  test('says so when it gives up', async () => {
    const warn = jest.spyOn(console, 'warn').mockImplementation(() => {});
    const apply = (state: string, { id }: ExerciseCall) =>
      state.length < 8 ? { state: state + id.toString(36) } : null;
    const body = (loop: EventLoop) =>
      exercise(loop, { nap: () => delay(9) }, { calls: 12, gap: 0, model: { initial: '', apply } });
    await simulate(body, { schedule: { seed: 0, turns: [], choices: [11] } });
    expect(warn.mock.calls).toEqual([[expect.stringContaining('not known to be linearizable')]]);
    warn.mockRestore();
  });
});

test('shrinking drops calls that are there only to pass the time', async () => {
  const body = (loop: EventLoop) => {
    let opened: number | undefined;
    return exercise(
      loop,
      {
        filler: () => {},
        open: () => void (opened ??= loop.now),
        use: () => expect(loop.now - (opened ?? loop.now)).toBeLessThan(25),
      },
      { calls: 12 },
    );
  };
  for (const seed of [0, 100, 200]) {
    const failure = await failureOf(explore(body, { seed }));
    expect([callsIn(failure), failure.time]).toEqual([['open #1', 'use #2'], 25]);
  }
});

test('shrinking keeps the choices of each call that stays', async () => {
  const body = (loop: EventLoop) => {
    const big: number[] = [];
    const put = (call: ExerciseCall<number>) => {
      call.input = loop.choose(1000);
      if (call.input >= 990 && big.push(call.input) === 3) throw new Error('three big ones');
    };
    return exercise(loop, { put }, { calls: 12 });
  };
  for (const seed of [0, 100, 200]) {
    const rows = storyOf(await failureOf(explore(body, { seed })));
    expect(rows.map((row) => row.slice(0, 16))).toEqual(
      [1, 2, 3].map((id) => `t=0 put #${id} (990)`),
    );
  }
});

test('bad arguments are refused by name', () => {
  const loop = new EventLoop();
  const a = () => {};
  expect(() => exercise({ a } as never, {})).toThrow('Write exercise(loop, operations)');
  expect(() => exercise(loop, {})).toThrow('was given none');
  expect(() => exercise(loop, { a: Promise.resolve() as never })).toThrow('"a" is an object');
  expect(() => exercise(loop, { a }, { calls: 0 })).toThrow(
    'calls must be a whole number, 1 or more',
  );
  expect(() => exercise(loop, { a }, { gap: -1 })).toThrow('gap must be');
  expect(() => exercise(loop, { a }, { expected: true as never })).toThrow('Write expected');
  expect(() => exercise(loop, { a }, { expected: RangeError as never })).toThrow(
    'error instanceof RangeError',
  );
  expect(() => exercise(loop, { a }, { model: { apply: a } as never })).toThrow('Write model');
});

test('an assertion that fails in a model comes with the reason not to write one', async () => {
  const apply = (state: number, call) => (expect(call.value).toBe(state), { state });
  const body = (loop) => exercise(loop, { get: () => 1 }, { model: { initial: 0, apply } });
  await expect(simulate(body)).rejects.toThrow('also given orders that did not happen');
});
