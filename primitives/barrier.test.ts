import { Barrier, EventLoop } from 'seedloop';
import { outcomeOf } from '../engine/loop/fixtures/testing';

/** What each task got at a barrier, and when. Each is an arrival time, and perhaps a timeout. */
function passages(parties: number, arrivals: number[][]): unknown[] {
  const loop = new EventLoop();
  const barrier = new Barrier(loop, parties);
  const tasks = arrivals.map(([arrival, timeout]) =>
    loop.callSoon(arrival, function* () {
      return `${yield* outcomeOf(barrier.wait({ timeout }))}@${loop.now}`;
    }),
  );
  loop.run();
  expect(barrier.waiting).toBe(0);
  return tasks.map(({ result }) => result);
}

describe('a barrier', () => {
  test('opens for each full party, and numbers its tasks as they came', () => {
    expect(passages(2, [[1], [2], [3], [4]])).toEqual(['0@2', '1@2', '0@4', '1@4']);
    expect(passages(1, [[1], [2]])).toEqual(['0@1', '0@2']);
  });

  test('does not count a task that has given up', () => {
    expect(passages(2, [[1, 1], [3], [4]])).toEqual(['TimeoutError@2', '0@4', '1@4']);
  });

  test('needs at least one party', () => {
    expect(() => passages(0, [])).toThrow('parties must be a whole number, 1 or more, not 0');
  });
});
