import { setTimeout as delay } from 'node:timers/promises';
import {
  Barrier,
  Condition,
  Event,
  Future,
  getEventLoop,
  Lock,
  Queue,
  Semaphore,
  simulate,
  type Task,
} from '../..';
import { failureOf, outcome, sleep, valueOf, valuesOf } from './fixtures/testing';

describe('await', () => {
  test('works on an operation, a task and a future', async () => {
    const value = await valueOf(async (loop) => {
      const future = new Future<string>(loop);
      loop.callSoon(7, () => future.setResult('future'));
      const generator = loop.addTask(function* () {
        return 'generator';
      });
      await loop.sleep(5);
      return [await generator, await loop.addTask(async () => 'async'), await future, loop.now];
    });
    expect(value).toEqual(['generator', 'async', 'future', 7]);
  });

  test('throws what the awaited task threw', async () => {
    const failing = async (): Promise<void> => {
      await sleep(1);
      throw new RangeError('no');
    };
    expect(await valueOf((loop) => outcome(loop.addTask(failing)))).toBe('RangeError');
  });

  test('twice on one operation shares one outcome', async () => {
    const value = await valueOf(async (loop) => {
      const queue = new Queue<number>(loop);
      [1, 2].forEach((item) => queue.putNowait(item));
      const get = queue.get();
      return [await get, await get, queue.size];
    });
    expect(value).toEqual([1, 1, 1]);
  });

  test('works on every primitive', async () => {
    const times = await valueOf(async (loop) => {
      const [event, barrier] = [new Event(loop), new Barrier(loop, 2)];
      const semaphore = new Semaphore(loop, 0);
      setTimeout(() => event.set(), 1);
      setTimeout(() => semaphore.release(), 2);
      loop.callSoon(3, async () => await barrier.wait());
      const waits = [event.wait(), semaphore.acquire(), barrier.wait()];
      return Promise.all(waits.map((wait) => wait.then(() => loop.now)));
    });
    expect(times).toEqual([1, 2, 3]);
  });

  test('keeps the current task and loop, in callbacks too', async () => {
    const seen = await valueOf((loop) =>
      loop.addTask(async function worker() {
        const look = (): unknown[] => [loop.currentTask?.name, getEventLoop() === loop];
        await sleep(1);
        return [look(), await new Promise((resolve) => setImmediate(() => resolve(look())))];
      }),
    );
    expect(seen).toEqual(Array(2).fill(['worker', true]));
  });

  test('refuses a primitive of another run', async () => {
    const { value: stale } = await simulate((loop) => new Queue(loop, { name: 'stale' }));
    const { message } = await failureOf(async () => await stale.get());
    expect(message).toContain('stale.get() belongs to another loop');
  });
});

describe('generator and async tasks', () => {
  test('share a queue, which `for await` reads until it shuts down', async () => {
    const items = await valueOf(async (loop) => {
      const queue = new Queue<number | undefined>(loop, { maxsize: 1 });
      loop.addTask(function* () {
        for (const item of [1, undefined, 3]) yield* queue.put(item);
        queue.shutdown();
      });
      const read = [];
      for await (const item of queue) read.push(item);
      return read;
    });
    expect(items).toEqual([1, undefined, 3]);
  });

  test('share a lock', async () => {
    const time = await valueOf(async (loop) => {
      const lock = new Lock(loop);
      await loop.awaitMany(
        function* () {
          yield* lock.acquire();
          yield* loop.sleep(10);
          lock.release();
        },
        async () => {
          await lock.acquire();
          await sleep(10);
          lock.release();
        },
      );
      return loop.now;
    });
    expect(time).toBe(20);
  });

  test('leaving `for await` early takes no further item', async () => {
    const left = await valueOf(async (loop) => {
      const queue = new Queue<number>(loop);
      [1, 2, 3].forEach((item) => queue.putNowait(item));
      for await (const item of queue) if (item === 2) break;
      await sleep(1);
      return queue.size;
    });
    expect(left).toBe(1);
  });
});

describe('several open waits of one task', () => {
  test('overlap in time', async () => {
    const { time } = await simulate((loop) => Promise.all([loop.sleep(10), loop.sleep(15)]));
    expect(time).toBe(15);
  });

  test('reach one primitive in the order written', async () => {
    const items = await valueOf(async (loop) => {
      const queue = new Queue<number>(loop);
      await Promise.all([1, 2, 3].map((item) => queue.put(item)));
      return Promise.all([queue.get(), queue.get(), queue.get()]);
    });
    expect(items).toEqual([1, 2, 3]);
  });

  test('interleave as tasks do, so that opposite lock orders can deadlock', async () => {
    const outcomes = await valuesOf(async (loop) => {
      const [a, b] = [new Lock(loop), new Lock(loop)];
      const both = async (first: Lock, second: Lock): Promise<string> => {
        await first.acquire();
        await second.acquire({ timeout: 10 });
        second.release();
        first.release();
        return 'done';
      };
      return (await Promise.all([outcome(both(a, b)), outcome(both(b, a))]))[0];
    });
    expect(outcomes.sort()).toEqual(['TimeoutError', 'done']);
  });
});

