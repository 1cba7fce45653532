import { EventLoop, Future, OrderedEventLoop, Queue, simulate, type Steps } from 'seedloop';
import { giveAfter, outcomeOf } from './fixtures/testing';

describe('withTimeout and its kin', () => {
  test('give the outcome of a future that is already done', () => {
    const loop = new EventLoop();
    const futures = [new Future(loop), new Future(loop), new Future(loop)];
    futures[0].setResult('result');
    futures[1].setError(new RangeError('broken'));
    futures[2].cancel();
    const outcomes = futures.map((future) =>
      loop.runUntilComplete(outcomeOf(loop.withTimeout(future, 1))),
    );
    expect(outcomes).toEqual(['result', 'RangeError', 'CancelledError']);
  });

  test('hear the error of a task that has just failed, so that the run goes on', () => {
    const loop = new OrderedEventLoop();
    const failed = loop.addTask(() => JSON.parse(''));
    expect(loop.runUntilComplete(() => loop.awaitSafe(failed))).toBeUndefined();
  });

  test('throw at the wait if the body cannot be started', () => {
    const loop = new EventLoop();
    expect(loop.runUntilComplete(outcomeOf(loop.race(async () => {})))).toBe('TypeError');
  });

  test('throw what a promise rejects with', async () => {
    const { value } = await simulate((loop) =>
      outcomeOf(loop.withTimeout(Promise.reject(new RangeError('broken')), 1)),
    );
    expect(value).toBe('RangeError');
  });

  test('share the outcome of an operation that has been awaited', async () => {
    const { value } = await simulate(async (loop) => {
      const jobs = new Queue<number>(loop);
      [1, 2].forEach((job) => jobs.putNowait(job));
      const get = jobs.get();
      return [await get, await loop.withTimeout(get, 1), jobs.size];
    });
    expect(value).toEqual([1, 1, 1]);
  });

  test('time out an async body that is deaf to its cancellation and ends later', async () => {
    const deaf = () => new Promise((resolve) => setTimeout(resolve, 5, 'late'));
    const { value } = await simulate((loop) => outcomeOf(loop.withTimeout(deaf, 1)));
    expect(value).toBe('TimeoutError');
  });

  test('lose no item of an async body whose timeout ties with its grant', async () => {
    for (let seed = 0; seed < 20; seed++) {
      const { value } = await simulate(
        async (loop) => {
          const jobs = new Queue<number>(loop);
          const producer = loop.callSoon(1, () => jobs.putNowait(1));
          const taken = await loop.awaitFor(async () => await jobs.get(), 1);
          await producer;
          return (taken ?? 0) + jobs.size;
        },
        { seed },
      );
      expect(value).toBe(1);
    }
  });
});

test.each<[string, (loop: EventLoop, body: () => Steps<void>) => unknown]>([
  ['race', (loop, body) => loop.race(body)],
  ['awaitMany', (loop, body) => loop.awaitMany(body)],
  ['a task group', (loop, body) => loop.taskGroup((group) => void group.addTask(body))],
])('a body that a daemon gives to %s does not keep the run going', (_, start) => {
  const loop = new EventLoop();
  loop.addTask(() => start(loop, () => giveAfter(100, undefined)(loop)), { daemon: true });
  loop.addTask(giveAfter(1, 0));
  loop.run();
  expect(loop.now).toBe(1);
});
