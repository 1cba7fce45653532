import fc from 'fast-check';
import { EventLoop, Future, FutureSemaphore } from 'seedloop';
import { record, scriptsOf, type Call } from './fixtures/history';
import { spans, within } from './fixtures/patience';
import { Referee } from './fixtures/referee';
import { loopOptions, settings } from './settings';

const SETTERS = ['setResult', 'setError', 'trySetResult', 'trySetError', 'cancelFuture'] as const;

const actions = fc.record({
  op: fc.oneof(
    { arbitrary: fc.constant('wait' as const), weight: 3 },
    { arbitrary: fc.constantFrom(...SETTERS), weight: 1 },
  ),
  value: fc.nat(),
});

/** A timeout would cancel the future itself, so its waiters give up only by losing a race. */
const scripts = scriptsOf(actions).map((all) =>
  all.map((script) =>
    script.map((line) =>
      line.patience?.by.startsWith('race') ? line : { ...line, patience: null },
    ),
  ),
);

test('a future is settled once, every waiter gets that outcome, and none who leaves disturbs it', () => {
  const property = fc.property(loopOptions, scripts, (options, all) => {
    const history = record(options, all, (loop) => {
      const future = new Future<unknown>(loop);
      return {
        perform({ op, value }, patience) {
          if (op === 'wait') return within(loop, patience, () => future);
          if (op === 'cancelFuture') return future.cancel();
          return future[op](op.endsWith('Error') ? { name: `error ${value}` } : value);
        },
        state: () => [future.done, future.cancelled],
      };
    });

    const referee = new Referee();
    const line: Call[] = [];
    let outcome: unknown;
    referee.judge(history, {
      apply(call) {
        const { op, value } = call.action;
        const first = outcome === undefined;
        if (op === 'wait') {
          line.push(call);
        } else {
          if (op.startsWith('set')) referee.serve(call, first ? undefined : 'InvalidStateError');
          else referee.serve(call, first);
          if (op === 'cancelFuture') outcome ??= 'CancelledError';
          else outcome ??= op.endsWith('Error') ? `error ${value}` : value;
        }
        if (outcome !== undefined) referee.serveAll(line, outcome);
      },
      state: () => [outcome !== undefined, outcome === 'CancelledError'],
    });
  });
  fc.assert(property, settings());
});

test('a FutureSemaphore keeps the first outcome of each slot, and is done with the last slot', () => {
  const writes = fc.array(fc.record({ at: spans, fails: fc.boolean() }), {
    minLength: 1,
    maxLength: 3,
  });
  const property = fc.property(
    loopOptions,
    fc.array(writes, { maxLength: 5 }),
    (options, slots) => {
      const loop = new EventLoop(options);
      const all = new FutureSemaphore<number>(loop, slots.length);
      const expected: PromiseSettledResult<number>[] = [];
      slots.forEach((attempts, slot) => {
        attempts.forEach(({ at, fails }, value) => {
          loop.schedule(at, () => {
            const taken = fails ? all.trySetError(value, slot) : all.trySetResult(value, slot);
            expect(taken).toBe(expected[slot] === undefined);
            expected[slot] ??= fails
              ? { status: 'rejected', reason: value }
              : { status: 'fulfilled', value };
          });
        });
      });
      expect(loop.runUntilComplete(all)).toEqual(expected);
      expect(loop.now).toBe(
        Math.max(0, ...slots.map((slot) => Math.min(...slot.map(({ at }) => at)))),
      );
      loop.run();
    },
  );
  fc.assert(property, settings(100));
});
