import { EventLoop, OrderedEventLoop, Semaphore } from 'seedloop';
import { outcomeOf, outcomes, thrownBy } from '../engine/loop/fixtures/testing';

describe('a semaphore', () => {
  test('lets its number of tasks through at a time, in turn', () => {
    const seen = outcomes((loop) => {
      const pool = new Semaphore(loop, 2);
      const tasks = [0, 1, 2, 3, 4].map((arrival) =>
        loop.callSoon(arrival, function* () {
          yield* pool.acquire();
          yield* loop.sleep(10);
          pool.release();
          return loop.now;
        }),
      );
      loop.run();
      return `${tasks.map(({ result }) => result)}; ${pool.available} free`;
    });
    expect(seen).toEqual(['10,11,20,21,30; 2 free']);
  });

  test('counts releases from anyone, and lets no newcomer jump a waiter', () => {
    const loop = new EventLoop();
    const signals = new Semaphore(loop, 0);
    loop.addTask(() => signals.acquire());
    loop.runOnce();
    signals.release();
    expect(signals.tryAcquire()).toBe(false);
    signals.release();
    expect([signals.available, signals.permits, signals.tryAcquire()]).toEqual([1, 0, true]);
  });

  test('either grants or keeps a permit that ties with a timeout', () => {
    const seen = outcomes((loop) => {
      const signals = new Semaphore(loop, 0);
      const waiter = loop.addTask(() => outcomeOf(signals.acquire({ timeout: 1 })));
      loop.callSoon(1, () => signals.release());
      loop.run();
      return `${waiter.result ?? 'granted'}, ${signals.available} free`;
    });
    expect(seen).toEqual(['TimeoutError, 1 free', 'granted, 0 free']);
  });

  test('blames no task whose permit someone else may have released', () => {
    const loop = new OrderedEventLoop();
    const pool = new Semaphore(loop, 2, { name: 'pool' });
    for (const name of ['a', 'b', 'c', 'stuck']) loop.addTask(() => pool.acquire(), { name });
    loop.addTask(() => pool.release());
    expect(thrownBy(() => loop.run()).message).toContain('pool (held by c, which has ended)');
  });

  test.each([-1, 1.5, NaN])('refuses %p permits', (permits) => {
    expect(() => new Semaphore(new EventLoop(), permits)).toThrow('permits must be a whole number');
  });
});
