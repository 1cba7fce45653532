import fc from 'fast-check';
import {
  Container,
  EventLoop,
  FilterQueue,
  monitor,
  Preempted,
  Resource,
  type Claim,
  type Operation,
  type Steps,
  type Task,
  type WaitOptions,
} from 'seedloop';
import { settings } from './settings';

const RUNS = settings();
const small = (min: number, max: number): fc.Arbitrary<number> => fc.integer({ min, max });
const listOf = <T>(item: fc.Arbitrary<T>): fc.Arbitrary<T[]> =>
  fc.array(item, { maxLength: 20, size: 'max' });

const claimOptions = fc.record({ priority: small(0, 2), preempt: fc.boolean() });
/** Positive is a put, and negative a get. */
const change = small(-4, 4).filter((amount) => amount !== 0);
/** A put of a new item, or a get that takes only multiples of some number. */
const queueCall = fc.constantFrom<'put' | number>('put', 'put', 'put', 1, 2, 3);

const move = (tank: Container, by: number, options?: WaitOptions): Operation<void> =>
  by > 0 ? tank.put(by, options) : tank.get(-by, options);

describe('one step at a time, against a plain model', () => {
  /** A request that has not ended. Its id is the number of the step that made it. */
  type Open<R> = { id: number; request: R };

  interface Subject<R> {
    /** Makes the real request, and reports what comes of it in `outcomes`. */
    perform(open: Open<R>, outcomes: string[]): Steps<void>;
    /** Serves whatever it can of `waiting`, taking it off that list. `cancelled` has just ended. */
    model(waiting: Open<R>[], outcomes: string[], cancelled?: number): void;
  }

  /** Each step makes a request or cancels an earlier one, and then both sides must agree. */
  function agrees<R>(
    requests: fc.Arbitrary<R>,
    make: (loop: EventLoop, capacity: number) => Subject<R>,
  ): void {
    const step = fc.oneof(
      { weight: 2, arbitrary: fc.record({ request: requests }) },
      { weight: 1, arbitrary: fc.record({ cancel: fc.nat(20) }) },
    );
    const property = fc.property(fc.nat(), small(1, 3), listOf(step), (seed, capacity, steps) => {
      const loop = new EventLoop({ seed });
      const subject = make(loop, capacity);
      const tasks = new Map<number, Task>();
      const actual: string[] = [];
      let waiting: Open<R>[] = [];
      steps.forEach((step, id) => {
        const expected: string[] = [];
        let cancelled: number | undefined;
        if ('request' in step) {
          waiting.push({ id, ...step });
          tasks.set(id, loop.addTask(subject.perform({ id, ...step }, actual)));
        } else {
          cancelled = step.cancel % (id + 1);
          waiting = waiting.filter((open) => open.id !== cancelled);
          tasks.get(cancelled)?.cancel();
        }
        loop.run({ until: id + 1 });
        subject.model(waiting, expected, cancelled);
        expect(actual.splice(0).sort()).toEqual(expected.sort());
      });
    });
    fc.assert(property, RUNS);
  }

  test('a resource grants and pre-empts by priority, then by arrival', () => {
    agrees(claimOptions, (loop, capacity) => {
      const resource = new Resource(loop, capacity);
      let holders: Open<{ priority: number }>[] = [];
      const byUrgency = (a: (typeof holders)[0], b: (typeof holders)[0]): number =>
        a.request.priority - b.request.priority;
      return {
        *perform({ id, request }, outcomes) {
          const claim = yield* resource.acquire(request);
          outcomes.push(`${id} granted`);
          try {
            yield* loop.suspend();
          } catch (error) {
            if (error instanceof Preempted) outcomes.push(`${id} pre-empted`);
          }
          claim.release();
        },
        model(waiting, outcomes, cancelled) {
          holders = holders.filter((holder) => holder.id !== cancelled);
          while (waiting.sort(byUrgency).length > 0) {
            if (holders.length === capacity) {
              const victim = holders.sort(byUrgency)[capacity - 1];
              if (!waiting[0].request.preempt || byUrgency(waiting[0], victim) >= 0) return;
              outcomes.push(`${holders.pop()!.id} pre-empted`);
            }
            outcomes.push(`${waiting[0].id} granted`);
            holders.push(waiting.shift()!);
          }
        },
      };
    });
  });

  test('a container serves each side in turn, as far as its level allows', () => {
    agrees(change, (loop, extra) => {
      const tank = new Container(loop, { capacity: 3 + extra });
      let level = 0;
      return {
        *perform({ id, request }, outcomes) {
          yield* move(tank, request);
          outcomes.push(`${id} served`);
        },
        model(waiting, outcomes) {
          for (;;) {
            const next = [-1, 1]
              .map((side) => waiting.find(({ request }) => Math.sign(request) === side))
              .find(
                (head) => head && level + head.request >= 0 && level + head.request <= 3 + extra,
              );
            if (next === undefined) break;
            waiting.splice(waiting.indexOf(next), 1);
            level += next.request;
            outcomes.push(`${next.id} served`);
          }
          expect(tank.level).toBe(level);
        },
      };
    });
  });

  test('a filter queue pairs the oldest getter with the oldest item that suits it', () => {
    agrees(queueCall, (loop, maxsize) => {
      const queue = new FilterQueue<number>(loop, { maxsize });
      const items: number[] = [];
      return {
        *perform({ id, request }, outcomes) {
          const item = yield* request === 'put'
            ? queue.put(id)
            : queue.get({ filter: (item) => item % request === 0 });
          outcomes.push(`${id} ${item ?? 'put'}`);
        },
        model(waiting, outcomes) {
          const match = (divisor: number): number => items.findIndex((n) => n % divisor === 0);
          for (;;) {
            const next =
              waiting.find(({ request }) => request !== 'put' && match(request) >= 0) ??
              waiting.find(({ request }) => request === 'put' && items.length < maxsize);
            if (next === undefined) break;
            const { id, request } = waiting.splice(waiting.indexOf(next), 1)[0];
            if (request === 'put') items.push(id);
            outcomes.push(`${id} ${request === 'put' ? 'put' : items.splice(match(request), 1)}`);
          }
          expect(queue.size).toBe(items.length);
        },
      };
    });
  });
});

