import { CancelledError, EventLoop, Future, OrderedEventLoop, Queue, type Task } from 'seedloop';
import { cleanUpIn, failAfter, giveAfter, outcomeOf, outcomes, thrownBy } from './fixtures/testing';

describe('a task', () => {
  test('is a future of its result, and starts only once the loop runs', () => {
    const loop = new EventLoop();
    const body = jest.fn(() => 7);
    const task = loop.addTask(body);
    expect(task).toBeInstanceOf(Future);
    expect(body).not.toHaveBeenCalled();
    loop.run();
    expect(task).toMatchObject({ done: true, cancelled: false, result: 7, error: undefined });
  });

  test('can run a generator, or a function that returns one or something to wait for', () => {
    const loop = new EventLoop();
    const first = loop.addTask(giveAfter(1, 'a')(loop));
    const others = [loop.addTask(() => giveAfter(1, 'b')(loop)), loop.addTask(() => first)];
    loop.run();
    expect([first, ...others].map((task) => task.result)).toEqual(['a', 'b', 'a']);
  });

  test('is named by its option, else its function, else its number', () => {
    const loop = new EventLoop();
    const tasks = [
      loop.addTask(() => {}, { name: 'given' }),
      loop.addTask(function* own() {}),
      loop.addTask(() => {}),
    ];
    expect(tasks.map(({ name }) => name)).toEqual(['given', 'own', 'task-3']);
  });

  test('starts later with callSoon or schedule', () => {
    const loop = new EventLoop();
    loop.run({ until: 10 });
    const now = () => loop.now;
    const tasks = [loop.callSoon(3, now), loop.schedule(12, now), loop.schedule(4, now)];
    loop.run();
    expect(tasks.map(({ result }) => result)).toEqual([13, 12, 10]);
  });

  test('stays suspended until it is resumed, and a resume before that does nothing', () => {
    const loop = new EventLoop();
    const task = loop.addTask(() => loop.suspend());
    expect(task.resume()).toBe(false);
    const resumer = loop.callSoon(4, () => [task.resume(), task.resume()]);
    loop.runUntilComplete(task);
    expect([loop.now, resumer.result]).toEqual([4, [true, false]]);
    expect(() => loop.suspend()).toThrow('Only a task of this loop can suspend');
  });

  test('takes no outcome from outside', () => {
    const task = new EventLoop().addTask(function* worker() {});
    expect(() => task.setResult()).toThrow('Only its body gives worker its outcome');
  });
});

describe('cancelling a task', () => {
  test('throws at its wait, lets clean-up wait, and is no failure', () => {
    const loop = new EventLoop();
    const task = loop.addTask(cleanUpIn(3));
    const waiter = loop.addTask(() => outcomeOf(task));
    loop.callSoon(1, () => expect([task.cancel(), task.done]).toEqual([true, false]));
    loop.run();
    expect([loop.now, task.cancelled, waiter.result]).toEqual([4, true, 'CancelledError']);
    expect([task.cancel(), task.signal.aborted]).toEqual([false, true]);
  });

  test('does not let the caller of a generator whose finally waits carry on', () => {
    const loop = new EventLoop();
    const carriedOn = jest.fn();
    const task = loop.addTask(function* () {
      yield* cleanUpIn(1)(loop);
      carriedOn();
    });
    loop.addTimeout(task, 1);
    loop.run();
    expect(carriedOn).not.toHaveBeenCalled();
  });

  test('before it starts keeps it from starting, and removes its timer', () => {
    const loop = new EventLoop();
    const body = jest.fn();
    const tasks = [loop.addTask(body), loop.callSoon(0, body), loop.callSoon(5, body)];
    for (const task of tasks) task.cancel();
    while (loop.runOnce());
    expect([loop.now, body.mock.calls.length, tasks.every((task) => task.cancelled)]).toEqual([
      0,
      0,
      true,
    ]);
  });

  test('twice at one instant throws once, and the task may go on', () => {
    const loop = new EventLoop();
    const task = loop.addTask(function* () {
      return [yield* outcomeOf(loop.suspend()), yield* outcomeOf(loop.sleep(1))];
    });
    loop.callSoon(1, () => [task.cancel(), task.cancel()]);
    expect(loop.runUntilComplete(task)).toEqual(['CancelledError', undefined]);
  });

  test('from inside throws at its next wait, which takes nothing', () => {
    const loop = new EventLoop();
    const queue = new Queue(loop);
    queue.putNowait(1);
    const outcome = loop.runUntilComplete(function* () {
      loop.currentTask?.cancel();
      return yield* outcomeOf(queue.get());
    });
    expect([outcome, queue.size]).toEqual(['CancelledError', 1]);
  });

  test('as it is granted an item either leaves the item or throws at the next wait', () => {
    const seen = outcomes((loop) => {
      const queue = new Queue<string>(loop);
      const task = loop.addTask(function* () {
        return [yield* outcomeOf(queue.get()), yield* outcomeOf(loop.sleep(1))];
      });
      loop.callSoon(5, () => queue.putNowait('item'));
      loop.addTimeout(task, 5);
      return [loop.runUntilComplete(task), queue.size];
    });
    expect(seen).toEqual(['CancelledError,,1', 'item,CancelledError,0']);
  });

  test('does not cancel the task that it waits for', () => {
    const loop = new EventLoop();
    const shared = loop.addTask(giveAfter(5, 'done'));
    const [leaves, stays] = [0, 1].map(() => loop.addTask(() => shared));
    loop.addTimeout(leaves, 1);
    loop.run();
    expect([leaves.cancelled, stays.result]).toEqual([true, 'done']);
  });

  test('gives waiters its CancelledError, also when that has a cause', () => {
    const loop = new EventLoop();
    const task = loop.addTask(() => {
      throw new CancelledError('gave up', { cause: new Error('why') });
    });
    expect(loop.runUntilComplete(() => outcomeOf(task))).toBe('CancelledError');
  });
});

