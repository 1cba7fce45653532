import { Condition, EventLoop, Lock, OrderedEventLoop, type Operation, type Steps } from 'seedloop';
import { inEveryOrder, outcomeOf } from '../engine/loop/fixtures/testing';

/** Starts a task at `time` that calls `action` with the lock held, and waits for what it returns. */
function holding(condition: Condition, time: number, action: () => Operation<unknown> | void) {
  const { loop } = condition;
  return loop.schedule(time, function* (): Steps<string> {
    yield* condition.acquire();
    const wait = action();
    const outcome = wait && (yield* outcomeOf(wait));
    condition.release();
    return `${outcome ?? 'ok'}@${loop.now}`;
  });
}

describe('a condition', () => {
  test('wakes one, some or all of its waiters, in the order they came', () => {
    inEveryOrder((loop) => {
      const changed = new Condition(loop);
      holding(changed, 0, () => changed.notify());
      const waiters = [1, 2, 3, 4, 5].map((time) => holding(changed, time, () => changed.wait()));
      holding(changed, 10, () => changed.notify());
      holding(changed, 20, () => changed.notify(2));
      holding(changed, 30, () => changed.notifyAll());
      loop.run();
      expect(waiters.map(({ result }) => result).join()).toBe('ok@10,ok@20,ok@20,ok@30,ok@30');
    });
  });

  test('with waitFor waits until the predicate is true', () => {
    const loop = new EventLoop();
    const changed = new Condition(loop);
    const waiter = holding(changed, 0, () => changed.waitFor(() => loop.now >= 2));
    for (const time of [1, 2]) holding(changed, time, () => changed.notify());
    expect(loop.runUntilComplete(waiter)).toBe('ok@2');
  });

  test('has the lock again before it throws a timeout or a cancellation', () => {
    const loop = new EventLoop();
    const changed = new Condition(loop);
    const timed = holding(changed, 0, () => changed.wait({ timeout: 2 }));
    const cancelled = holding(changed, 0, () => changed.wait());
    for (const time of [2, 3]) loop.addTimeout(cancelled, time);
    holding(changed, 1, () => loop.sleep(4));
    loop.run();
    expect([timed.result, cancelled.result]).toEqual(['TimeoutError@5', 'CancelledError@5']);
  });

  test('passes on the notification of a waiter that then loses a race', () => {
    const loop = new EventLoop();
    const changed = new Condition(loop);
    holding(changed, 0, () => loop.race(changed.wait(), loop.sleep(3)));
    const next = holding(changed, 1, () => changed.wait());
    holding(changed, 2, () => (changed.notify(), loop.sleep(5)));
    expect(loop.runUntilComplete(next)).toBe('ok@7');
  });

  test('passes on nothing for a waitFor that loses a race without having been notified', () => {
    const loop = new OrderedEventLoop();
    const changed = new Condition(loop);
    const waiter = holding(changed, 0, () => changed.wait({ timeout: 9 }));
    holding(changed, 1, () =>
      loop.race(
        changed.waitFor(() => true),
        loop.sleep(0),
      ),
    );
    expect(loop.runUntilComplete(waiter)).toBe('TimeoutError@9');
  });

  test('must be held to be waited on or notified', () => {
    const loop = new EventLoop();
    const changed = new Condition(loop, { name: 'changed' });
    expect(() => changed.notify()).toThrow('To notify changed, a task must hold its lock');
    expect(() => loop.runUntilComplete(() => changed.wait())).toThrow('To wait on changed');
  });

  test('can share a lock of its own loop', () => {
    const loop = new EventLoop();
    const lock = new Lock(loop);
    expect(new Condition(loop, lock).lock).toBe(lock);
    expect(new Condition(loop, { lock }).lock).toBe(lock);
    expect(() => new Condition(new EventLoop(), lock)).toThrow('belongs to another loop');
  });
});

test.each<[string, (ready: Condition) => Operation<unknown>]>([
  ['a wait with a timeout', (ready) => ready.wait({ timeout: 100 })],
  ['a race around a wait', (ready) => ready.loop.race(ready.wait())],
  ['a waitFor', (ready) => ready.waitFor(() => ready.loop.now > 0)],
])('a notification is passed on when %s then loses a race', (_, waitOn) => {
  const loop = new OrderedEventLoop();
  const ready = new Condition(loop);
  const waitWith = (wait: () => Operation<unknown>) =>
    loop.addTask(function* () {
      yield* ready.acquire();
      yield* wait();
      ready.release();
      return loop.now;
    });
  waitWith(() => loop.race(waitOn(ready), loop.sleep(2)));
  const next = waitWith(() => ready.wait());
  loop.callSoon(1, function* () {
    yield* ready.acquire();
    ready.notify();
    yield* loop.sleep(2);
    ready.release();
  });
  loop.run();
  expect(next.result).toBe(3);
});

test('a task may not notify while another holds the lock', () => {
  const loop = new EventLoop();
  const ready = new Condition(loop);
  loop.runUntilComplete(() => ready.acquire());
  expect(() => loop.runUntilComplete(() => ready.notify())).toThrow('must hold its lock');
});
