import { AsyncLocalStorage } from 'node:async_hooks';
import timers from 'node:timers';
import promises from 'node:timers/promises';
import { promisify } from 'node:util';
import { explore, simulate, type EventLoop, type Candidate, type Chooser } from '../../..';
import { nextTurn, sleep, valueOf, valuesOf } from '../fixtures/testing';

type Log = (entry: unknown) => void;
const noop = (): void => {};
const savedClearTimeout = clearTimeout;
const shape = ({ name, code, message, cause }: Error & { code: unknown }): unknown[] => [
  ...[name, code, message],
  ...(cause === undefined ? [] : [cause]),
];

/** The `code`, or else the name, of what `action` throws or rejects with. */
async function refusal(action: () => unknown): Promise<unknown> {
  try {
    await action();
  } catch (error) {
    return (error as { code?: string }).code ?? (error as Error).name;
  }
}

const BAD_TYPE = 'ERR_INVALID_ARG_TYPE';
const ABORTED = ['AbortError', 'ABORT_ERR', 'The operation was aborted', 'why'];

/** Each program logs the same on Node itself, however slow the machine is. */
const PROGRAMS: [string, (log: Log) => Promise<unknown>, unknown[]][] = [
  [
    'ticks and then microtasks drain after each timer',
    async (log) => {
      for (const name of ['a', 'b']) {
        setTimeout(() => {
          log(name);
          void Promise.resolve().then(() => {
            log('then');
            process.nextTick(log, 'late tick');
          });
          queueMicrotask(() => log('microtask'));
          process.nextTick(log, 'tick');
        }, 2);
      }
      await sleep(2);
    },
    ['a', 'b'].flatMap((name) => [name, 'tick', 'then', 'microtask', 'late tick']),
  ],
  [
    'inside a microtask, promises go before ticks',
    async (log) => {
      await null;
      process.nextTick(log, 'tick');
      void Promise.resolve('then').then(log);
      await nextTurn();
    },
    ['then', 'tick'],
  ],
  [
    'a chain of ticks and promises ends before any timer',
    async (log) => {
      setTimeout(log, 1, 'timer');
      for (let i = 0; i < 2000; i++) await (i % 2 ? null : new Promise(process.nextTick));
      log('chain');
      await sleep(1);
    },
    ['chain', 'timer'],
  ],
  [
    'odd delays become 1, and keep their order',
    async (log) => {
      const delays = [1, 0, -5, NaN, 0.5, '', '20ms', null, undefined] as number[];
      delays.forEach((delay, index) => setTimeout(log, delay, index));
      await sleep(1);
    },
    [0, 1, 2, 3, 4, 5, 6, 7, 8],
  ],
  [
    'fractions of a delay are dropped',
    async (log) => {
      for (const delay of [3.9, 3.1, 3]) setTimeout(log, delay, delay);
      await sleep(3);
    },
    [3.9, 3.1, 3],
  ],
  [
    'bad callbacks and delays throw',
    async (log) => {
      for (const set of [setTimeout, setInterval, setImmediate, queueMicrotask, process.nextTick])
        log(await refusal(() => (set as (action: unknown) => void)('code')));
      for (const delay of [1n, Symbol()])
        log(await refusal(() => setTimeout(noop, delay as never)));
    },
    [...Array(5).fill(BAD_TYPE), 'TypeError', 'TypeError'],
  ],
  [
    'a callback gets its arguments, and its handle as `this`',
    async (log) => {
      function report(this: unknown, ...args: unknown[]): void {
        log([handles.includes(this), ...args]);
      }
      const handles: unknown[] = [setImmediate(report, 1, 2)];
      await nextTurn();
      handles.push(setTimeout(report, 1, 3, 4));
      await sleep(1);
    },
    [
      [true, 1, 2],
      [true, 3, 4],
    ],
  ],
  [
    "a timer cleared by the microtask of the one before it doesn't fire",
    async (log) => {
      setTimeout(() => queueMicrotask(() => clearTimeout(second)), 1);
      const second = setTimeout(log, 1, 'second');
      await sleep(1);
    },
    [],
  ],
  [
    'from a timer, an immediate beats a zero timeout',
    async (log) => {
      // Not 1: Node would still be at that delay's list, and on a slow machine go on with it.
      await sleep(2);
      setTimeout(log, 0, 'timeout');
      setImmediate(log, 'immediate');
      await sleep(1);
    },
    ['immediate', 'timeout'],
  ],
  [
    'immediates keep their order, and nested ones wait for the next turn',
    async (log) => {
      setImmediate(() => setImmediate(log, 'nested'));
      setImmediate(log, 'second');
      clearImmediate(setImmediate(log, 'cleared'));
      await nextTurn();
      log('turn');
      await nextTurn();
    },
    ['second', 'turn', 'nested'],
  ],
  [
    'polling with immediates lets a timer fire',
    async (log) => {
      let ready = false;
      setTimeout(() => (ready = true), 2);
      while (!ready) await nextTurn();
      log(ready);
    },
    [true],
  ],
  [
    'an interval is set again after its callback',
    (log) =>
      new Promise<void>((resolve) => {
        let ticks = 0;
        const interval = setInterval(() => {
          log('tick');
          if (++ticks === 1) return void setTimeout(log, 2, 'timeout');
          clearInterval(interval);
          resolve();
        }, 2);
      }),
    ['tick', 'timeout', 'tick'],
  ],
  [
    'handles have the methods of their kind',
    async (log) => {
      const [timeout, immediate] = [setTimeout(noop, 1), setImmediate(noop)];
      log([timeout.unref().hasRef(), timeout.ref().refresh() === timeout, typeof +timeout]);
      log([immediate.unref().hasRef(), immediate.ref().hasRef(), 'refresh' in immediate]);
      await Promise.all([sleep(1), nextTurn()]);
      log([timeout.hasRef(), immediate.hasRef(), timeout.close() === timeout]);
    },
    [
      [false, true, 'number'],
      [false, true, false],
      [true, false, true],
    ],
  ],
  [
    'refresh moves a timer behind its peers and restarts a fired one, but not a cleared one',
    async (log) => {
      const [first, , cleared] = ['first', 'peer', 'cleared'].map((x) => setTimeout(log, 2, x));
      clearTimeout(cleared);
      cleared.refresh();
      first.refresh();
      await sleep(2);
      first.refresh();
      await sleep(2);
    },
    ['peer', 'first', 'first'],
  ],
  [
    'refresh works inside the callback',
    (log) =>
      new Promise<void>((resolve) => {
        let calls = 0;
        const timer: NodeJS.Timeout = setTimeout(() => {
          log(++calls);
          if (calls < 3) timer.refresh();
          else resolve();
        }, 1);
      }),
    [1, 2, 3],
  ],
  [
    'clearing takes either kind, an id or its string, and ignores the rest',
    async (log) => {
      clearInterval(setTimeout(log, 1, 'a'));
      timers.clearTimeout(setInterval(log, 1, 'b'));
      clearTimeout(Number(timers.setTimeout(log, 1, 'c')));
      clearTimeout(String(Number(setTimeout(log, 1, 'd'))));
      savedClearTimeout(setTimeout(log, 1, 'e'));
      for (const junk of [undefined, null, {}, 'x', -1]) clearTimeout(junk as never);
      clearTimeout(setImmediate(log, 'immediate') as never);
      await Promise.all([sleep(1), nextTurn()]);
    },
    ['immediate'],
  ],
  [
    "an unref'd timer fires while something else is alive",
    async (log) => {
      setTimeout(log, 1, 'fired').unref();
      await sleep(1);
    },
    ['fired'],
  ],
  [
    'promisify gives the promise timers',
    async (log) => {
      log(promisify(setTimeout) === promises.setTimeout);
      log(promisify(setImmediate) === promises.setImmediate);
      log(promisify.custom in setInterval);
      log([await promisify(setTimeout)(1, 'a'), await promises.setImmediate('b')]);
    },
    [true, true, false, ['a', 'b']],
  ],
  [
    'promise timers convert nothing, and reject',
    async (log) => {
      const set = promises.setTimeout as (...args: unknown[]) => Promise<unknown>;
      const bad = [['5'], [null], [1n], [1, 0, 'x'], [1, 0, { signal: 1 }], [1, 0, { ref: 1 }]];
      for (const args of bad) log(await set(...args).catch(({ code }) => code));
      for (const delay of [undefined, -1, NaN]) log(await set(delay, 'ok'));
    },
    [...Array(6).fill(BAD_TYPE), 'ok', 'ok', 'ok'],
  ],
  [
    'the scheduler waits and yields, but needs its `this`',
    async (log) => {
      const { scheduler } = promises;
      await scheduler.wait(1);
      await scheduler.yield();
      log(await refusal(() => scheduler.wait.call({}, 1)));
    },
    ['ERR_INVALID_THIS'],
  ],
  [
    'an aborted promise timer rejects with the reason as its cause',
    async (log) => {
      const controller = new AbortController();
      const options = { signal: controller.signal };
      setTimeout(() => controller.abort('why'), 1);
      const ticks = promises.setInterval(60_000, 0, options)[Symbol.asyncIterator]();
      const waits = [promises.setTimeout(60_000, 0, options), ticks.next()];
      log(await Promise.all(waits.map((wait) => wait.catch(shape))));
      log(await promises.setImmediate(0, options).catch(shape));
    },
    [[ABORTED, ABORTED], ABORTED],
  ],
  [
    'AbortSignal.timeout aborts with a TimeoutError, which AbortSignal.any keeps',
    async (log) => {
      const signal = AbortSignal.timeout(2);
      const any = AbortSignal.any([signal]);
      log(signal.aborted);
      await sleep(2);
      log([...shape(signal.reason), any.reason === signal.reason]);
    },
    [false, ['TimeoutError', 23, 'The operation was aborted due to timeout', true]],
  ],
  [
    'AbortSignal.timeout takes whole numbers below 2^32',
    async (log) => {
      for (const delay of [-1, 1.5, NaN, Infinity, 2 ** 32, '5', undefined])
        log(await refusal(() => AbortSignal.timeout(delay as number)));
    },
    [...Array(5).fill('ERR_OUT_OF_RANGE'), BAD_TYPE, BAD_TYPE],
  ],
  [
    'an AsyncLocalStorage reaches callbacks',
    async (log) => {
      const storage = new AsyncLocalStorage<number>();
      const read = (): void => log(storage.getStore());
      storage.run(1, () => setImmediate(read));
      await nextTurn();
      for (const value of [2, 3]) storage.run(value, () => setTimeout(read, 1));
      await storage.run(4, () => promises.setTimeout(1).then(read));
      read();
      storage.disable();
    },
    [1, 2, 3, 4, undefined],
  ],
];

