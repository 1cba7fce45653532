import {
  EventLoop,
  MUST_WAIT,
  OrderedEventLoop,
  Primitive,
  Queue,
  WaitQueue,
  type WaitRules,
} from 'seedloop';
import { outcomeOf } from './fixtures/testing';

/** A line that serves nobody by itself, with a task waiting in it for each of `requests`. */
function lineOf(requests: number[], rules: Partial<WaitRules<number, string>> = {}) {
  const loop = new OrderedEventLoop();
  const all = { method: 'take', attempt: (): typeof MUST_WAIT => MUST_WAIT, ...rules };
  const line = new WaitQueue<number, string>({ loop, name: 'shop' }, all);
  const tasks = requests.map((request) => loop.addTask(() => outcomeOf(line.wait(request))));
  loop.runOnce();
  return { loop, line, tasks };
}

describe('a wait queue', () => {
  test('wakes or fails its waiters in turn, or any one of them', () => {
    const { loop, line, tasks } = lineOf([1, 2, 3, 4]);
    const third = [...line.waiters()][2];
    line.wake(third, 'picked');
    expect(() => line.wake(third, 'again')).toThrow('no longer waiting for shop');
    expect([line.wakeOne('first'), line.size, line.first?.request]).toEqual([true, 2, 2]);
    line.failAll(new RangeError());
    expect(line.wakeOne('nobody')).toBe(false);
    loop.run();
    expect(tasks.map(({ result }) => result)).toEqual([
      'first',
      'RangeError',
      'picked',
      'RangeError',
    ]);
  });

  test('with compare serves lower requests first, and ties as they came', () => {
    const { line, tasks } = lineOf([2, 1, 3, 1, 2], { compare: (a, b) => a - b });
    tasks[0].cancel();
    const served = [];
    for (; line.first; line.wakeOne('')) served.push(line.first.task.id);
    expect(served).toEqual([2, 4, 5, 3]);
  });

  test('skips a waiter that leaves while the line is being walked', () => {
    const { line, tasks } = lineOf([1, 2, 3]);
    const seen = [];
    for (const { request } of line.waiters()) {
      seen.push(request);
      tasks[1].cancel();
    }
    expect(seen).toEqual([1, 3]);
  });

  test('reports each arrival and departure at once, and a withdrawal later in the instant', () => {
    const log: string[] = [];
    const { loop, line, tasks } = lineOf([1, 2], {
      onChange: ({ request }, joined) => log.push(`${joined ? '+' : '-'}${request}`),
      onWithdraw: () => log.push('withdrawn'),
    });
    tasks[0].cancel();
    line.wakeAll('');
    loop.run();
    expect([log, loop.now]).toEqual([['+1', '+2', '-1', '-2', 'withdrawn'], 0]);
  });

  test('throws at the wait what its attempt throws', () => {
    const { tasks } = lineOf([1], { attempt: () => JSON.parse('{') });
    expect(tasks[0].result).toBe('SyntaxError');
  });
});

test('a primitive is named by its option, else by its class and a count within its loop', () => {
  class Gate extends Primitive {}
  const loop = new EventLoop();
  const gates = [
    new Gate(loop),
    new Gate(loop),
    new Gate(loop, { name: 'east' }),
    new Gate(new EventLoop()),
  ];
  expect(gates.map(({ name }) => name)).toEqual(['Gate-1', 'Gate-2', 'east', 'Gate-1']);
  expect(() => new Gate(loop, { size: 1 } as never)).toThrow('Gate has no option "size"');
});

test('a symbol is an item like any other', () => {
  const loop = new EventLoop();
  const jobs = new Queue(loop);
  const job = Symbol('MUST_WAIT');
  jobs.putNowait(job);
  expect(loop.runUntilComplete(() => jobs.get())).toBe(job);
});

test('a wait queue will not wake a task that has moved on to the middle of another line', () => {
  const loop = new EventLoop({ order: 'fifo' });
  const line = new WaitQueue<void, void>(
    { loop, name: 'line' },
    { method: 'wait', attempt: () => MUST_WAIT },
  );
  const jobs = new Queue(loop);
  loop.addTask(() => jobs.get());
  loop.addTask(function* () {
    yield* line.wait();
    yield* jobs.get();
  });
  loop.run({ until: 1 });
  const [waiting] = line.waiters();
  line.wakeAll();
  loop.run({ until: 2 });
  expect(() => line.wake(waiting)).toThrow('no longer waiting for line');
});
