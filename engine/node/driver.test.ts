import { Future, Lock, simulate, type Body } from '../..';
import {
  failureOf,
  never,
  nextTurn,
  outcome,
  runModule,
  runNode,
  sleep,
  valueOf,
} from './fixtures/testing';

const boom = new Error('boom');
const explode = (): never => {
  throw boom;
};

describe('an error fails its run, with the seed', () => {
  function throwInListener(): void {
    const target = new EventTarget();
    target.addEventListener('event', explode);
    target.dispatchEvent(new Event('event'));
  }

  test.each<[string, () => unknown]>([
    ['the body', explode],
    ['a timeout', () => setTimeout(explode, 1)],
    ['an interval', () => setInterval(explode, 1)],
    ['an immediate', () => setImmediate(explode)],
    ['a tick', () => process.nextTick(explode)],
    ['a microtask', () => queueMicrotask(explode)],
    ['an event listener', throwInListener],
    ['an async timer callback', () => setTimeout(async () => explode(), 1)],
    ['a promise that nobody awaits', () => Promise.reject(boom)],
  ])('from %s', async (_, start) => {
    const later = jest.fn();
    const body = async (): Promise<void> => {
      start();
      setTimeout(later, 2);
      await sleep(5);
    };
    const error = await failureOf(body, { seed: 42 });
    expect(error).toMatchObject({ kind: 'error', seed: 42 });
    expect(error.cause).toBe(boom);
    expect(error.message).toContain('seed 42');
    expect(later).not.toHaveBeenCalled();
  });

  test.each<[string, Body<unknown>]>([
    ['a plain function', () => void Promise.reject(boom)],
    ['an async function', async () => void Promise.reject(boom)],
    [
      'a generator',
      function* () {
        process.nextTick(explode);
      },
    ],
  ])('from the very last step of %s', async (_, body) => {
    expect((await failureOf(body)).cause).toBe(boom);
  });

  test('from an async task that nobody awaits, unless the error handler takes it', async () => {
    const body: Body<void> = async (loop) => {
      loop.addTask(async () => explode());
      await sleep(5);
    };
    expect((await failureOf(body)).cause).toBe(boom);
    const errorHandler = jest.fn();
    await simulate(body, { errorHandler });
    expect(errorHandler.mock.calls.map(([error]) => error)).toEqual([boom]);
  });

  test('whatever was thrown', async () => {
    const error = await failureOf(async () => void Promise.reject(undefined));
    expect(error).toMatchObject({ kind: 'error', cause: undefined });
  });
});

describe('a rejection is unhandled when Node would call it so', () => {
  const handledAfter = (wait: () => Promise<unknown>) => async () => {
    const rejected = Promise.reject(boom);
    await wait();
    return outcome(rejected);
  };

  test('not if a handler comes while ticks and microtasks drain', async () => {
    expect(await valueOf(handledAfter(() => new Promise(process.nextTick)))).toBe('Error');
  });

  test.each([
    ['an immediate', nextTurn],
    ['a timeout', () => sleep(5)],
  ])('even if a handler comes after %s', async (_, wait) => {
    expect(await failureOf(handledAfter(wait))).toMatchObject({ cause: boom, time: 0 });
  });
});