test("interrupt throws any error at a task's wait", () => {
  const loop = new OrderedEventLoop();
  const task = loop.addTask(() => outcomeOf(loop.sleep(9)));
  loop.callSoon(2, () => task.interrupt(new RangeError()));
  expect([loop.runUntilComplete(task), loop.now, task.interrupt(0)]).toEqual([
    'RangeError',
    2,
    false,
  ]);
});

describe('interrupting a task', () => {
  test('throws each error at a wait of its own, in turn, and a cancellation once', () => {
    const loop = new EventLoop();
    const heard = loop.runUntilComplete(function* () {
      const task = loop.currentTask as Task;
      task.interrupt(new RangeError('first'));
      task.cancel();
      task.cancel();
      task.interrupt(new TypeError('last'));
      const heard: unknown[] = [];
      while (heard.length < 4) heard.push(yield* outcomeOf(loop.sleep(1)));
      return heard;
    });
    expect(heard).toEqual(['RangeError', 'CancelledError', 'TypeError', undefined]);
  });

  test.each([undefined, { timeout: 5 }])(
    'as its sleep ends throws at that sleep: %j',
    (options) => {
      const loop = new OrderedEventLoop();
      loop.callSoon(1, () => sleeper.cancel());
      const sleeper: Task = loop.addTask(outcomeOf(loop.sleep(1, options)));
      loop.run();
      expect(sleeper.result).toBe('CancelledError');
    },
  );

  test('that has paused before an operation either takes nothing or keeps what it took', () => {
    const seen = outcomes((loop) => {
      const jobs = new Queue(loop);
      jobs.putNowait('job');
      let started = false;
      const taker = loop.addTask(function* () {
        started = true;
        return yield* outcomeOf(jobs.get());
      });
      loop.addTask(() => started && taker.cancel());
      loop.run();
      return [taker.result, jobs.size];
    });
    expect(seen).toEqual(['CancelledError,1', 'job,0']);
  });
});

test('a task begins its suspension in the step that asks, so a resume that follows finds it', () => {
  const seen = outcomes((loop) =>
    loop.runUntilComplete(function* main() {
      const task = loop.currentTask as Task;
      const resumer = loop.addTask(() => task.resume());
      yield* loop.suspend();
      return resumer.result;
    }),
  );
  expect(seen).toEqual(['true']);
});

test.each([
  ['an abort that no cancellation caused', Object.assign(new Error(), { name: 'AbortError' })],
  ['an error whose cause is a cancellation', new Error('', { cause: new CancelledError() })],
])('%s is a failure, not a cancellation', (_, error) => {
  const loop = new EventLoop();
  const task = loop.addTask(failAfter(1, error));
  expect(thrownBy(() => loop.run())).toBe(error);
  expect(task.cancelled).toBe(false);
});

test('interrupt says whether the task had yet to end', () => {
  const loop = new EventLoop({ errorHandler: () => {} });
  const task = loop.addTask(() => {});
  expect([task.interrupt(new Error()), task.interrupt(new Error())]).toEqual([true, false]);
});

test("a generator that is not V8's own, as a compiler makes for old targets, waits and is cancelled", () => {
  const loop = new EventLoop();
  const seen: unknown[] = [];
  function* native() {
    try {
      yield* loop.sleep(1);
      seen.push(loop.now);
      yield* loop.sleep(10);
    } finally {
      seen.push(loop.now);
    }
  }
  const inner = native();
  const imitation = {
    next: () => inner.next(),
    throw: (error: unknown) => inner.throw(error),
    return: () => inner.return(),
    [Symbol.iterator]: () => imitation,
  };
  const task = loop.addTask(() => imitation as unknown as typeof inner);
  loop.callSoon(3, () => task.cancel());
  loop.run();
  expect([seen, task.cancelled]).toEqual([[1, 3], true]);
});
