import { EventLoop, OrderedEventLoop, type Operation } from 'seedloop';
import { outcomes, thrownBy } from './fixtures/testing';

function timeAfter(delays: number[]): number {
  const loop = new EventLoop();
  loop.runUntilComplete(function* () {
    for (const delay of delays) yield* loop.sleep(delay);
  });
  return loop.now;
}

describe('time', () => {
  test('after ten sleeps of 0.1 is exactly 1, and ties with one sleep of 1', () => {
    const orders = outcomes((loop) => {
      const log: string[] = [];
      for (const count of [10, 1]) {
        loop.addTask(function* () {
          for (let i = 0; i < count; i++) yield* loop.sleep(1 / count);
          log.push(`${count}@${loop.now}`);
        });
      }
      loop.run();
      return log;
    });
    expect(orders).toEqual(['10@1,1@1', '1@1,10@1']);
  });

  test('does not drift over many decimal sleeps', () => {
    expect(timeAfter(Array(100_000).fill(0.001))).toBe(100);
  });

  test.each([1e13 - 1, 1e14 - 1, 1e15 + 1, 2 ** 53 - 3])(
    'counts whole numbers exactly from %p',
    (start) => {
      expect(timeAfter([start, 1, 1, 1])).toBe(start + 3);
    },
  );

  test('keeps a delay that is no short decimal, however small', () => {
    for (const delay of [Math.PI, 1 / 3, 1e-300]) expect(timeAfter([delay])).toBe(delay);
  });

  test('does not move while a task is ready', () => {
    const loop = new EventLoop();
    loop.callSoon(1, () => {});
    loop.runUntilComplete(function* () {
      for (let i = 0; i < 100; i++) yield* loop.checkpoint();
    });
    expect(loop.now).toBe(0);
  });
});

describe('a sleep', () => {
  test.each<[string, (loop: EventLoop) => Operation<void>]>([
    ['of zero', (loop) => loop.sleep(0)],
    ['until now', (loop) => loop.sleepUntil(5)],
    ['until a time gone by', (loop) => loop.sleepUntil(2)],
    ['that is a checkpoint', (loop) => loop.checkpoint('label')],
  ])('%s only gives up the turn', (_, wait) => {
    const loop = new OrderedEventLoop();
    loop.run({ until: 5 });
    const first = loop.addTask(function* () {
      yield* wait(loop);
      return second.done;
    });
    const second = loop.addTask(() => {});
    expect([loop.runUntilComplete(first), loop.now]).toEqual([true, 5]);
  });

  test('until a time ends at that time', () => {
    const loop = new EventLoop();
    loop.run({ until: 2 });
    loop.runUntilComplete(() => loop.sleepUntil(7.5));
    expect(loop.now).toBe(7.5);
  });

  test('starts anew at each yield*', () => {
    const loop = new EventLoop();
    const nap = loop.sleep(2);
    loop.runUntilComplete(function* () {
      yield* nap;
      yield* nap;
    });
    expect(loop.now).toBe(4);
  });

  test('for ever is a deadlock, not a time', () => {
    expect(thrownBy(() => timeAfter([1, Infinity]))).toMatchObject({ kind: 'deadlock', time: 1 });
  });

  test.each([NaN, -1, -Infinity])('of %p is a RangeError, as is any such delay', (delay) => {
    const loop = new EventLoop();
    const task = loop.addTask(() => {});
    expect(() => loop.sleep(delay)).toThrow(
      new RangeError(`delay must be a number, 0 or more, not ${delay}`),
    );
    expect(() => loop.callSoon(delay, () => {})).toThrow(RangeError);
    expect(() => loop.addTimeout(task, delay)).toThrow(RangeError);
    expect(() => loop.withTimeout(task, delay)).toThrow(RangeError);
    expect(() => loop.run({ until: delay })).toThrow(RangeError);
  });

  test('refuses text, and NaN as a time', () => {
    const loop = new EventLoop();
    expect(() => loop.sleep('5' as never)).toThrow('delay must be a number, 0 or more, not "5"');
    expect(() => loop.sleepUntil(NaN)).toThrow(RangeError);
    expect(() => loop.schedule(NaN, () => {})).toThrow(RangeError);
  });
});

test('a sleep until a time can time out', () => {
  const loop = new EventLoop();
  const { name } = thrownBy(() => loop.runUntilComplete(() => loop.sleepUntil(5, { timeout: 1 })));
  expect([name, loop.now]).toEqual(['TimeoutError', 1]);
});
