import fc from 'fast-check';
import { EventLoop } from 'seedloop';
import { spans } from './fixtures/patience';
import { programs, Run } from './fixtures/programs';
import { loopOptions, settings } from './settings';

/** Checks something about generated programs, each run to its end and then closed. */
function forClosedRuns(check: (run: Run) => void): void {
  const property = fc.property(programs, loopOptions, (program, options) => {
    const run = new Run(program, options).toEnd();
    run.loop.close();
    check(run);
  });
  fc.assert(property, settings(300));
}

describe('with groups, races, timeouts, cancels and failures nested in any way', () => {
  test('no child outlives its group, race or timeout', () => {
    forClosedRuns(({ log }) => {
      const left: string[] = [];
      const late = log.filter(({ path, text }) => {
        if (text === 'left') left.push(`${path}/`);
        return text !== 'left' && left.some((parent) => path.startsWith(parent));
      });
      expect(late).toEqual([]);
    });
  });

  test('every error reaches one waiter or the error handler, once', () => {
    forClosedRuns(({ thrown, heard }) => expect(heard.sort()).toEqual(thrown.sort()));
  });

  test('locks and semaphores exclude, and after close all clean-up has run and they are free', () => {
    forClosedRuns(({ log, mostInside, lock, semaphore }) => {
      const paths = (text: string) =>
        log.filter((entry) => entry.text === text).map(({ path }) => path);
      expect(paths('ended').sort()).toEqual(paths('began').sort());
      expect(mostInside.lock).toBeLessThanOrEqual(1);
      expect(mostInside.semaphore).toBeLessThanOrEqual(2);
      expect([lock.locked, semaphore.available]).toEqual([false, 2]);
    });
  });
});

test('the first child to fail cancels the rest of its group, which then throws that error', () => {
  const children = fc.array(fc.record({ span: spans, fails: fc.boolean(), cleanUp: spans }));
  const property = fc.property(children, loopOptions, (all, options) => {
    const loop = new EventLoop({ ...options, errorHandler: () => {} });
    const finishes: number[] = [];
    const ends = [0];
    let failure: { error: Error; time: number } | undefined;
    const bodies = all.map(
      ({ span, fails, cleanUp }) =>
        function* () {
          try {
            yield* loop.sleep(span);
          } catch (cancellation) {
            yield* loop.sleep(cleanUp);
            throw cancellation;
          } finally {
            ends.push(loop.now);
          }
          finishes.push(span);
          if (fails) throw (failure ??= { error: new Error('first'), time: loop.now }).error;
        },
    );
    const group = loop.addTask(() =>
      loop.taskGroup((tasks) => bodies.forEach((body) => tasks.addTask(body))),
    );
    loop.run();

    const firstFailure = Math.min(...all.filter(({ fails }) => fails).map(({ span }) => span));
    const before = (span: number): boolean => span < firstFailure;
    expect(group.error).toBe(failure?.error);
    expect(failure?.time ?? Infinity).toBe(firstFailure);
    expect(finishes.filter(before)).toEqual(
      all
        .map(({ span }) => span)
        .filter(before)
        .sort(),
    );
    expect(finishes.filter((span) => span > firstFailure)).toEqual([]);
    expect(loop.now).toBe(Math.max(...ends));
  });
  fc.assert(property, settings());
});
