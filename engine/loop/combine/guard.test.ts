import { Condition, EventLoop, Future, Lock, OrderedEventLoop, Primitive, Queue } from 'seedloop';
import {
  cleanUpIn,
  failAfter,
  giveAfter,
  outcomeOf,
  outcomes,
  thrownBy,
} from '../fixtures/testing';

describe('withTimeout', () => {
  test('gives the result, or the error, of what ends in time, and leaves no timer', () => {
    const loop = new EventLoop();
    expect(loop.runUntilComplete(() => loop.withTimeout(giveAfter(2, 'done'), 9))).toBe('done');
    expect(() => loop.runUntilComplete(() => loop.withTimeout(failAfter(1), 9))).toThrow('broken');
    expect([loop.runOnce(), loop.now]).toEqual([false, 3]);
  });

  test('says what it waited for', () => {
    const loop = new EventLoop();
    const jobs = new Queue(loop, { name: 'jobs' });
    const error = thrownBy(() => loop.runUntilComplete(() => loop.withTimeout(jobs.get(), 5)));
    expect(String(error)).toBe('TimeoutError: waited 5 for an item from jobs');
  });

  test('cancels a task, and throws once its clean-up has ended', () => {
    const loop = new EventLoop();
    const task = loop.addTask(cleanUpIn(3));
    const outcome = loop.runUntilComplete(() => outcomeOf(loop.withTimeout(task, 2)));
    expect([outcome, loop.now, task.cancelled]).toEqual(['TimeoutError', 5, true]);
  });

  test('cancels a future', () => {
    const loop = new EventLoop();
    const future = new Future(loop);
    const outcome = loop.runUntilComplete(() => outcomeOf(loop.withTimeout(future, 2)));
    expect([outcome, future.cancelled]).toEqual(['TimeoutError', true]);
  });

  test('throws an error from the clean-up in place of its own', () => {
    const loop = new EventLoop();
    const body = cleanUpIn(1, () => JSON.parse('{'));
    expect(() => loop.runUntilComplete(() => loop.withTimeout(body, 2))).toThrow('JSON');
  });

  test('takes a lock for the caller', () => {
    const loop = new EventLoop();
    const lock = new Lock(loop);
    loop.runUntilComplete(function* () {
      yield* loop.withTimeout(lock.acquire(), 1);
      expect(lock.holder).toBe(loop.currentTask);
    });
  });

  test('counts from when it is waited on', () => {
    const loop = new EventLoop();
    loop.runUntilComplete(function* () {
      const later = loop.withTimeout(loop.suspend(), 2);
      yield* loop.sleep(5);
      yield* outcomeOf(later);
    });
    expect(loop.now).toBe(7);
  });

  test.each([1, 2])('loses no item when %i timeouts of a task tie with its grant', (waiters) => {
    const seen = outcomes((loop) => {
      const queue = new Queue<string>(loop);
      const getter = loop.addTask(() => queue.get());
      loop.callSoon(5, () => queue.putNowait('item'));
      const tasks = Array.from({ length: waiters }, () =>
        loop.addTask(() => outcomeOf(loop.withTimeout(getter, 5))),
      );
      loop.run();
      return `${tasks.filter((task) => task.result === 'item').length} got it, ${queue.size} left`;
    });
    expect(seen).toEqual(['0 got it, 1 left', `${waiters} got it, 0 left`]);
  });

  test.each([1, 3])(
    "throws the caller's cancellation at %i, though the time runs out at 2",
    (at) => {
      const loop = new EventLoop();
      const caller = loop.addTask(() => loop.withTimeout(cleanUpIn(5), 2));
      loop.addTimeout(caller, at);
      loop.run();
      expect([caller.cancelled, loop.now]).toEqual([true, Math.min(at, 2) + 5]);
    },
  );

  test('loses no item when work moves the clock between the timeout and the result', () => {
    const seen = outcomes((loop) => {
      const queue = new Queue<string>(loop);
      const getter = loop.addTask(() => outcomeOf(loop.withTimeout(() => queue.get(), 5)));
      loop.callSoon(5, () => queue.putNowait('item'));
      loop.callSoon(5, () => loop.addTask(() => loop.work(1)));
      loop.run();
      return `${getter.result}, ${queue.size} left`;
    });
    expect(seen).toEqual(['TimeoutError, 1 left', 'item, 0 left']);
  });

  test('is no failure when it runs out during its clean-up after losing a race', () => {
    const loop = new EventLoop();
    const race = loop.race(loop.withTimeout(cleanUpIn(5), 2), giveAfter(1, 'won'));
    expect(loop.runUntilComplete(() => race)).toBe('won');
  });

  test('leaves a shared task alone when the caller is cancelled', () => {
    const loop = new EventLoop();
    const shared = loop.addTask(giveAfter(20, 'done'));
    loop.addTimeout(
      loop.addTask(() => loop.withTimeout(shared, 10)),
      1,
    );
    loop.run();
    expect(shared.result).toBe('done');
  });
});

describe('awaitFor', () => {
  test.each([
    ['the result in time', giveAfter(1, 'done'), 'done', 1],
    ['undefined for a failure', failAfter(1), undefined, 1],
    ['undefined for a timeout, after the clean-up', cleanUpIn(3), undefined, 5],
  ])('gives %s', (_, body, result, time) => {
    const loop = new EventLoop();
    const given = loop.runUntilComplete(() =>
      loop.awaitFor<unknown>(loop.addTask<unknown>(body), 2),
    );
    expect([given, loop.now]).toEqual([result, time]);
  });
});

