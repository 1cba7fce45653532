import {
  EventLoop,
  LifoQueue,
  OrderedEventLoop,
  PriorityQueue,
  SimpleQueue,
  type Queue,
} from 'seedloop';
import { outcomeOf } from '../engine/loop/fixtures/testing';

function through<T>(queue: Queue<T>, items: T[]): T[] {
  for (const item of items) queue.putNowait(item);
  return items.map(() => queue.getNowait());
}

test('a LifoQueue gives the newest item first', () => {
  expect(through(new LifoQueue<unknown>(new EventLoop()), [1, undefined, 3])).toEqual([
    3,
    undefined,
    1,
  ]);
});

test('a SimpleQueue keeps arrival order, and takes no maxsize', () => {
  const loop = new EventLoop();
  expect(through(new SimpleQueue<number>(loop), [2, 1, 3])).toEqual([2, 1, 3]);
  expect(() => new SimpleQueue(loop, { maxsize: 1 } as never)).toThrow('which is unbounded');
});

describe('a PriorityQueue', () => {
  test.each<[string, unknown[], unknown[]]>([
    ['numbers by value', [10, -Infinity, 9, 100], [-Infinity, 9, 10, 100]],
    ['strings by code unit, in any locale', ['b', 'ä', 'a', 'Z'], ['Z', 'a', 'b', 'ä']],
    [
      'pairs by priority alone',
      [
        [2, {}],
        [1, 'z'],
        [1, 'a'],
      ],
      [
        [1, 'z'],
        [1, 'a'],
        [2, {}],
      ],
    ],
  ])('orders %s', (_, items, expected) => {
    expect(through(new PriorityQueue<unknown>(new EventLoop()), items)).toEqual(expected);
  });

  test('orders anything with compare, and ties as they came', () => {
    const compare = (a: string, b: string) => b.length - a.length;
    const queue = new PriorityQueue(new EventLoop(), { compare });
    expect(through(queue, ['b', 'three', 'c', 'a'])).toEqual(['three', 'b', 'c', 'a']);
  });

  test.each([{}, NaN, undefined, 'text'])('refuses %p among numbers, and is unchanged', (item) => {
    const queue = new PriorityQueue(new EventLoop());
    queue.putNowait(1);
    expect(() => queue.putNowait(item)).toThrow(/A PriorityQueue cannot (order|compare)/);
    expect([queue.size, queue.unfinished, queue.getNowait()]).toEqual([1, 1, 1]);
  });

  test("throws at a waiting putter whose item it refuses, and lets in the next one's", () => {
    const loop = new OrderedEventLoop();
    const queue = new PriorityQueue(loop, { maxsize: 1 });
    const putters = [1, {}, 2].map((item) => loop.addTask(() => outcomeOf(queue.put(item))));
    loop.callSoon(1, () => queue.getNowait());
    loop.run();
    expect([putters[1].result, queue.getNowait()]).toEqual(['TypeError', 2]);
  });
});

test('a SimpleQueue takes a name', () => {
  expect(new SimpleQueue(new EventLoop(), { name: 'jobs' }).name).toBe('jobs');
});

test('a PriorityQueue orders bigints, and keeps many ties as they came', () => {
  const jobs = new PriorityQueue<[bigint, number]>(new EventLoop());
  const ids = [0, 1, 2, 3, 4, 5, 6, 7];
  for (const id of ids) jobs.putNowait([BigInt(id % 2), id]);
  expect(ids.map(() => jobs.getNowait()[1])).toEqual([0, 2, 4, 6, 1, 3, 5, 7]);
});

test('a PriorityQueue refuses a compare that is no function, and with one takes any item', () => {
  const loop = new EventLoop();
  expect(() => new PriorityQueue(loop, { compare: 5 as never })).toThrow('must be a function');
  expect(new PriorityQueue(loop, { compare: () => 0 }).tryPut({})).toBe(true);
});
