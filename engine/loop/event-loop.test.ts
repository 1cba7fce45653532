import * as seedloop from 'seedloop';
import {
  EventLoop,
  Future,
  getEventLoop,
  isAwaitable,
  LimitedEventLoop,
  Lock,
  MixedEventLoop,
  OrderedEventLoop,
  Queue,
  type TraceEvent,
} from 'seedloop';
import { giveAfter, outcomes, thrownBy } from './fixtures/testing';

/** The order in which three tasks that are added together start. */
function startOrder(loop: EventLoop): string {
  let order = '';
  for (const name of 'abc') loop.addTask(() => (order += name));
  loop.run();
  return order;
}

describe('the order of tasks', () => {
  const limit = { runtime: 1, reset: 2 };
  const ordersOf = (make: (seed: number) => EventLoop) =>
    new Set(Array.from({ length: 60 }, (_, seed) => startOrder(make(seed))));

  test('is decided by the seed, by default', () => {
    expect(ordersOf((seed) => new EventLoop({ seed })).size).toBe(6);
    expect(ordersOf((seed) => new LimitedEventLoop({ seed, ...limit })).size).toBe(6);
  });

  test('is the order of becoming ready in an ordered or mixed loop', () => {
    expect([...ordersOf((seed) => new OrderedEventLoop({ seed }))]).toEqual(['abc']);
    expect([...ordersOf((seed) => new MixedEventLoop({ seed, ...limit }))]).toEqual(['abc']);
  });

  test('lets an operation that can finish at once keep the turn only under fifo', () => {
    function putters(loop: EventLoop): string {
      const queue = new Queue<string>(loop);
      let order = '';
      for (const name of 'ab') {
        loop.addTask(function* () {
          order += name;
          yield* queue.put(name);
          order += name;
        });
      }
      loop.run();
      return order;
    }
    expect(putters(new OrderedEventLoop())).toBe('aabb');
    expect(outcomes(putters)).toEqual(['aabb', 'abab', 'abba', 'baab', 'baba', 'bbaa']);
  });

  test('deadlocks two locks taken in opposite orders, on some seeds', () => {
    const ends = outcomes((loop) => {
      const locks = [new Lock(loop), new Lock(loop)];
      for (const inOrder of [locks, locks.toReversed()]) {
        loop.addTask(function* () {
          for (const lock of inOrder) yield* lock.acquire();
          for (const lock of inOrder) lock.release();
        });
      }
      loop.run({ until: 1 });
      return locks[0].locked ? 'deadlock' : 'done';
    });
    expect(ends).toEqual(['deadlock', 'done']);
  });
});

describe('a loop', () => {
  test('starts at time 0 with seed 0', () => {
    expect(new EventLoop()).toMatchObject({ now: 0, seed: 0, steps: 0, currentTask: undefined });
  });

  test('is given to each body, and found by getEventLoop only while it runs', () => {
    const [outer, inner] = [new EventLoop(), new EventLoop()];
    const task = outer.addTask((given) => {
      expect(given).toBe(outer);
      inner.runUntilComplete(() => expect(getEventLoop()).toBe(inner));
      expect(getEventLoop()).toBe(outer);
      expect(outer.currentTask).toBe(task);
    });
    outer.runUntilComplete(task);
    expect(getEventLoop).toThrow('No loop is running here');
  });

  test('knows operations, tasks and futures as awaitable, and nothing else', () => {
    const loop = new EventLoop();
    const yes = [loop.sleep(1), loop.addTask(() => {}), new Future(loop)];
    const no = [undefined, null, 1, {}, giveAfter(1, 1), Promise.resolve(), new Queue(loop)];
    expect(yes.every((x) => isAwaitable(x) && loop.isAwaitable(x))).toBe(true);
    expect(no.filter((x) => isAwaitable(x) || loop.isAwaitable(x))).toEqual([]);
  });

  test.each([
    [{ sead: 1 }, 'EventLoop has no option "sead"; it takes seed, order, limit'],
    [{ order: 'lifo' }, `order must be 'random' or 'fifo', not "lifo"`],
    [{ errorHandler: 'log' }, 'errorHandler must be a function'],
    [{ maxSteps: 0 }, 'maxSteps must be a whole number, 1 or more, not 0'],
    [{ seed: {} }, 'seed'],
    [7, 'EventLoop takes its options as an object'],
  ])('refuses the options %j', (options, message) => {
    expect(() => new EventLoop(options as never)).toThrow(message);
  });
});