describe('awaitSafe', () => {
  test('gives undefined for an error or a cancellation of what it waits for', () => {
    const loop = new EventLoop();
    loop.runUntilComplete(function* () {
      const future = new Future(loop);
      loop.addTimeout(future, 1);
      expect(yield* loop.awaitSafe(future)).toBeUndefined();
      expect(yield* loop.awaitSafe(loop.addTask(failAfter(1)))).toBeUndefined();
      expect(yield* loop.awaitSafe(giveAfter(1, 7))).toBe(7);
    });
  });

  test("lets the caller's own cancellation through", () => {
    const loop = new EventLoop();
    const tasks = [
      loop.addTask(() => loop.awaitSafe(new Future(loop))),
      loop.addTask(() => loop.awaitFor(loop.suspend(), 9)),
    ];
    for (const task of tasks) loop.addTimeout(task, 1);
    loop.run();
    expect(tasks.map((task) => task.cancelled)).toEqual([true, true]);
  });
});

describe('addTimeout', () => {
  test('cancels a task or a future then, and keeps run() going until it has', () => {
    const loop = new EventLoop();
    const future = new Future(loop);
    loop.addTimeout(future, 4);
    loop.run();
    expect([future.cancelled, loop.now]).toEqual([true, 4]);
  });

  test('does not hold the clock once its task is done', () => {
    const loop = new EventLoop();
    loop.addTimeout(loop.addTask(giveAfter(1, 0)), 100);
    loop.run();
    expect(loop.now).toBe(1);
  });

  test('points to withTimeout when given an operation', () => {
    const loop = new EventLoop();
    expect(() => loop.addTimeout(loop.sleep(1) as never, 1)).toThrow('use withTimeout');
  });
});

describe('shield', () => {
  test('lets its wait end, and keeps a cancellation for the next', () => {
    const loop = new EventLoop();
    const task = loop.addTask(function* () {
      return [yield* loop.shield(giveAfter(5, 'whole')), yield* outcomeOf(loop.sleep(1)), loop.now];
    });
    loop.addTimeout(task, 1);
    expect(loop.runUntilComplete(task)).toEqual(['whole', 'CancelledError', 5]);
  });
});

describe('the options of a wait', () => {
  test('a signal ends it with its reason, whether it aborts before or during', () => {
    const loop = new OrderedEventLoop();
    const controller = new AbortController();
    const { signal } = controller;
    loop.callSoon(2, () => controller.abort({ name: 'enough' }));
    loop.runUntilComplete(function* () {
      expect(yield* outcomeOf(loop.sleep(9, { signal }))).toBe('enough');
      expect(yield* outcomeOf(loop.withSignal(loop.sleep(9), signal))).toBe('enough');
    });
    expect(loop.now).toBe(2);
  });

  test.each([
    [5, 'A wait takes its options as an object, { timeout, signal }, not 5'],
    [{ timout: 5 }, 'A wait has no option "timout"; it takes timeout, signal'],
    [{ timeout: -1 }, 'timeout must be a number, 0 or more, not -1'],
    [{ signal: true }, 'signal must be an AbortSignal, not true'],
  ])('%j is refused', (options, message) => {
    expect(() => new Queue(new EventLoop()).get(options as never)).toThrow(message);
  });
});

test('a cancellation during the clean-up after an abort counts in place of its reason', () => {
  const loop = new EventLoop();
  const aborter = new AbortController();
  const ready = new Condition(loop);
  const waiter = loop.addTask(function* () {
    yield* ready.acquire();
    return yield* outcomeOf(ready.wait({ signal: aborter.signal }));
  });
  loop.callSoon(1, function* () {
    yield* ready.acquire();
    aborter.abort(new RangeError('aborted'));
    yield* loop.sleep(1);
    waiter.cancel();
    ready.release();
  });
  loop.run();
  expect(waiter.result).toBe('CancelledError');
});

test('addTimeout leaves no timer once its future is done', () => {
  const loop = new EventLoop();
  const reply = new Future(loop);
  loop.addTimeout(reply, 5);
  reply.setResult(1);
  expect([loop.runOnce(), loop.now]).toEqual([false, 0]);
});

test('a task that catches the cancellation of its timeout and returns has still timed out', () => {
  const loop = new EventLoop();
  const stubborn = () => outcomeOf(loop.sleep(5));
  expect(loop.runUntilComplete(outcomeOf(loop.withTimeout(stubborn, 1)))).toBe('TimeoutError');
});

test('a shielded wait begins although a cancellation is pending', () => {
  const loop = new EventLoop();
  const heard = loop.runUntilComplete(function* () {
    loop.currentTask?.cancel();
    return [yield* loop.shield(giveAfter(5, 'done')), yield* outcomeOf(loop.sleep(1))];
  });
  expect(heard).toEqual(['done', 'CancelledError']);
});

test('an error from the clean-up counts in place of the cancellation that began it', () => {
  const loop = new EventLoop();
  const { signal } = new AbortController();
  const failing = cleanUpIn(1, () => JSON.parse(''));
  const caller = loop.addTask(outcomeOf(loop.withSignal(failing, signal)));
  loop.callSoon(1, () => caller.cancel());
  loop.run();
  expect(caller.result).toBe('SyntaxError');
});

test('a timeout around several waits names the sleep that it has cut short', () => {
  const loop = new EventLoop();
  class Oven extends Primitive {
    bake() {
      return this.compose('bake', function* () {
        yield* loop.sleep(9);
      });
    }
  }
  const baking = new Oven(loop).bake();
  const error = thrownBy(() => loop.runUntilComplete(() => loop.withTimeout(baking, 5)));
  expect(String(error)).toBe('TimeoutError: waited 5 for the end of loop.sleep(9)');
});
