import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { EventLoop, type Task } from 'seedloop';
import { outcomeOf, thrownBy } from './fixtures/testing';

/** Runs ten short tasks, one after another, so that the next is given a used fiber. */
function useUp(loop: EventLoop): Task[] {
  const tasks = Array.from({ length: 10 }, (_, i) =>
    loop.callSoon(i, function* brief() {
      yield* loop.sleep(0.5);
      return i;
    }),
  );
  loop.run();
  return tasks;
}

test('a task that has ended has no hold on the one that takes over its fiber', () => {
  const loop = new EventLoop();
  const ended = useUp(loop);
  const fibers = new Set<unknown>();
  const error = new Error('stop');
  loop.runUntilComplete(function* () {
    for (let i = 0; i < 5; i++) {
      const task = loop.addTask(outcomeOf(loop.shield(loop.sleep(1))));
      fibers.add(task.fiber);
      ended.push(task);
      yield* task;
    }
    const task = loop.addTask(function* () {
      loop.currentTask?.interrupt(error);
      for (const other of ended) other.retractInterrupt(error);
      expect(ended.map((other) => other.cancel())).not.toContain(true);
      yield* loop.sleep(1);
    });
    expect(fibers).toContain(task.fiber);
    expect(yield* outcomeOf(task)).toBe('Error');
  });
  expect(ended.slice(0, 10).map((task) => task.result)).toEqual([...Array(10).keys()]);
});

test('a report names the last task to run, though another was added since', () => {
  const loop = new EventLoop({ maxSteps: 20 });
  useUp(loop);
  loop.addTask(function* late() {});
  expect(String(thrownBy(() => loop.run()))).toContain('The last task to run was brief.');
});

test('beside many tasks that live on, the results of those that have ended are let go', async () => {
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc');
  const loop = new EventLoop();
  for (let i = 0; i < 1000; i++) loop.addTask(() => loop.suspend(), { daemon: true });
  const results: WeakRef<object>[] = [];
  const makeResult = () => {
    const result = {};
    results.push(new WeakRef(result));
    return result;
  };
  for (let i = 0; i < 300; i++) {
    loop.addTask(makeResult);
    loop.addTask(function* () {
      yield* loop.sleep(1);
      return makeResult();
    });
  }
  loop.run();
  await new Promise(setImmediate);
  collect();
  expect([results.length, loop.roster.list().length]).toEqual([600, 1000]);
  expect(results.filter((result) => result.deref()).length).toBeLessThan(70);
});
