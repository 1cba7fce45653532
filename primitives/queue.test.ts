import { EventLoop, OrderedEventLoop, Queue, QueueEmpty, QueueFull, QueueShutDown } from 'seedloop';
import { inEveryOrder, outcomeOf, outcomes } from '../engine/loop/fixtures/testing';

function queueOf(items: unknown[], maxsize = 0) {
  const loop = new OrderedEventLoop();
  const queue = new Queue(loop, { maxsize, name: 'jobs' });
  for (const item of items) queue.putNowait(item);
  return { loop, queue };
}

describe('a queue', () => {
  test('carries any value, in order, whether or not a getter is waiting', () => {
    const items = [undefined, null, 0, '', false, NaN, new Error('an item'), Promise.resolve()];
    inEveryOrder((loop) => {
      const queue = new Queue(loop, { maxsize: 2 });
      const got: unknown[] = [];
      loop.addTask(function* () {
        for (const item of items) yield* queue.put(item);
      });
      loop.runUntilComplete(function* () {
        while (got.length < items.length) got.push(yield* queue.get());
      });
      expect(got).toEqual(items);
    });
  });

  test.each([0, -1, Infinity])('with maxsize %p is unbounded', (maxsize) => {
    const { queue } = queueOf([1, 2, 3], maxsize);
    expect([queue.maxsize, queue.size, queue.full(), queue.empty()]).toEqual([
      maxsize,
      3,
      false,
      false,
    ]);
  });

  test.each([1.5, NaN, '2'])('refuses maxsize %p', (maxsize) => {
    expect(() => queueOf([], maxsize as number)).toThrow('maxsize must be a');
  });

  test('throws, or says no, when it cannot act at once', () => {
    const { queue } = queueOf(['a'], 1);
    expect(() => queue.putNowait('b')).toThrow(new QueueFull('jobs is full'));
    expect([queue.tryPut('b'), queue.tryGet(), queue.tryGet()]).toEqual([false, 'a', undefined]);
    expect(() => queue.getNowait()).toThrow(new QueueEmpty('jobs is empty'));
    expect([queue.tryPut('c'), queue.getNowait()]).toEqual([true, 'c']);
  });

  test.each([0, 3])('throws QueueFull or QueueEmpty after a timeout of %p', (timeout) => {
    const { loop, queue } = queueOf([], 1);
    const seen = loop.runUntilComplete(function* () {
      const waits = [queue.put('a', { timeout }), queue.put('b', { timeout })];
      const all = [];
      for (const wait of [...waits, queue.get({ timeout }), queue.get({ timeout })]) {
        all.push(yield* outcomeOf(wait));
      }
      return all;
    });
    expect([seen, loop.now]).toEqual([[undefined, 'QueueFull', 'a', 'QueueEmpty'], 2 * timeout]);
  });

  test('lets no newcomer take the item or the room that a waiter is owed', () => {
    const { loop, queue } = queueOf([], 1);
    const getter = loop.addTask(() => queue.get());
    loop.runOnce();
    queue.putNowait('a');
    expect([queue.size, queue.tryGet(), loop.runUntilComplete(getter)]).toEqual([
      0,
      undefined,
      'a',
    ]);

    queue.putNowait('b');
    loop.addTask(() => queue.put('c'));
    loop.runOnce();
    expect([queue.getNowait(), queue.tryPut('d'), queue.getNowait()]).toEqual(['b', false, 'c']);
  });

  test('either takes or refuses a put whose timeout ties with the room', () => {
    const seen = outcomes((loop) => {
      const queue = new Queue(loop, { maxsize: 1 });
      queue.putNowait('a');
      loop.callSoon(2, () => queue.getNowait());
      const putter = loop.addTask(() => outcomeOf(queue.put('b', { timeout: 2 })));
      loop.run();
      return `${putter.result ?? 'put'}, size ${queue.size}`;
    });
    expect(seen).toEqual(['QueueFull, size 0', 'put, size 1']);
  });

  test('of a subclass can have its own discipline', () => {
    class ShortestFirst extends Queue<string> {
      constructor(loop: EventLoop, words: string[] = []) {
        super(loop, undefined, {
          push: (word) => words.push(word),
          shift: () => words.sort((a, b) => b.length - a.length).pop() as string,
        });
      }
    }
    const queue = new ShortestFirst(new EventLoop());
    for (const word of ['three', 'a', 'to']) queue.putNowait(word);
    expect([queue.getNowait(), queue.getNowait(), queue.size]).toEqual(['a', 'to', 1]);
  });
});

describe('join', () => {
  test('returns at once if nothing is unfinished, else with the last taskDone', () => {
    const { loop, queue } = queueOf([]);
    loop.runUntilComplete(() => queue.join());
    for (const delay of [2, 5]) {
      queue.putNowait(delay);
      queue.getNowait();
      loop.callSoon(delay, () => queue.taskDone());
    }
    expect(queue.unfinished).toBe(2);
    loop.runUntilComplete(() => queue.join());
    expect(loop.now).toBe(5);
    expect(() => queue.taskDone()).toThrow(RangeError);
  });
});

describe('shutdown', () => {
  test('refuses puts, waiting ones too, and gets once the queue has drained', () => {
    const { loop, queue } = queueOf(['a'], 1);
    const putter = loop.addTask(() => outcomeOf(queue.put('b')));
    loop.callSoon(1, () => queue.shutdown());
    expect(loop.runUntilComplete(putter)).toBe('QueueShutDown');
    expect([queue.getNowait(), queue.tryPut('c'), queue.tryGet()]).toEqual(['a', false, undefined]);
    expect(() => queue.putNowait('c')).toThrow(new QueueShutDown('jobs is shut down'));
    expect(() => queue.getNowait()).toThrow(QueueShutDown);
  });

  test('wakes waiting getters', () => {
    const { loop, queue } = queueOf([]);
    loop.callSoon(1, () => queue.shutdown());
    expect(loop.runUntilComplete(() => outcomeOf(queue.get({ timeout: 9 })))).toBe('QueueShutDown');
  });

  test('with immediate drops the items, and join waits only for those already taken', () => {
    const { loop, queue } = queueOf(['a', 'b', 'c']);
    queue.getNowait();
    queue.shutdown({ immediate: true });
    expect([queue.size, queue.unfinished]).toEqual([0, 1]);
    loop.callSoon(4, () => queue.taskDone());
    loop.runUntilComplete(() => queue.join());
    expect(loop.now).toBe(4);
  });
});

test('an immediate shutdown copes with items that were marked done in advance', () => {
  const jobs = new Queue(new EventLoop());
  jobs.putNowait(1);
  jobs.taskDone();
  jobs.shutdown({ immediate: true });
  expect([jobs.size, jobs.unfinished]).toEqual([0, 0]);
});
