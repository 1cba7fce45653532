import fc from 'fast-check';
import { CancelledError, Condition, EventLoop, type Steps } from 'seedloop';
import { isTimeout, patiences, spans, within } from './fixtures/patience';
import { loopOptions, settings } from './settings';

const takers = fc.array(
  fc.record({
    at: spans,
    patience: patiences,
    usesWaitFor: fc.boolean(),
    cancelAt: fc.option(fc.nat(5), { freq: 2 }),
  }),
  { minLength: 2, maxLength: 6 },
);

/** Each giver adds one token, notifies one waiter, and keeps the lock for `hold` more. */
const givers = fc.array(fc.record({ at: fc.nat(5), hold: fc.option(spans) }), { maxLength: 4 });

test('a condition loses no notification, doubles none, and always gives the lock back', () => {
  const property = fc.property(loopOptions, takers, givers, (options, taking, giving) => {
    const loop = new EventLoop(options);
    const changed = new Condition(loop);
    let tokens = 0;
    let wakeUps = 0;

    function* locked(section: () => Steps<void>): Steps<void> {
      yield* changed.acquire();
      try {
        yield* section();
      } catch (error) {
        if (!isTimeout(error) && !(error instanceof CancelledError)) throw error;
      }
      expect(changed.lock.holder).toBe(loop.currentTask);
      changed.release();
    }

    const tasks = taking.map(({ at, patience, usesWaitFor, cancelAt }) => {
      function* take(): Steps<void> {
        if (usesWaitFor) {
          yield* within(loop, patience, (wait) => changed.waitFor(() => tokens > 0, wait));
        }
        while (tokens === 0) {
          yield* within(loop, patience, (wait) => changed.wait(wait));
          wakeUps++;
        }
        tokens--;
      }
      const task = loop.schedule(at, () => locked(take));
      if (cancelAt !== null) loop.schedule(cancelAt, () => task.cancel());
      return task;
    });
    for (const { at, hold } of giving) {
      function* give(): Steps<void> {
        tokens++;
        changed.notify();
        if (hold !== null) yield* loop.sleep(hold);
      }
      loop.schedule(at, () => locked(give));
    }
    loop.run({ until: 1000 });

    const leftWaiting = tasks.filter((task) => !task.done).length;
    expect(Math.min(tokens, leftWaiting)).toBe(0);
    expect(wakeUps).toBeLessThanOrEqual(giving.length);
    expect(changed.lock.locked).toBe(false);
  });
  fc.assert(property, settings(1000));
});
