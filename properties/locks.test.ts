import fc from 'fast-check';
import { Barrier, Event, Lock, Semaphore } from 'seedloop';
import { record, scriptsOf, type Call } from './fixtures/history';
import { within } from './fixtures/patience';
import { Referee } from './fixtures/referee';
import { loopOptions, settings } from './settings';

const scriptsWith = <Op extends string>(...ops: Op[]) =>
  scriptsOf(fc.record({ op: fc.constantFrom(...ops) }));

const turns = scriptsWith('acquire', 'acquire', 'release', 'release', 'tryAcquire');

describe('under timeouts, races and cancels that tie with grants,', () => {
  test('a lock has one holder, serves waiters in turn and loses no wake-up', () => {
    const property = fc.property(loopOptions, turns, (options, scripts) => {
      const history = record(options, scripts, (loop) => {
        const lock = new Lock(loop);
        return {
          perform: ({ op }, patience) =>
            op === 'acquire' ? within(loop, patience, (wait) => lock.acquire(wait)) : lock[op](),
          state: () => lock.holder && lock.holder.id - 1,
        };
      });

      const referee = new Referee();
      const line: Call[] = [];
      let holder: number | undefined;
      referee.judge(history, {
        apply(call) {
          if (call.action.op === 'acquire') {
            line.push(call);
          } else if (call.action.op === 'tryAcquire') {
            referee.serve(call, holder === undefined);
            holder ??= call.task;
          } else {
            referee.serve(call, holder === call.task ? undefined : 'InvalidStateError');
            if (holder === call.task) holder = undefined;
          }
          const [next] = referee.waiting(line);
          if (next === undefined || holder !== undefined) return;
          holder = next.task;
          referee.serve(next);
        },
        state: () => holder,
      });
    });
    fc.assert(property, settings(300));
  });

  test('a semaphore loses no permit, doubles none and serves waiters in turn', () => {
    const property = fc.property(loopOptions, fc.nat(2), turns, (options, permits, scripts) => {
      const history = record(options, scripts, (loop) => {
        const gate = new Semaphore(loop, permits);
        return {
          perform: ({ op }, patience) =>
            op === 'acquire' ? within(loop, patience, (wait) => gate.acquire(wait)) : gate[op](),
          state: () => gate.available,
        };
      });

      const referee = new Referee();
      const line: Call[] = [];
      let free = permits;
      referee.judge(history, {
        apply(call) {
          if (call.action.op === 'acquire') {
            line.push(call);
          } else if (call.action.op === 'tryAcquire') {
            referee.serve(call, free > 0);
            free = Math.max(0, free - 1);
          } else {
            referee.serve(call);
            free++;
          }
          const admitted = referee.waiting(line).slice(0, free);
          referee.serveAll(admitted);
          free -= admitted.length;
        },
        state: () => free,
      });
    });
    fc.assert(property, settings(300));
  });

  test('an event wakes everyone who is waiting when it is set, and nobody else', () => {
    const uses = scriptsWith('wait', 'wait', 'set', 'clear', 'clear');
    const property = fc.property(loopOptions, uses, (options, scripts) => {
      const history = record(options, scripts, (loop) => {
        const event = new Event(loop);
        return {
          perform: ({ op }, patience) =>
            op === 'wait' ? within(loop, patience, (wait) => event.wait(wait)) : event[op](),
          state: () => event.isSet,
        };
      });

      const referee = new Referee();
      const line: Call[] = [];
      let isSet = false;
      referee.judge(history, {
        apply(call) {
          if (call.action.op === 'wait') {
            line.push(call);
          } else {
            referee.serve(call);
            isSet = call.action.op === 'set';
          }
          if (isSet) referee.serveAll(line);
        },
        state: () => isSet,
      });
    });
    fc.assert(property, settings());
  });

  test('a barrier lets through exactly its number of parties, numbered as they came', () => {
    const sizes = fc.integer({ min: 1, max: 4 });
    const property = fc.property(
      loopOptions,
      sizes,
      scriptsWith('wait'),
      (options, size, scripts) => {
        const history = record(options, scripts, (loop) => {
          const barrier = new Barrier(loop, size);
          return {
            perform: (_, patience) => within(loop, patience, (wait) => barrier.wait(wait)),
            state: () => barrier.waiting < size,
          };
        });

        const referee = new Referee();
        const line: Call[] = [];
        referee.judge(history, {
          apply(call) {
            const present = [...referee.waiting(line), call];
            line.push(call);
            if (present.length === size) present.forEach((one, place) => referee.serve(one, place));
          },
          state: () => true,
        });
      },
    );
    fc.assert(property, settings());
  });
});
