import fc from 'fast-check';
import {
  Lock,
  Queue,
  Semaphore,
  simulate,
  type EventLoop,
  type Operation,
  type Task,
  type WaitOptions,
} from 'seedloop';
import { schedules } from 'seedloop/fast-check';
import { loopOptions, settings } from './settings';

// Times are few and small, so that grants often tie with timeouts, aborts and cancels.
const time = fc.nat(3);
const maybe = <T>(value: fc.Arbitrary<T>): fc.Arbitrary<T | undefined> =>
  fc.option(value, { nil: undefined, freq: 2 });

const actors = fc.array(
  fc.record({
    style: fc.constantFrom('generator', 'one await at a time', 'all awaits at once'),
    giver: fc.boolean(),
    waits: fc.array(fc.record({ after: time, timeout: maybe(time), abort: maybe(time) }), {
      minLength: 1,
      maxLength: 4,
    }),
    cancelAt: maybe(fc.nat(6)),
  }),
  { minLength: 2, maxLength: 5 },
);
type Actor = (typeof actors extends fc.Arbitrary<infer T> ? T : never)[number];

const runs = fc.oneof(loopOptions, fc.record({ schedule: schedules() }));

/** What an actor does in one turn: a wait, and what follows if that succeeds. */
interface Turn {
  wait: Operation<unknown>;
  granted(value: unknown): void;
  /** If given, it is called 1 ms after the grant, or at a cancel before that. */
  release?(): void;
}

const GAVE_UP = ['QueueEmpty', 'QueueFull', 'QueueShutDown', 'TimeoutError'];
function unlessGaveUp(error: unknown): void {
  if (!GAVE_UP.includes((error as Error).name)) throw error;
}

function start(loop: EventLoop, actor: Actor, begin: (options: WaitOptions) => Turn): Task {
  type Wait = Actor['waits'][number];
  const turnOf = ({ timeout, abort }: Wait): Turn =>
    begin({ timeout, signal: abort === undefined ? undefined : AbortSignal.timeout(abort) });

  function* inGenerator() {
    for (const wait of actor.waits) {
      yield* loop.sleep(wait.after);
      const turn = turnOf(wait);
      try {
        turn.granted(yield* turn.wait);
        try {
          if (turn.release) yield* loop.sleep(1);
        } finally {
          turn.release?.();
        }
      } catch (error) {
        unlessGaveUp(error);
      }
    }
  }

  async function take(wait: Wait): Promise<void> {
    await new Promise((resolve) => setTimeout(resolve, wait.after));
    const turn = turnOf(wait);
    await turn.wait.then(async (value) => {
      turn.granted(value);
      if (turn.release) await loop.sleep(1).finally(turn.release);
    }, unlessGaveUp);
  }

  async function inAsync(): Promise<void> {
    if (actor.style === 'all awaits at once') await Promise.all(actor.waits.map(take));
    else for (const wait of actor.waits) await take(wait);
  }

  const task = loop.addTask<void>(actor.style === 'generator' ? inGenerator : inAsync, {
    daemon: true,
  });
  if (actor.cancelAt !== undefined) loop.addTimeout(task, actor.cancelAt);
  return task;
}

/** Longer than any actor that is not blocked for ever can take. */
const LONG_ENOUGH = 100;

test('a queue shared by generator and async tasks loses and doubles nothing', () =>
  fc.assert(
    fc.asyncProperty(actors, fc.nat(2), runs, async (cast, maxsize, options) => {
      await simulate(async (loop) => {
        const queue = new Queue<number>(loop, { maxsize });
        const put: number[] = [];
        const got: number[] = [];
        let items = 0;
        loop.invariant('bounded', () => maxsize === 0 || queue.size <= maxsize);
        for (const actor of cast) {
          start(loop, actor, (limits) => {
            const item = items++;
            return actor.giver
              ? { wait: queue.put(item, limits), granted: () => put.push(item) }
              : { wait: queue.get(limits), granted: (value) => got.push(value as number) };
          });
        }
        await loop.sleep(LONG_ENOUGH);
        queue.shutdown();
        for await (const item of queue) got.push(item);
        expect(got.sort()).toEqual(put.sort());
      }, options);
    }),
    settings(300),
  ));

test('locks and semaphores shared by both kinds of task exclude, and lose no permit', () =>
  fc.assert(
    fc.asyncProperty(actors, fc.nat(2), runs, async (cast, kind, options) => {
      await simulate(async (loop) => {
        const permits = Math.max(kind, 1);
        const gate = kind === 0 ? new Lock(loop) : new Semaphore(loop, permits);
        let inside = 0;
        loop.invariant('exclusion', () => inside <= permits);
        const release = (): void => {
          inside--;
          gate.release();
        };
        const tasks = cast.map((actor) =>
          start(loop, actor, (limits) => ({
            wait: gate.acquire(limits),
            granted: () => inside++,
            release,
          })),
        );
        await loop.sleep(LONG_ENOUGH);
        expect(tasks.filter((task) => !task.done)).toHaveLength(0);
        for (let i = 0; i < permits; i++) expect(gate.tryAcquire()).toBe(true);
        expect(gate.tryAcquire()).toBe(false);
      }, options);
    }),
    settings(300),
  ));
