import { EventLoop, Future, Lock, Queue, type Body } from 'seedloop';
import { giveAfter, warningsOf } from './fixtures/testing';

const run = (body: (loop: EventLoop) => unknown) => () => new EventLoop().runUntilComplete(body);

describe('a likely mistake gets a message with the right form:', () => {
  test.each<[string, (loop: EventLoop) => unknown, string]>([
    [
      'an operation',
      (loop) => loop.sleep(5),
      'main has `yield loop.sleep(5)`; write `yield* loop.sleep(5)`',
    ],
    ['a queue', (loop) => new Queue(loop, { name: 'jobs' }).get(), 'write `yield* jobs.get()`'],
    ['a future', (loop) => new Future(loop), 'write `yield* x`'],
    ['a generator', giveAfter(1, 0), 'write `yield* x`'],
    ['a number', () => 5, 'main yielded 5. A task waits with `yield*`'],
    ['a promise', () => Promise.resolve(), 'for a promise, use an async task'],
  ])('yield for yield*, of %s', (_, make, message) => {
    function* main(loop: EventLoop) {
      yield make(loop);
    }
    expect(warningsOf(() => expect(run(main)).toThrow(message))).toEqual([]);
  });

  test('an operation that is never waited on, as one warning', () => {
    function* forgetful(loop: EventLoop) {
      for (let i = 0; i < 3; i++) loop.sleep(5);
      yield* loop.withTimeout(loop.race(loop.sleep(1), loop.sleep(2)), 3);
    }
    expect(warningsOf(run(forgetful))).toEqual([
      'seedloop: loop.sleep(...) in forgetful was never waited on, so it did nothing. ' +
        'Write `yield* loop.sleep(...)` in a generator, or `await loop.sleep(...)` in an async function.',
    ]);
  });

  test('the same, in the report of the deadlock that it causes', () => {
    function* main(loop: EventLoop) {
      const jobs = new Queue(loop, { name: 'jobs' });
      jobs.put(1);
      yield* jobs.get();
    }
    expect(run(main)).toThrow('jobs.put() in main was never waited on');
  });

  test('an async body in a synchronous run', () => {
    expect(run(async () => {})).toThrow('run it with `await simulate(body)`');
    expect(run((loop) => (async () => loop.now)())).toThrow('`await simulate(body)`');
    expect(run(async function* () {})).toThrow('not an `async function*`');
    expect(run((loop) => loop.race(Promise.resolve()))).toThrow('only inside simulate()');
  });

  test('await on a synchronous loop', async () => {
    await expect(new EventLoop().sleep(1).then()).rejects.toThrow('Write `yield* loop.sleep(1)`');
  });

  test('a body that is no function', () => {
    const loop = new EventLoop();
    expect(() => loop.addTask(5 as never as Body<void>)).toThrow('as in `() => work(1)`, not 5');
  });

  test('a primitive of another loop', () => {
    const other = new EventLoop();
    const lock = new Lock(other, { name: 'door' });
    expect(run(() => lock.acquire())).toThrow(
      /door.acquire\(\) belongs to another loop.*new Queue\(loop\)/,
    );
    expect(run(() => new Future(other))).toThrow('belongs to another loop');
    expect(run((loop) => loop.withTimeout(lock.acquire(), 1))).toThrow(
      'withTimeout was given door.acquire(), which belongs to another loop',
    );
    expect(lock.locked).toBe(false);
  });

  test.each<[string, (outer: EventLoop) => unknown]>([
    ['a sleep', (outer) => outer.sleep(5)],
    ['a primitive', (outer) => new Queue(outer).get()],
  ])('%s of the loop whose task runs this one', (_, wait) => {
    const outer = new EventLoop();
    outer.runUntilComplete(function* () {
      expect(run(() => wait(outer))).toThrow('belongs to another loop');
      yield* outer.sleep(10);
    });
    expect(outer.now).toBe(10);
  });

  test('a primitive without its loop', () => {
    expect(() => new Queue({ maxsize: 1 } as never)).toThrow('as in `new Queue(loop)`');
  });
});

test('each generator that waits on one operation has a wait of its own', () => {
  const loop = new EventLoop({ order: 'fifo' });
  const jobs = new Queue<number>(loop);
  const get = jobs.get({ timeout: 5 });
  const tasks = [loop.addTask(() => get), loop.addTask(() => get)];
  loop.callSoon(1, () => [1, 2].forEach((job) => jobs.putNowait(job)));
  loop.run();
  expect(tasks.map((task) => task.result)).toEqual([1, 2]);
});

test.each<[string, (loop: EventLoop) => PromiseLike<unknown>]>([
  ['loop.sleepUntil(5)', (loop) => loop.sleepUntil(5)],
  ['loop.shield(...)', (loop) => loop.shield(giveAfter(1, 0))],
  ['loop.taskGroup()', (loop) => loop.taskGroup(() => {})],
  ['loop.sleep(2)', (loop) => loop.sleep(2, { timeout: 1 })],
  ['loop.checkpoint()', (loop) => loop.checkpoint()],
  ['loop.checkpoint("balance")', (loop) => loop.checkpoint('balance')],
  ['loop.race(loop.sleep(1), a future)', (loop) => loop.race(loop.sleep(1), new Future(loop))],
])('advice shows the call as it was written: %s', async (call, make) => {
  await expect(make(new EventLoop()).then()).rejects.toThrow(`\`yield* ${call}\``);
});

test('waiting on an older operation does not hide a newer one that is forgotten', () => {
  function* main(loop: EventLoop) {
    const sleep = loop.sleep(1);
    loop.sleepUntil(2);
    yield* sleep;
  }
  expect(warningsOf(run(main))).toEqual([expect.stringContaining('loop.sleepUntil(...) in main')]);
});

test('a plain function is named for the operation that it forgets', () => {
  const forgetful = (loop: EventLoop): void => void loop.sleep(1);
  expect(warningsOf(run(forgetful))).toEqual([expect.stringContaining('in forgetful was never')]);
});

test('an operation that is forgotten outside any task is warned of too', () => {
  const loop = new EventLoop();
  loop.sleep(1);
  expect(warningsOf(() => loop.run())).toEqual([expect.stringContaining('(...) was never waited')]);
});

test('an operation that is kept for later is not warned of', () => {
  function* main(loop: EventLoop) {
    for (const sleep of [loop.sleep(1), loop.sleep(2)]) yield* sleep;
  }
  expect(warningsOf(run(main))).toEqual([]);
});