describe('what can never settle is a deadlock', () => {
  test('a bare promise, with a hint in case it is real work', async () => {
    const { kind, message } = await failureOf(never);
    expect(kind).toBe('deadlock');
    expect(message).toMatch(/never +waits for a promise[^]*loop\.outside/);
  });

  test("a wait that only unref'd timers could end", async () => {
    const { kind, time, message } = await failureOf(async (loop) => {
      setInterval(() => {}, 10).unref();
      await sleep(25);
      await loop.withSignal(new Future(loop), AbortSignal.timeout(50));
    });
    expect([kind, time]).toEqual(['deadlock', 25]);
    expect(message).toMatch(/unref'd .* setInterval\(10\), AbortSignal\.timeout\(50\)/);
  });

  test("an unref'd immediate", async () => {
    const body = (): Promise<void> => new Promise((resolve) => setImmediate(resolve).unref());
    expect((await failureOf(body)).kind).toBe('deadlock');
  });

  test('a lock that an async task never gives back', async () => {
    const { message } = await failureOf(async (loop) => {
      const lock = new Lock(loop, { name: 'door' });
      await loop.addTask(async function hog() {
        await lock.acquire();
      });
      await lock.acquire();
    });
    expect(message).toContain('waits for door (held by hog, which has ended)');
    expect(message).not.toContain('loop.outside');
  });

  test('outside work that waits for the simulation', async () => {
    const message = await runModule<string>(`
      import { simulate } from 'seedloop';
      await simulate(async (loop) => {
        const timer = new Promise((resolve) => setTimeout(resolve, 5));
        await loop.outside(() => timer);
      }).catch((error) => console.log(JSON.stringify(error.message)));`);
    expect(message).toMatch(/^Deadlock[^]*loop\.outside can never end/);
  });
});

describe('an endless run hits a limit', () => {
  const forever = (wait: () => Promise<unknown>) => async () => {
    for (;;) await wait();
  };
  const ticking = (): Promise<never> => new Promise(() => setInterval(() => {}, 10));

  test.each([
    ['timeouts', forever(() => sleep(10))],
    ['immediates', forever(nextTurn)],
    ['an interval', ticking],
  ])('of %s', async (_, body) => {
    const late = await failureOf(body, { maxTime: 25 });
    expect([late.kind, late.message]).toEqual(['limit', expect.stringContaining('maxTime (25)')]);
    expect(await failureOf(body, { maxSteps: 50 })).toMatchObject({ kind: 'limit', steps: 50 });
  });

  test('of awaits that take no time', async () => {
    const body: Body<void> = (loop) => forever(() => loop.sleep(0))();
    const { kind, message } = await failureOf(body, { maxStepsPerInstant: 100 });
    expect([kind, message]).toEqual(['limit', expect.stringContaining('stood still')]);
  });
});

test('each of very many open awaits goes on in its own simulation', async () => {
  const run = (startTime: number) =>
    simulate(
      async () => {
        const read = async (ms: number) => (await sleep(ms), Date.now() - ms);
        const dates = await Promise.all(Array.from({ length: 2000 }, (_, i) => read(i + 1)));
        return [...new Set(dates)];
      },
      { startTime },
    );
  const runs = await Promise.all([run(5000), run(9000)]);
  expect(runs.map(({ value }) => value)).toEqual([[5000], [9000]]);
});

test('invariants are inside the simulation even if the real setImmediate is wrapped', async () => {
  const dates = await runModule(`
    import { AsyncResource } from 'node:async_hooks';
    import { simulate } from 'seedloop';
    const real = setImmediate;
    globalThis.setImmediate = (action) => real(AsyncResource.bind(action));
    const dates = new Set();
    await simulate(async (loop) => {
      loop.invariant('notes the date', () => void dates.add(Date.now() - loop.now));
      for (let i = 0; i < 20; i++) await loop.sleep(1);
    }, { startTime: 7 });
    console.log(JSON.stringify([...dates]));`);
  expect(dates).toEqual([7]);
});

test('invariants are inside the simulation for the patches of another copy of the package', async () => {
  const dates = await runNode(
    '--eval',
    `require('seedloop/register');
    const { now } = Date;
    for (const file in require.cache) delete require.cache[file];
    const dates = new Set();
    require('seedloop').simulate(async (loop) => {
      loop.invariant('notes the date', () => void dates.add(now() - loop.now));
      for (let i = 0; i < 20; i++) await loop.sleep(1);
    }, { startTime: 7 }).then(() => console.log(JSON.stringify([...dates])));`,
  );
  expect(dates).toEqual([7]);
});