describe('cancelling an async task', () => {
  test('rejects all its waits, aborts its signal, and lets its clean-up wait', async () => {
    const value = await valueOf(async (loop) => {
      const queue = new Queue(loop);
      let waits: unknown[] = [];
      const task = loop.addTask(async () => {
        waits = await Promise.all([outcome(queue.get()), outcome(loop.sleep(100))]);
        await loop.sleep(3);
      });
      await loop.sleep(5);
      const { signal } = task;
      const early = signal.aborted;
      task.cancel();
      await task;
      queue.putNowait('kept');
      return [waits, early, signal.reason.name, loop.now, queue.size];
    });
    expect(value).toEqual([['CancelledError', 'CancelledError'], false, 'CancelledError', 8, 1]);
  });

  test('while it awaits a plain promise rejects its next wait', async () => {
    const value = await valueOf(async (loop) => {
      const task = loop.addTask(async () => {
        await sleep(10);
        await loop.sleep(100);
      });
      loop.addTimeout(task, 5);
      return [await outcome(task), task.cancelled, loop.now];
    });
    expect(value).toEqual(['CancelledError', true, 10]);
  });

  test('stops a promise timer that has its signal, and is not thrown again in the clean-up', async () => {
    const value = await valueOf(async (loop) => {
      const task: Task = loop.addTask(async () => {
        try {
          await delay(1000, undefined, { signal: task.signal });
        } finally {
          await loop.sleep(3);
        }
      });
      loop.addTimeout(task, 5);
      return [await outcome(task), task.cancelled, loop.now];
    });
    expect(value).toEqual(['CancelledError', true, 8]);
  });

  test('in the instant of a grant keeps the item, and rejects the next wait', async () => {
    const value = await valueOf(async (loop) => {
      const queue = new Queue(loop);
      const got: unknown[] = [];
      const task = loop.addTask(async () => {
        for await (const item of queue) got.push(item);
      });
      await loop.sleep(1);
      queue.putNowait('a');
      queue.putNowait('b');
      task.cancel();
      return [await outcome(task), got, queue.size];
    });
    expect(value).toEqual(['CancelledError', ['a'], 1]);
  });

  test('stops each of its loops, even one whose wait was granted in that instant', async () => {
    const left = await valueOf(async (loop) => {
      const [busy, idle] = [new Queue(loop), new Queue(loop)];
      const drain = async (queue: Queue): Promise<void> => {
        for (;;) await queue.get();
      };
      const task = loop.addTask(() => Promise.all([drain(busy), drain(idle)]));
      await loop.sleep(1);
      busy.putNowait('granted');
      task.cancel();
      await loop.sleep(1);
      busy.putNowait('too late');
      return busy.size;
    });
    expect(left).toBe(1);
  });

  test('happens to daemons when the run ends', async () => {
    let cleaned = false;
    await simulate(async (loop) => {
      const daemon = (): Promise<unknown> => new Queue(loop).get().finally(() => (cleaned = true));
      loop.addTask(daemon, { daemon: true });
      await sleep(1);
    });
    expect(cleaned).toBe(true);
  });
});

describe('giving up a wait', () => {
  test('an item that ties with a timeout is either taken or left', async () => {
    const values = await valuesOf(async (loop) => {
      const queue = new Queue(loop);
      setTimeout(() => queue.putNowait('item'), 5);
      const got = await outcome(queue.get({ timeout: 5 }));
      await sleep(1);
      return `${got} ${queue.size}`;
    });
    for (const value of values) expect(['item 0', 'QueueEmpty 1']).toContain(value);
  });

  test('any wait can be tied to a signal, and throws its reason', async () => {
    const value = await valueOf(async (loop) => {
      const signal = AbortSignal.timeout(5);
      const waits = [
        new Queue(loop).get({ signal }),
        loop.sleep(50, { signal }),
        loop.withSignal(new Future(loop), signal),
        loop.withSignal(sleep(50), signal),
      ];
      const reasons = await Promise.all(waits.map((wait) => wait.catch((error) => error)));
      const late = await outcome(new Lock(loop).acquire({ signal }));
      return [reasons.every((reason) => reason === signal.reason), late, loop.now];
    });
    expect(value).toEqual([true, 'TimeoutError', 5]);
  });

  test('loop.race withdraws the losers', async () => {
    const value = await valueOf(async (loop) => {
      const queue = new Queue(loop);
      const timer = sleep(5).then(() => 'timer');
      const winner = await loop.race(queue.get(), timer);
      queue.putNowait('kept');
      return [winner, queue.size];
    });
    expect(value).toEqual(['timer', 1]);
  });

  test('withTimeout cancels an async body, and waits for its clean-up', async () => {
    const value = await valueOf(async (loop) => {
      const slow = (): Promise<void> => loop.sleep(100).finally(() => sleep(2));
      return [await outcome(loop.withTimeout(slow, 5)), loop.now];
    });
    expect(value).toEqual(['TimeoutError', 7]);
  });
});

describe('waits made of several', () => {
  test('a Condition gives the lock back, after a notification or a timeout', async () => {
    const value = await valueOf(async (loop) => {
      const condition = new Condition(loop);
      let ready = false;
      loop.callSoon(5, async () => {
        await condition.acquire();
        ready = true;
        condition.notifyAll();
        await sleep(2);
        condition.release();
      });
      await condition.acquire();
      const early = await outcome(condition.wait({ timeout: 1 }));
      await condition.waitFor(() => ready);
      return [early, loop.now, condition.lock.holder === loop.currentTask];
    });
    expect(value).toEqual(['TimeoutError', 7, true]);
  });

  test('a failing child of a task group cancels its siblings', async () => {
    const value = await valueOf(async (loop) => {
      let sibling: Task | undefined;
      const group = loop.taskGroup(async (tasks) => {
        sibling = tasks.addTask(async () => await loop.sleep(100));
        await sleep(1);
        tasks.addTask(() => sleep(4).then(() => Promise.reject(new RangeError('no'))));
      });
      return [await outcome(group), sibling?.cancelled, loop.now];
    });
    expect(value).toEqual(['RangeError', true, 5]);
  });
});
