import { EventLoop } from 'seedloop';
import { Holders } from './holders';

describe.each([3, 40])('among %i holders', (count) => {
  /** Holders of whom each has two permits, taken by the youngest task first. */
  function crowd() {
    const loop = new EventLoop();
    const tasks = Array.from({ length: count }, () => loop.addTask(() => {}));
    const holders = new Holders();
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
