import { EventLoop, FilterQueue, monitor } from 'seedloop';

const even = { filter: (n: number) => n % 2 === 0 };

function queueOf(items: number[], maxsize = 0): FilterQueue<number> {
  const queue = new FilterQueue<number>(new EventLoop({ order: 'fifo' }), { maxsize, name: 'q' });
  for (const item of items) queue.putNowait(item);
  return queue;
}

test('takes the oldest item that suits, and keeps the others in order', () => {
  const queue = queueOf([1, 3, 2, 5, 4]);
  expect([queue.getNowait(even), queue.tryGet(even), queue.tryGet(even)]).toEqual([
    2,
    4,
    undefined,
  ]);
  expect(() => queue.getNowait(even)).toThrow('q has no such item');
  expect([queue.getNowait(), queue.tryGet(), queue.size]).toEqual([1, 3, 1]);
});

test('a getter that nothing suits holds up nobody, and times out', () => {
  const queue = queueOf([]);
  const { loop } = queue;
  const both = loop.awaitMany(queue.get({ ...even, timeout: 5 }), queue.get());
  loop.schedule(1, () => queue.put(1));
  expect(loop.runUntilComplete(both)).toMatchObject([
    { reason: { name: 'QueueEmpty' } },
    { value: 1 },
  ]);
});

test("a filter's error goes to its getter, and the item is kept", () => {
  const queue = queueOf([]);
  const { loop } = queue;
  const filter = (): never => {
    throw new Error('bad filter');
  };
  loop.schedule(1, () => queue.put(1));
  expect(() => loop.runUntilComplete(() => queue.get({ filter }))).toThrow('bad filter');
  expect(() => queue.tryGet({ filter })).toThrow('bad filter');
  expect(queue.getNowait()).toBe(1);
});

test('a put that races a get on the same queue does not feed it', () => {
  const queue = queueOf([1], 1);
  const { loop } = queue;
  loop.schedule(1, () => queue.get());
  expect(loop.runUntilComplete(() => loop.race(queue.get(even), queue.put(2)))).toBeUndefined();
  expect(queue.getNowait()).toBe(2);
});

test('after a shutdown, a get that nothing suits fails at once', () => {
  const queue = queueOf([1, 2]);
  queue.shutdown();
  expect(queue.getNowait(even)).toBe(2);
  expect(() => queue.loop.runUntilComplete(() => queue.get(even))).toThrow('q is shut down');
});

test('a monitor times the item that was chosen', () => {
  const queue = queueOf([]);
  const stats = monitor(queue);
  for (const time of [1, 2]) queue.loop.schedule(time, () => queue.put(time));
  queue.loop.schedule(9, () => queue.get(even));
  queue.loop.run();
  expect(stats.wait.mean).toBe(7);
});

test('refuses a filter in the wrong place or of the wrong type', () => {
  expect(() => queueOf([]).get(even.filter as never)).toThrow(/as an object, \{ filter/);
  expect(() => queueOf([]).get({ filter: 2 as never })).toThrow(/filter must be a function/);
});

test('a new item goes to the first getter that it suits, and each is asked once', () => {
  const loop = new EventLoop({ order: 'fifo' });
  const items = new FilterQueue<number>(loop);
  const filters = [1, 2, 3, 3].map((wanted) => jest.fn((item: number) => item === wanted));
  const getters = filters.map((filter) => loop.addTask(() => items.get({ filter })));
  loop.callSoon(1, () => items.putNowait(3));
  loop.run({ until: 2 });
  expect(getters.map(({ result }) => result)).toEqual([undefined, undefined, 3, undefined]);
  expect(filters.map(({ mock }) => mock.calls.length)).toEqual([1, 1, 1, 0]);
});

test('room admits one putter, although a getter that nothing suits is waiting', () => {
  const loop = new EventLoop({ order: 'fifo' });
  const items = new FilterQueue<number>(loop, { maxsize: 1 });
  loop.addTask(() => items.get(even));
  for (const item of [1, 3, 5]) loop.addTask(() => items.put(item));
  loop.run({ until: 1 });
  expect([items.getNowait(), items.size]).toEqual([1, 1]);
});

test('room that a waiting getter leaves free at once admits the next putter too', () => {
  const loop = new EventLoop({ order: 'fifo' });
  const items = new FilterQueue<number>(loop, { maxsize: 1 });
  loop.addTask(() => items.get(even));
  for (const item of [1, 2, 3]) loop.addTask(() => items.put(item));
  loop.run({ until: 1 });
  expect([items.getNowait(), items.getNowait()]).toEqual([1, 3]);
});