describe('when timeouts, races and cancellations tie with grants', () => {
  /** Waits for `request` within the actor's patience, and gives `undefined` if that runs out. */
  type Patiently = <T>(request: (options?: WaitOptions) => Operation<T>) => Steps<[T] | undefined>;

  interface Subject<R> {
    act(request: R, id: number, patiently: Patiently): Steps<void>;
    /** Called between instants, when nothing is left to run. */
    checkAtRest(): void;
  }

  /** All times are small whole numbers, so ties are the rule. */
  function survives<R>(requests: fc.Arbitrary<R>, make: (loop: EventLoop) => Subject<R>): void {
    const actor = fc.record({
      request: requests,
      start: small(0, 3),
      patience: small(0, 3),
      races: fc.boolean(),
      cancelAt: small(0, 8),
    });
    const property = fc.property(fc.nat(), listOf(actor), (seed, actors) => {
      const loop = new EventLoop({ seed, order: seed % 4 === 0 ? 'fifo' : 'random' });
      const subject = make(loop);
      actors.forEach(({ request, start, patience, races, cancelAt }, id) => {
        const patiently: Patiently = function* (ask) {
          const neverFilled = new Container(loop);
          try {
            const timeout = { timeout: patience };
            return [
              yield* races ? loop.race(ask(), neverFilled.get(1, timeout)) : ask(timeout),
            ] as never;
          } catch (error) {
            if (!/^(TimeoutError|QueueEmpty|QueueFull)$/.test((error as Error).name)) throw error;
          }
        };
        const task = loop.schedule(start, subject.act(request, id, patiently));
        loop.schedule(cancelAt, () => task.cancel());
      });
      for (let until = 0; until < 10; until++) {
        loop.run({ until });
        subject.checkAtRest();
      }
      loop.run();
    });
    fc.assert(property, RUNS);
  }

  test('a resource neither loses nor doubles a unit, and pre-empts only inside the hold', () => {
    survives(fc.tuple(claimOptions, small(0, 2)), (loop) => {
      const resource = new Resource(loop, 2);
      const stats = monitor(resource);
      const claims = new Set<Claim>();
      const waiting = new Set<unknown>();
      const held = (): number => [...claims].filter((claim) => !claim.preempted).length;
      loop.invariant('capacity', () => held() <= 2);
      return {
        *act([options, stay], id, patiently) {
          let granted;
          try {
            waiting.add(id);
            granted = yield* patiently((wait) => resource.acquire({ ...options, ...wait }));
          } finally {
            waiting.delete(id);
          }
          if (granted === undefined) return;
          const [claim] = granted;
          try {
            claims.add(claim);
            if (stay > 0) yield* loop.sleep(stay);
            if (stay > 0) expect(claim.preempted).toBe(false);
          } catch (error) {
            if (!(error instanceof Preempted && error.claim === claim)) throw error;
          } finally {
            claims.delete(claim);
            claim.release();
          }
          // A Preempted thrown here would fail the run.
          yield* loop.sleep(1);
        },
        checkAtRest() {
          expect([claims.size, held(), stats.inUse.value]).toEqual(
            Array(3).fill(2 - resource.available),
          );
          expect([resource.waiting, stats.length.value]).toEqual([waiting.size, waiting.size]);
          expect(resource.available > 0 && waiting.size > 0).toBe(false);
        },
      };
    });
  });

  test('a container holds exactly what was put and not taken', () => {
    survives(change, (loop) => {
      const tank = new Container(loop, { capacity: 5, initial: 2 });
      const stats = monitor(tank);
      let [level, served] = [2, 0];
      loop.invariant('bounds', () => tank.level >= 0 && tank.level <= 5);
      return {
        *act(by, _, patiently) {
          if (!(yield* patiently((wait) => move(tank, by, wait)))) return;
          level += by;
          served++;
        },
        checkAtRest: () => expect([tank.level, stats.wait.count]).toEqual([level, served]),
      };
    });
  });

  test('a filter queue gives each item once, to a getter that it suits', () => {
    survives(queueCall, (loop) => {
      const queue = new FilterQueue<number>(loop, { maxsize: 2 });
      const [put, got]: number[][] = [[], []];
      loop.invariant('bound', () => queue.size <= 2);
      return {
        *act(call, id, patiently) {
          if (call === 'put') {
            if (yield* patiently((wait) => queue.put(id, wait))) put.push(id);
            return;
          }
          const filter = (item: number): boolean => item % call === 0;
          const taken = (yield* patiently((wait) => queue.get({ filter, ...wait }))) ?? [];
          expect(taken.every(filter)).toBe(true);
          got.push(...taken);
        },
        checkAtRest() {
          const left: number[] = [];
          queue.tryGet({ filter: (item) => void left.push(item) });
          expect([...got, ...left].sort()).toEqual(put.sort());
        },
      };
    });
  });
});