describe('randomness', () => {
  test('differs between the seeds "1" and "11"', () => {
    const first = (seed: string) => new EventLoop({ seed }).random.next();
    expect(first('1')).toBe(first('1'));
    expect(first('1')).not.toBe(first('11'));
  });

  test('in a stream or from choose does not depend on scheduling or on other draws', () => {
    const draws = (order: 'fifo' | 'random') => {
      const loop = new EventLoop({ seed: 3, order });
      startOrder(loop);
      if (order === 'fifo') loop.random.stream('other').next();
      return [loop.random.stream('mine').next(), loop.random.next(), loop.choose(1e9)];
    };
    expect(draws('random')).toEqual(draws('fifo'));
  });

  test('from choose(n) is each of 0 to n - 1', () => {
    expect(outcomes((loop) => loop.choose(3))).toEqual(['0', '1', '2']);
    for (const count of [0, 1.5, NaN, 2 ** 53]) {
      expect(() => new EventLoop().choose(count)).toThrow(RangeError);
    }
  });
});

describe('the fingerprint', () => {
  test('tells apart which task ran, and when', () => {
    expect(outcomes((loop) => (startOrder(loop), loop.fingerprint))).toHaveLength(6);
    const prints = [1, 2, 1 + 2 ** -40].map((delay) => {
      const loop = new EventLoop();
      loop.runUntilComplete(giveAfter(delay, 0));
      return loop.fingerprint;
    });
    expect(new Set(prints).size).toBe(3);
    expect(prints[0]).toMatch(/^[0-9a-f]{16}$/);
  });
});

describe('a trace', () => {
  test('tells what each task did, in words', () => {
    const events: TraceEvent[] = [];
    const loop = new OrderedEventLoop({ trace: (event) => events.push(event) });
    const jobs = new Queue(loop, { name: 'jobs' });
    loop.addTask(() => jobs.get(), { name: 'taker' });
    loop.addTask(function* giver() {
      yield* loop.sleep(2);
      loop.work(1);
      loop.note('is ready');
      jobs.putNowait(0);
    });
    loop.run();
    expect(events.map(({ time, task, kind, text }) => `${time} ${kind}: ${task} ${text}`)).toEqual([
      '0 start: taker started',
      '0 block: taker waits for an item from jobs',
      '0 start: giver started',
      '0 sleep: giver sleeps until 2',
      '2 resume: giver woke',
      '2 work: giver works for 1',
      '3 note: giver is ready',
      '3 note: giver put an item in jobs',
      '3 end: giver finished',
      '3 resume: taker took an item from jobs',
      '3 end: taker finished',
    ]);
  });

  test('that throws fails the run', () => {
    const loop = new EventLoop({ trace: ({ kind }) => kind === 'end' && JSON.parse('{') });
    expect(thrownBy(() => loop.runUntilComplete(() => {})).name).toBe('SyntaxError');
  });
});

test.each([
  'CancelledError',
  'TimeoutError',
  'InvalidStateError',
  'InvariantError',
  'SimulationError',
  'QueueEmpty',
  'QueueFull',
  'QueueShutDown',
] as const)('a %s has that name', (name) => {
  const Class = seedloop[name] as new (message: string, details: object) => Error;
  expect(new Class('message', {}).name).toBe(name);
});

test.each<[string, (loop: EventLoop) => unknown]>([
  ['taskGroup takes a function, not 5', (loop) => loop.taskGroup(5 as never)],
  ['Write loop.invariant(name, () => condition)', (loop) => loop.invariant('x', true as never)],
  ['loop.outside works only inside simulate()', (loop) => loop.outside(() => 1)],
  ['A task has no option "deamon"', (loop) => loop.addTask(() => {}, { deamon: true } as never)],
  ['{ until }, not null', (loop) => loop.run(null as never)],
  ['delay must be a number, 0 or more, not an array', (loop) => loop.sleep([1] as never)],
  ['must be below 2^53', (loop) => loop.choose(2 ** 53)],
  ['0 or more, not a function', (loop) => loop.sleep(Date.now as never)],
  ['0 or more, not an object', (loop) => loop.sleep({ ms: 1 } as never)],
  ['Future has no option "nmae"', (loop) => new Future(loop, { nmae: 'reply' } as never)],
  ['await simulate(body)', (loop) => loop.addTask(async () => {})],
  ['Only a task of this loop can suspend', (loop) => loop.suspend()],
  ['signal must be an AbortSignal, not null', (loop) => loop.sleep(1, { signal: null as never })],
])('a loop refuses misuse: %s', (message, misuse) => {
  expect(() => misuse(new EventLoop())).toThrow(message);
});
