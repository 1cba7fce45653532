import { EventLoop, FutureSemaphore, Lock, OrderedEventLoop, Queue } from 'seedloop';
import { cleanUpIn, failAfter, giveAfter, outcomeOf } from './fixtures/testing';

describe('awaitMany', () => {
  test('runs them side by side, and gives their outcomes in argument order', () => {
    const loop = new EventLoop();
    const reason = new Error('broken');
    const results = loop.runUntilComplete(function* () {
      const task = loop.addTask(giveAfter(3, 'task'));
      const all = loop.awaitMany(task, failAfter(1, reason), loop.sleep(2));
      expect(all).toBeInstanceOf(FutureSemaphore);
      return yield* all;
    });
    expect(results).toEqual([
      { status: 'fulfilled', value: 'task' },
      { status: 'rejected', reason },
      { status: 'fulfilled', value: undefined },
    ]);
    expect(loop.now).toBe(3);
  });

  test('is done at once when given nothing', () => {
    expect(new EventLoop().awaitMany().result).toEqual([]);
  });

  test('can be called outside a task', () => {
    const loop = new EventLoop();
    expect(loop.runUntilComplete(loop.awaitMany(loop.sleep(2), loop.sleep(1)))).toHaveLength(2);
    expect(loop.now).toBe(2);
  });

  test('takes a lock for the caller', () => {
    const loop = new EventLoop();
    const lock = new Lock(loop);
    loop.runUntilComplete(function* () {
      yield* loop.awaitMany(lock.acquire());
      expect(lock.holder).toBe(loop.currentTask);
    });
  });

  test('when it times out, stops what it started and not what it was given', () => {
    const loop = new EventLoop();
    const queue = new Queue(loop);
    const given = loop.addTask(giveAfter(9, 'given'));
    const outcome = loop.runUntilComplete(() =>
      outcomeOf(loop.withTimeout(loop.awaitMany(given, queue.get(), failAfter(5)), 2)),
    );
    queue.putNowait(1);
    loop.run();
    expect([outcome, given.result, queue.size]).toEqual(['TimeoutError', 'given', 1]);
  });

  test.each(['before', 'after'])('takes nothing for a caller cancelled %s it began', (when) => {
    const loop = new OrderedEventLoop();
    const queue = new Queue(loop);
    const task = loop.addTask(function* () {
      if (when === 'before') loop.currentTask?.cancel();
      yield* loop.awaitMany(queue.get());
    });
    loop.callSoon(1, () => task.cancel());
    loop.callSoon(2, () => queue.putNowait(1));
    loop.run();
    expect([task.cancelled, queue.size]).toEqual([true, 1]);
  });
});

test('cancelling the result of awaitMany cancels the bodies that it started', () => {
  const loop = new EventLoop();
  const cleaned = jest.fn();
  const results = loop.awaitMany(cleanUpIn(1, cleaned));
  loop.callSoon(1, () => results.cancel());
  loop.run();
  expect([cleaned.mock.calls.length, loop.now]).toEqual([1, 2]);
});

test('cancelling the result of awaitMany leaves a line alone that has served its wait', () => {
  const loop = new OrderedEventLoop();
  const jobs = new Queue(loop);
  loop.runUntilComplete(function* () {
    const results = loop.awaitMany(jobs.get(), jobs.get());
    jobs.putNowait('first');
    expect(results.name).toBe('1 of 2 results');
    results.cancel();
    yield* jobs.put('second');
  });
  expect(jobs.getNowait()).toBe('second');
});

test('awaitMany puts a pending cancellation in the slot of an operation, as an error', () => {
  const loop = new EventLoop();
  const results = loop.runUntilComplete(() => {
    loop.currentTask?.cancel();
    return loop.awaitMany(loop.sleep(1)).result;
  });
  expect(results).toMatchObject([{ status: 'rejected', reason: { name: 'CancelledError' } }]);
});