describe('as on Node itself', () => {
  test.each(PROGRAMS)('%s', async (_, program, expected) => {
    async function run(): Promise<unknown[]> {
      const entries: unknown[] = [];
      await program((entry) => entries.push(entry));
      return entries;
    }
    expect(await run()).toEqual(expected);
    expect(await valueOf(run)).toEqual(expected);
  });
});

describe('on the virtual clock', () => {
  const firesAt = (delay: unknown) => (loop: EventLoop) =>
    sleep(delay as number).then(() => loop.now);

  test.each([
    ['20', 20],
    [[7], 7],
    [{ valueOf: () => 9 }, 9],
    [0, 1],
    [2 ** 31 - 1, 2 ** 31 - 1],
  ])('a delay of %j is %d ms', async (delay, time) => {
    expect(await valueOf(firesAt(delay))).toBe(time);
  });

  test('only a delay that is too long gives a warning, and it is 1 ms', async () => {
    const warn = jest.spyOn(process, 'emitWarning').mockImplementation(noop);
    for (const delay of [2 ** 31 - 0.5, Infinity, -1, NaN])
      expect((await simulate(firesAt(delay))).value).toBe(1);
    expect(warn.mock.calls.map(([, name]) => name)).toEqual(
      Array(2).fill('TimeoutOverflowWarning'),
    );
    warn.mockRestore();
  });

  /** The order in which `start` has its callbacks called, for each seed. */
  const ordersOf = async (start: (log: Log) => void): Promise<string[]> => {
    const orders = await valuesOf(async () => {
      const entries: unknown[] = [];
      start((entry) => entries.push(entry));
      await sleep(100);
      return entries.join(' ');
    });
    return orders.sort();
  };

  test('at the start, a zero timeout and an immediate race', async () => {
    const orders = await ordersOf((log) => {
      setTimeout(log, 0, 'timeout');
      setImmediate(log, 'immediate');
    });
    expect(orders).toEqual(['immediate timeout', 'timeout immediate']);
  });

  test('timers of different delays that are due together go in either order', async () => {
    const orders = await ordersOf((log) => {
      setTimeout(log, 10, 'long');
      setTimeout(() => setTimeout(log, 6, 'short'), 4);
    });
    expect(orders).toEqual(['long short', 'short long']);
  });

  test('an immediate follows the timers that are already due', async () => {
    const orders = await ordersOf((log) => {
      setTimeout(() => setImmediate(log, 'immediate'), 5);
      setTimeout(log, 5, 'timeout');
    });
    expect(orders).toEqual(['timeout immediate']);
  });

  test('an interval does not catch up after a slow callback', async () => {
    const times = await valueOf(async (loop) => {
      const seen: number[] = [];
      setInterval(() => seen.push(loop.now) === 1 && loop.work(55), 10);
      await sleep(90);
      return seen;
    });
    expect(times).toEqual([10, 65, 75, 85]);
  });

  test('the promise interval starts at the first next(), and keeps missed ticks', async () => {
    const times = await valueOf(async (loop) => {
      const ticks = promises.setInterval(10);
      const seen: number[] = [];
      await sleep(100);
      for await (const tick of ticks) {
        if (seen.push(tick ?? loop.now) === 1) await sleep(35);
        if (seen.length === 5) break;
      }
      return seen;
    });
    expect(times).toEqual([110, 145, 145, 145, 150]);
  });

  test('disposing of a handle clears it', async () => {
    const orders = await ordersOf((log) => {
      const dispose = Symbol.dispose ?? Symbol.for('nodejs.dispose');
      for (const handle of [setTimeout(log, 1, 'a'), setImmediate(log, 'b')]) handle[dispose]();
    });
    expect(orders).toEqual(['']);
  });

  test('timers left at the end are dropped and listed', async () => {
    const fired = jest.fn();
    const { pendingTimers } = await simulate(async () => {
      setInterval(fired, 30).unref();
      setTimeout(fired, 20);
      AbortSignal.timeout(40);
    });
    expect(pendingTimers).toEqual([
      { call: 'setTimeout(20)', time: 20, task: 'main', ref: true },
      { call: 'setInterval(30)', time: 30, task: 'main', ref: false },
      { call: 'AbortSignal.timeout(40)', time: 40, task: 'main', ref: false },
    ]);
    expect(fired).not.toHaveBeenCalled();
  });

  test('of those that are due together, the one whose delay was used first is listed first', async () => {
    const delays = [90, 70, 50, 30, 10];
    const { pendingTimers } = await simulate(async (loop) => {
      for (const delay of delays) {
        await loop.sleepUntil(100 - delay);
        setTimeout(() => {}, delay);
      }
    });
    expect(pendingTimers.map(({ call }) => call)).toEqual(delays.map((ms) => `setTimeout(${ms})`));
  });
});

test('a list of timeouts that a strategy has been shown never stands for another delay', async () => {
  const shown: [Candidate, string][] = [];
  const start = (): Chooser => {
    const ready: Candidate[] = [];
    return {
      add(candidate) {
        shown.push([candidate, candidate.name]);
        ready.push(candidate);
      },
      pick: () => ready.shift() as Candidate,
    };
  };
  const body = async (): Promise<void> => {
    for (let ms = 2; ms < 10; ms++) {
      await Promise.all([sleep(ms + 1), sleep(1).then(() => sleep(ms))]);
      await sleep(100);
    }
  };
  await explore(body, { strategy: { name: 'keeps', start }, runs: 1 });
  expect(shown).toHaveLength(16);
  expect(shown.map(([{ name }]) => name)).toEqual(shown.map(([, name]) => name));
});
