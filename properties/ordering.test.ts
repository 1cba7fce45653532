import fc from 'fast-check';
import { Event, EventLoop, Lock, OrderedEventLoop, Queue, type Steps } from 'seedloop';
import { limits, programs, Run } from './fixtures/programs';
import { expectAscending, inArrivalOrder, runWorkers, workers } from './fixtures/workers';
import { loopOptions, seeds, settings } from './settings';

const maybeLimits = fc.option(limits, { nil: undefined, freq: 2 });

test('time never goes back', () => {
  const property = fc.property(programs, loopOptions, maybeLimits, (program, options, limit) => {
    expectAscending(new Run(program, { ...options, limit }).toEnd().log.map(({ time }) => time));
  });
  fc.assert(property, settings());
});

describe('timers', () => {
  test('fire exactly at their deadlines, whichever others are removed', () => {
    const moment = fc.integer({ min: 1, max: 300 }).map((tenths) => tenths / 10);
    const timer = fc.record({ deadline: moment, removed: fc.option(moment, { freq: 2 }) });
    const timers = fc.array(timer, { maxLength: 120, size: 'max' });
    const property = fc.property(timers, loopOptions, (all, options) => {
      const loop = new EventLoop(options);
      const fired: number[][] = [];
      for (const { deadline, removed } of all) {
        const task = loop.schedule(deadline, () => fired.push([deadline, loop.now]));
        if (removed !== null && removed !== deadline) loop.addTimeout(task, removed);
      }
      loop.run();
      const kept = all.filter(({ deadline, removed }) => (removed ?? Infinity) >= deadline);
      const deadlines = kept.map(({ deadline }) => deadline).sort((a, b) => a - b);
      expect(fired).toEqual(deadlines.map((deadline) => [deadline, deadline]));
    });
    fc.assert(property, settings(100));
  });

  test('fire in deadline order, and never early, when work or a limit makes them late', () => {
    const property = fc.property(
      workers(6),
      loopOptions,
      maybeLimits,
      (scripts, options, limit) => {
        const steps = runWorkers(new EventLoop({ ...options, limit }), scripts);
        expectAscending(steps.flatMap(({ due }) => due ?? []));
        expect(steps.filter(({ time, due = 0 }) => time < due)).toEqual([]);
      },
    );
    fc.assert(property, settings());
  });

  test('end together when their decimal delays have the same sum', () => {
    const parts = fc.array(fc.nat(5000), { maxLength: 40, size: 'max' });
    const property = fc.property(parts, fc.constantFrom(10, 100, 1000), (counts, unit) => {
      const loop = new EventLoop();
      loop.runUntilComplete(function* () {
        for (const count of counts) yield* loop.sleep(count / unit);
      });
      expect(loop.now).toBe(counts.reduce((sum, count) => sum + count, 0) / unit);
    });
    fc.assert(property, settings());
  });
});

test('the ordered loop runs tasks in the order they became ready, whatever the seed', () => {
  const property = fc.property(fc.oneof(workers(0), workers(3)), seeds, (scripts, seed) => {
    expect(runWorkers(new OrderedEventLoop({ seed }), scripts)).toEqual(inArrivalOrder(scripts));
  });
  fc.assert(property, settings());
});

describe('the unordered loop', () => {
  test('reaches every order of tasks that are ready together', () => {
    const counts = fc.constantFrom([2, 2], [3, 6], [4, 24]);
    const wakers = fc.constantFrom('start', 'timer', 'event');
    const property = fc.property(counts, wakers, seeds, ([count, permutations], waker, first) => {
      const seen = new Set<string>();
      // 700 fair draws miss one of 24 orders with a chance below 24 · (23/24)^700, or 3e-12.
      for (let seed = first; seed < first + 700 && seen.size < permutations; seed++) {
        const loop = new EventLoop({ seed });
        const event = new Event(loop);
        let order = '';
        for (let task = 0; task < count; task++) {
          loop.addTask(function* () {
            if (waker !== 'start') yield* waker === 'timer' ? loop.sleep(1) : event.wait();
            order += task;
          });
        }
        loop.callSoon(2, () => event.set());
        loop.run();
        seen.add(order);
      }
      expect(seen.size).toBe(permutations);
    });
    fc.assert(property, settings(30));
  });

  test('starves nobody, however busy the others are', () => {
    const habits = fc.array(fc.constantFrom('sleep', 'queue', 'lock'), {
      minLength: 1,
      maxLength: 8,
    });
    const property = fc.property(habits, fc.nat(8), seeds, (busy, place, seed) => {
      const loop = new EventLoop({ seed, maxSteps: 10_000 });
      const queue = new Queue(loop);
      const lock = new Lock(loop);
      let longestWait = 0;
      let done = false;

      function* modest(): Steps<void> {
        for (let turn = 0, last = 0; turn < 10; turn++, last = loop.steps) {
          yield* loop.checkpoint();
          longestWait = Math.max(longestWait, loop.steps - last);
        }
        done = true;
      }
      const bodies = busy.map(
        (habit) =>
          function* (): Steps<void> {
            while (!done) {
              yield* habit === 'sleep'
                ? loop.sleep(0)
                : habit === 'queue'
                  ? queue.put(0)
                  : lock.acquire();
              if (habit === 'lock') lock.release();
            }
          },
      );
      bodies.splice(place, 0, modest);
      for (const body of bodies) loop.addTask(body);
      loop.run();
      // Among n tasks, being passed over 35n times in two turns has a chance below 36 · e^-35.
      expect(longestWait).toBeLessThan(35 * bodies.length);
    });
    fc.assert(property, settings(100));
  });
});
