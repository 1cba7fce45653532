import { EventLoop, InvalidStateError, Lock, OrderedEventLoop } from 'seedloop';
import { inEveryOrder, outcomeOf } from '../engine/loop/fixtures/testing';

describe('a lock', () => {
  test('goes to waiters in turn, past one who gave up and before its last holder', () => {
    inEveryOrder((loop) => {
      const lock = new Lock(loop);
      const holders: string[] = [];
      function* hold(name: string, timeout = Infinity) {
        if ((yield* outcomeOf(lock.acquire({ timeout }))) === 'TimeoutError') return;
        holders.push(`${name}@${loop.now}`);
        yield* loop.sleep(10);
        lock.release();
      }
      loop.addTask(function* () {
        yield* hold('a');
        expect(lock.tryAcquire()).toBe(false);
        yield* hold('a');
      });
      loop.callSoon(1, hold('b', 5));
      loop.callSoon(2, hold('c'));
      loop.callSoon(3, hold('d'));
      loop.run();
      expect([holders.join(), lock.locked]).toEqual(['a@0,c@10,d@20,a@30', false]);
    });
  });

  test('is released only by its holder', () => {
    const loop = new OrderedEventLoop();
    const lock = new Lock(loop, { name: 'door' });
    expect(() => lock.release()).toThrow(
      new InvalidStateError('door is not held; only its holder may release it'),
    );
    loop.addTask(() => lock.tryAcquire(), { name: 'owner' });
    expect(() => loop.runUntilComplete(() => lock.release())).toThrow('door is held by owner');
    expect(lock.holder?.name).toBe('owner');
  });

  test('is held only by a task', () => {
    expect(() => new Lock(new EventLoop()).tryAcquire()).toThrow(
      'Only a task of its loop can hold',
    );
  });

  test('deadlocks a holder that asks again', () => {
    const loop = new EventLoop();
    const lock = new Lock(loop, { name: 'door' });
    loop.addTask(function* greedy() {
      for (;;) yield* lock.acquire();
    });
    expect(() => loop.run()).toThrow('holds door, waits for door (held by greedy)');
  });
});
