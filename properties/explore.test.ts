import fc from 'fast-check';
import {
  explore,
  Lock,
  Queue,
  replay,
  simulate,
  type EventLoop,
  type SimulationError,
} from 'seedloop';
import { schedules } from 'seedloop/fast-check';
import { seeds, settings } from './settings';

type Action = 'checkpoint' | 'sleep' | 'timer' | 'choose' | 'lock' | 'put' | 'get';
type Program = { isAsync: boolean; actions: Action[] }[];

const programs: fc.Arbitrary<Program> = fc.array(
  fc.record({
    isAsync: fc.boolean(),
    actions: fc.array(
      fc.constantFrom<Action>('checkpoint', 'sleep', 'timer', 'choose', 'lock', 'put', 'get'),
      { maxLength: 5 },
    ),
  }),
  { minLength: 2, maxLength: 4 },
);

const strategies = fc.constantFrom('mix', 'uniform', 'pct', 'pos', 'hold-back' as const);

/** Runs a program's tasks, and returns the order in which they did things. */
async function perform(loop: EventLoop, program: Program): Promise<string> {
  const [lock, queue] = [new Lock(loop), new Queue(loop, { maxsize: 1 })];
  const log: string[] = [];
  const begin = {
    checkpoint: () => loop.checkpoint(),
    sleep: () => loop.sleep(2),
    timer: () => loop.addTask(() => new Promise((resolve) => setTimeout(resolve, loop.choose(3)))),
    choose: () => loop.sleep(loop.choose(4)),
    lock: () => lock.acquire(),
    put: () => loop.awaitFor(queue.put(0), 2),
    get: () => loop.awaitFor(queue.get(), 2),
  };
  const tasks = program.map(({ isAsync, actions }, id) => {
    const end = (action: Action) => {
      log.push(`${id}@${loop.now}`);
      if (action === 'lock') lock.release();
    };
    async function asAsync() {
      for (const action of actions) {
        await begin[action]();
        end(action);
      }
    }
    function* asGenerator() {
      for (const action of actions) {
        yield* begin[action]();
        end(action);
      }
    }
    return loop.addTask<void>(isAsync ? asAsync : asGenerator);
  });
  await Promise.all(tasks);
  return log.join();
}

const failureOf = (work: Promise<unknown>) =>
  work.then(
    () => undefined,
    (error: SimulationError) => error,
  );
const outline = (failure?: SimulationError) =>
  failure && [
    failure.kind,
    String(failure.cause),
    failure.time,
    failure.fingerprint,
    failure.token,
  ];

/** A body that always fails, with all that it saw as its message. */
const telling = (program: Program) => async (loop: EventLoop) => {
  throw new Error(await perform(loop, program));
};

test('the token of every searched run replays that run', () =>
  fc.assert(
    fc.asyncProperty(
      programs,
      seeds,
      strategies,
      fc.nat(2),
      async (program, seed, strategy, lateness) => {
        const found = await failureOf(
          explore(telling(program), {
            seed,
            strategy,
            lateness,
            shrink: false,
            replayCommand: String,
          }),
        );
        expect(found?.kind).toBe('error');
        expect(outline(await failureOf(replay(telling(program), found?.token as string)))).toEqual(
          outline(found),
        );
      },
    ),
    settings(60),
  ));

test('a schedule gives one run, which its token replays', () =>
  fc.assert(
    fc.asyncProperty(programs, schedules(), async (program, schedule) => {
      const found = await failureOf(simulate(telling(program), { schedule }));
      expect(found?.kind).toBe('error');
      expect(outline(await failureOf(simulate(telling(program), { schedule })))).toEqual(
        outline(found),
      );
      expect(outline(await failureOf(replay(telling(program), found?.token as string)))).toEqual(
        outline(found),
      );
    }),
    settings(60),
  ));

test('a shrunk failure is the same failure, with no more choices, and its token replays it', () => {
  const size = (failure?: SimulationError) => {
    const [, , picks, values] = JSON.parse(
      Buffer.from(failure?.token?.split('.')[1] as string, 'base64url').toString(),
    );
    return picks.length + values.length;
  };
  return fc.assert(
    fc.asyncProperty(programs, seeds, async (program, seed) => {
      // Which of three bugs it shows depends on the whole order.
      async function body(loop: EventLoop) {
        const sum = [...(await perform(loop, program))].reduce(
          (total, char) => (total * 31 + char.charCodeAt(0)) % 1009,
          0,
        );
        throw new Error(['lost', 'doubled', 'late'][sum % 3]);
      }
      const plain = await failureOf(explore(body, { seed, shrink: false, replayCommand: String }));
      const shrunk = await failureOf(explore(body, { seed, shrink: 60, replayCommand: String }));
      expect([shrunk?.kind, shrunk?.cause, shrunk?.seed]).toEqual(['error', plain?.cause, seed]);
      expect(size(shrunk)).toBeLessThanOrEqual(size(plain));
      expect(outline(await failureOf(replay(body, shrunk?.token as string)))).toEqual(
        outline(shrunk),
      );
    }),
    settings(30),
  );
});

test('an exhaustive search visits each interleaving exactly once', () => {
  const factorial = (n: number): number => (n < 2 ? 1 : n * factorial(n - 1));
  const lengths = fc.array(fc.integer({ min: 1, max: 3 }), { minLength: 1, maxLength: 3 });
  return fc.assert(
    fc.asyncProperty(lengths, async (steps) => {
      const seen = new Set<string>();
      function* body(loop: EventLoop) {
        let order = '';
        steps.forEach((count, id) =>
          loop.addTask(function* () {
            order += id;
            for (let step = 1; step < count; step++, order += id) yield* loop.checkpoint();
          }),
        );
        yield* loop.sleep(1);
        seen.add(order);
      }
      const { runs, complete } = await explore(body, { strategy: 'exhaustive' });
      const interleavings = steps.reduce(
        (ways, count) => ways / factorial(count),
        factorial(steps.reduce((a, b) => a + b)),
      );
      expect([complete, runs, seen.size]).toEqual([true, interleavings, interleavings]);
    }),
    settings(20),
  );
});

test('fast-check shrinks inputs and schedule together, and replays them by its seed and path', async () => {
  const noLostUpdate = fc.asyncProperty(
    fc.array(fc.integer({ min: 1, max: 100 })),
    schedules(),
    async (amounts, schedule) => {
      await simulate(
        async (loop) => {
          let total = 0;
          let previous = -1;
          await Promise.all(
            amounts.map(async (amount, index) => {
              await loop.checkpoint();
              if (index > previous) total += amount;
              previous = index;
            }),
          );
          expect(total).toBe(amounts.reduce((a, b) => a + b, 0));
        },
        { schedule },
      );
    },
  );
  const found = await fc.check(noLostUpdate, { seed: 1 });
  const [amounts, { turns, choices }] = found.counterexample!;
  expect([amounts, turns.length, choices]).toEqual([[1, 1], 1, []]);
  const again = await fc.check(noLostUpdate, {
    seed: found.seed,
    path: found.counterexamplePath!,
    endOnFailure: true,
  });
  expect(again.counterexample).toEqual(found.counterexample);
});
