import {
  EventLoop,
  Future,
  LimitedEventLoop,
  MixedEventLoop,
  OrderedEventLoop,
  Queue,
} from 'seedloop';
import { inEveryOrder, outcomeOf, outcomes } from './fixtures/testing';

const limit = { runtime: 5, reset: 10 };

/** When each step starts, for one task that works for each of `durations` and then gives way. */
function stepTimes(loop: EventLoop, durations: number[]): number[] {
  return loop.runUntilComplete(function* () {
    const times = [];
    for (const duration of durations) {
      times.push(loop.now);
      loop.work(duration);
      yield* loop.sleep(0);
    }
    return [...times, loop.now];
  });
}

describe('work', () => {
  test('moves the clock while nobody else runs', () => {
    const loop = new OrderedEventLoop();
    const late = loop.callSoon(1, () => loop.now);
    loop.runUntilComplete(() => {
      loop.work(3);
      expect([loop.now, late.done]).toEqual([3, false]);
    });
    loop.run();
    expect(late.result).toBe(3);
  });

  test.each([NaN, -1, Infinity])('refuses a duration of %p', (duration) => {
    expect(() => new EventLoop().work(duration)).toThrow(RangeError);
  });

  test('lets no timer that it passes overtake one that was already due', () => {
    const orders = outcomes((loop) => {
      const deadlines: number[] = [];
      for (const deadline of [3, 3, 4, 5]) {
        loop.schedule(deadline, () => {
          deadlines.push(deadline);
          loop.work(4);
        });
      }
      loop.run();
      return deadlines;
    });
    expect(orders).toEqual(['3,3,4,5']);
  });

  test('gives the same run with traces on or off after a timer that it passed is removed', () => {
    function fingerprint(loop: EventLoop): string {
      const future = new Future<void>(loop);
      const sleeper = loop.addTask(() => loop.suspend(), { daemon: true });
      loop.addTimeout(future, 2);
      loop.callSoon(6, () => {});
      loop.callSoon(1, () => loop.work(2));
      loop.callSoon(1, function* () {
        future.trySetResult();
        yield* loop.sleep(1);
        sleeper.resume();
        loop.work(5);
      });
      loop.run();
      return loop.fingerprint;
    }
    expect(outcomes(fingerprint, { trace: () => {} })).toEqual(outcomes(fingerprint));
  });

  test('lets no busy task keep a timer that it has passed from firing', () => {
    inEveryOrder(
      (loop) => {
        const timer = loop.callSoon(1, () => {});
        for (let i = 0; i < 3; i++) {
          loop.addTask(function* () {
            for (loop.work(2); !timer.done;) yield* loop.checkpoint();
          });
        }
        expect(() => loop.run()).not.toThrow();
      },
      { maxSteps: 1000 },
    );
  });
});

describe('a runtime limit', () => {
  test.each([
    ['starts no step in a spent window', [2, 2, 2, 2], [0, 2, 4, 10, 12]],
    ['is spent when the work equals the runtime', [5, 5], [0, 10, 20]],
    ['counts work in the window that it falls in', [13, 1, 1], [0, 13, 14, 20]],
    ['can be spent by the tail of long work', [27], [0, 30]],
    ['is fresh after work that ends on a boundary', [20, 4], [0, 20, 24]],
  ])('%s', (_, durations, times) => {
    expect(stepTimes(new LimitedEventLoop(limit), durations)).toEqual(times);
    expect(stepTimes(new EventLoop({ limit }), durations)).toEqual(times);
  });

  test('is exact for decimal times', () => {
    const loop = new LimitedEventLoop({ runtime: 0.3, reset: 0.7 });
    expect(stepTimes(loop, Array(6).fill(0.1))).toEqual([0, 0.1, 0.2, 0.7, 0.8, 0.9, 1.4]);
  });

  test('does not count sleep', () => {
    const loop = new LimitedEventLoop(limit);
    loop.callSoon(7, () => {});
    loop.run();
    expect(loop.now).toBe(7);
  });

  test.each([
    [7, 12],
    [2, 10],
  ])(
    'counts a sleep of %p from the step that spent the window, and ends it at %p',
    (delay, end) => {
      const loop = new LimitedEventLoop(limit);
      loop.runUntilComplete(function* () {
        loop.work(5);
        yield* loop.sleep(delay);
      });
      expect(loop.now).toBe(end);
    },
  );

  test('counts a timeout from the step that spent the window', () => {
    const ends = outcomes(
      (loop) => {
        loop.addTask(() => {});
        return loop.runUntilComplete(function* () {
          loop.work(5);
          return [yield* outcomeOf(new Queue(loop).get({ timeout: 7 })), loop.now];
        });
      },
      { limit },
    );
    expect(ends).toEqual(['QueueEmpty,12']);
  });

  test('holds back the step after an operation that finishes at once', () => {
    const loop = new MixedEventLoop(limit);
    const queue = new Queue(loop);
    const log: string[] = [];
    loop.addTask(function* () {
      loop.work(5);
      yield* queue.put(1);
      log.push(`first at ${loop.now}`);
    });
    loop.addTask(() => log.push(`second at ${loop.now}`));
    loop.run();
    expect(log).toEqual(['first at 10', 'second at 10']);
  });

  test('keeps the order of an ordered loop across windows', () => {
    const loop = new MixedEventLoop(limit);
    const log: string[] = [];
    loop.addTask(function* () {
      loop.work(5);
      yield* loop.sleep(0);
      log.push('gave way at 5');
    });
    loop.addTask(() => log.push('ready at 0'));
    loop.callSoon(8, () => log.push('due at 8'));
    loop.callSoon(6, () => log.push('due at 6'));
    loop.run();
    expect(log).toEqual(['ready at 0', 'gave way at 5', 'due at 6', 'due at 8']);
  });

  test.each([
    [{ runtime: 0, reset: 1 }, 'limit.runtime must be a finite number above 0, not 0'],
    [{ runtime: 1 }, 'limit.reset must be a finite number above 0, not undefined'],
    [{ ...limit, rest: 1 }, 'limit has no option "rest"'],
  ])('refuses %j', (given, message) => {
    expect(() => new EventLoop({ limit: given as never })).toThrow(message);
  });
});

test.each([0.3, 0.7])('work that ends as the window at %p opens does not count in it', (end) => {
  const loop = new EventLoop({ limit: { runtime: 0.05, reset: 0.1 } });
  loop.runUntilComplete(function* () {
    loop.work(end);
    loop.work(0.025);
    yield* loop.checkpoint();
  });
  expect(loop.now).toBeCloseTo(end + 0.025, 10);
});
