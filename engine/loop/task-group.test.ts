import { EventLoop, type TaskGroup } from 'seedloop';
import { cleanUpIn, failAfter, giveAfter, outcomeOf, thrownBy } from './fixtures/testing';

describe('a task group', () => {
  test("gives its body's value once every child has ended, also one added by a child", () => {
    const loop = new EventLoop();
    const group = loop.taskGroup(function* (tasks) {
      tasks.addTask(function* () {
        yield* loop.sleep(2);
        tasks.addTask(giveAfter(3, 0));
      });
      return yield* tasks.addTask(giveAfter(1, 'value'));
    });
    expect([loop.runUntilComplete(() => group), loop.now]).toEqual(['value', 5]);
  });

  test.each(['a child', 'its body'])(
    'cancels the rest when %s fails, and throws after their clean-up',
    (who) => {
      const loop = new EventLoop();
      const group = loop.taskGroup(function* (tasks) {
        tasks.addTask(cleanUpIn(3));
        if (who === 'a child') tasks.addTask(failAfter(1));
        yield* who === 'a child' ? loop.suspend() : failAfter(1)(loop);
      });
      expect(() => loop.runUntilComplete(() => group)).toThrow('broken');
      expect(loop.now).toBe(4);
    },
  );

  test('throws the first error, and gives a later one to the error handler', () => {
    const errorHandler = jest.fn();
    const loop = new EventLoop({ errorHandler });
    const group = loop.taskGroup((tasks) => {
      tasks.addTask(failAfter(1));
      tasks.addTask(cleanUpIn(1, () => JSON.parse('{')));
    });
    expect(thrownBy(() => loop.runUntilComplete(() => group)).message).toBe('broken');
    expect(errorHandler.mock.calls.map(([error]) => error.name)).toEqual(['SyntaxError']);
  });

  test('outlasts its children even when its owner is cancelled twice', () => {
    const loop = new EventLoop();
    const owner = loop.addTask(() => loop.taskGroup((tasks) => void tasks.addTask(cleanUpIn(5))));
    for (const time of [1, 2]) loop.addTimeout(owner, time);
    const outcome = loop.runUntilComplete(() => outcomeOf(owner));
    expect([outcome, loop.now]).toEqual(['CancelledError', 6]);
  });

  test('can time out', () => {
    const loop = new EventLoop();
    const group = loop.taskGroup((tasks) => void tasks.addTask(cleanUpIn(1)));
    const outcome = loop.runUntilComplete(() => outcomeOf(loop.withTimeout(group, 2)));
    expect([outcome, loop.now]).toEqual(['TimeoutError', 3]);
  });

  test('cancels its daemons when the others have ended', () => {
    const loop = new EventLoop();
    const group = loop.taskGroup((tasks) => {
      tasks.addTask(cleanUpIn(1), { daemon: true });
      tasks.addTask(giveAfter(2, 0));
    });
    loop.runUntilComplete(() => group);
    expect(loop.now).toBe(3);
  });

  test('can cancel its children and carry on, and takes none after its end', () => {
    const loop = new EventLoop();
    const group = loop.taskGroup(function* (tasks) {
      tasks.addTask(cleanUpIn(0));
      yield* loop.sleep(1);
      tasks.cancel();
      yield* loop.sleep(1);
      return tasks;
    });
    const ended: TaskGroup = loop.runUntilComplete(() => group);
    expect(loop.now).toBe(2);
    expect(() => ended.addTask(() => {})).toThrow('The task group has ended');
  });
});

test('a task group names its tasks by their options and bodies, else after its owner', () => {
  const loop = new EventLoop();
  const names = loop.runUntilComplete(function* owner() {
    return [
      yield* loop.taskGroup(() => loop.currentTask?.name),
      yield* loop.taskGroup(function leader() {
        return loop.currentTask?.name;
      }),
      yield* loop.taskGroup((group) => group.addTask(() => {}, { name: 'child' }).name),
    ];
  });
  expect(names).toEqual(['owner', 'leader', 'child']);
});

test('a daemon that ends does not make its task group stop the others', () => {
  const loop = new EventLoop();
  const result = loop.runUntilComplete(() =>
    loop.taskGroup(function* (group) {
      group.addTask(giveAfter(1, 0), { daemon: true });
      return yield* giveAfter(5, 'done')(loop);
    }),
  );
  expect(result).toBe('done');
});

test('the error of a child that fails as its cancelled owner stops it is the one thrown', () => {
  const loop = new EventLoop();
  const child = cleanUpIn(1, () => JSON.parse(''));
  const owner = loop.addTask(outcomeOf(loop.taskGroup((group) => void group.addTask(child))));
  loop.callSoon(1, () => owner.cancel());
  loop.run();
  expect(owner.result).toBe('SyntaxError');
});

test('a task group that is stopping cancels each child once, and any that is added late', () => {
  const loop = new EventLoop();
  const [late, cleaned] = [jest.fn(), jest.fn()];
  const children = (group: TaskGroup): void => {
    group.addTask(failAfter(1));
    group.addTask(cleanUpIn(1, () => group.addTask(late)));
    group.addTask(cleanUpIn(5, cleaned));
  };
  loop.runUntilComplete(() => loop.awaitSafe(loop.taskGroup(children)));
  expect([late.mock.calls.length, cleaned.mock.calls.length, loop.now]).toEqual([0, 1, 6]);
});

test('a child of a task group is a daemon only if it asks to be, or its owner is one', () => {
  const loop = new EventLoop();
  const daemons = (group: TaskGroup) =>
    [undefined, { daemon: true }].map((options) => group.addTask(() => {}, options).daemon);
  const owners = [false, true].map((daemon) =>
    loop.addTask(() => loop.taskGroup(daemons), { daemon }),
  );
  loop.run({ until: 1 });
  expect(owners.map(({ result }) => result)).toEqual([
    [false, true],
    [true, true],
  ]);
});
