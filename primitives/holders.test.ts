import { EventLoop } from 'seedloop';
import { Holders } from './holders';

describe.each([3, 40])('among %i holders', (count) => {
  /** Holders of whom each has two permits, taken by the youngest task first. */
  function crowd() {
    const loop = new EventLoop();
    const tasks = Array.from({ length: count }, () => loop.addTask(() => {}));
    const holders = new Holders(loop);
    for (const task of [...tasks].reverse()) [task, task].forEach((it) => holders.add(it));
    return { tasks, holders, ids: () => [...new Set(holders)].map(({ id }) => id) };
  }

  test('each is listed, oldest first, until it has released all its permits', () => {
    const { tasks, holders, ids } = crowd();
    for (const task of tasks) holders.remove(task);
    tasks.forEach((task, released) => {
      expect(ids()).toEqual(tasks.slice(released).map(({ id }) => id));
      holders.remove(task);
    });
    expect(ids()).toEqual([]);
  });

  test('none is listed after a release by someone else', () => {
    const { holders, ids } = crowd();
    holders.remove(undefined);
    expect(ids()).toEqual([]);
  });
});

describe('holders that have not been listed before', () => {
  function pair() {
    const loop = new EventLoop();
    const tasks = [1, 2].map(() => loop.addTask(() => {}));
    const ids = (holders: Holders) => [...holders].map(({ id }) => id);
    return { loop, tasks, ids, a: new Holders(loop), b: new Holders(loop) };
  }

  test('are kept apart where a task holds two things', () => {
    const { tasks, ids, a, b } = pair();
    for (const holders of [a, b]) tasks.forEach((task) => holders.add(task));
    a.remove(tasks[0]);
    b.remove(tasks[1]);
    expect([a.has(tasks[1]), a.has(tasks[0]), ids(a), ids(b)]).toEqual([true, false, [2], [1]]);
  });

  test('include a task that has ended, before or after it was served', () => {
    const { loop, tasks, ids, a } = pair();
    a.add(tasks[0]);
    loop.run();
    a.add(tasks[1]);
    expect(ids(a)).toEqual([1, 2]);
  });

  test('are forgotten at a release by someone else, and can hold again', () => {
    const { loop, tasks, ids, a } = pair();
    tasks.forEach((task) => a.add(task));
    a.remove(undefined);
    a.add(tasks[1]);
    loop.run();
    expect([a.has(tasks[0]), ids(a)]).toEqual([false, [2]]);
  });
});
