import fc from 'fast-check';
import { setImmediate as immediate, setTimeout as delay } from 'node:timers/promises';
import { simulate } from 'seedloop';
import { loopOptions, settings } from './settings';

const AT_ONCE = ['tick', 'then', 'microtask', 'await', 'catch'] as const;
const KINDS = {
  timeout: ['timeout', 'interval', 'delay'],
  immediate: ['immediate', 'promised immediate'],
} as const;

type Kind = (typeof AT_ONCE)[number] | (typeof KINDS)[keyof typeof KINDS][number];

/** A callback: how it is scheduled, what it schedules, and which earlier timer it clears or refreshes. */
interface Callback {
  kind: Kind;
  children: Callback[];
  meddle?: { index: number; refresh: boolean };
}

/**
 * Programs whose order Node guarantees on however slow a machine. Which of two queues goes first can
 * depend on the real clock, so a program runs in stages, and each stage uses one: the immediates, or
 * the timeouts of 1 ms.
 */
function stages(queue: keyof typeof KINDS): fc.Arbitrary<Callback[]> {
  const callback = (depth: number): fc.Arbitrary<Callback> =>
    fc.record({
      kind: fc.oneof(fc.constantFrom(...AT_ONCE), fc.constantFrom<Kind>(...KINDS[queue])),
      children: depth === 0 ? fc.constant([]) : fc.array(callback(depth - 1), { maxLength: 3 }),
      meddle: fc.option(fc.record({ index: fc.nat(20), refresh: fc.boolean() }), {
        nil: undefined,
        freq: 2,
      }),
    });
  return fc.array(callback(3), { minLength: 1, maxLength: 4 });
}

const programs = fc.array(fc.oneof(stages('timeout'), stages('immediate')), {
  minLength: 1,
  maxLength: 3,
});

/** Runs the callbacks until none is left, and gives the order in which they were called. */
function runStage(roots: Callback[]): Promise<string[]> {
  const order: string[] = [];
  const pending = new Set<string>();
  const handles: { path: string; clear(): void; refresh?(): void }[] = [];
  let finish: (order: string[]) => void;

  function schedule(kind: Kind, path: string, call: () => void): unknown {
    if (kind === 'tick') return process.nextTick(call);
    if (kind === 'then') return Promise.resolve().then(call);
    if (kind === 'catch') return Promise.reject().then(call).catch(call);
    if (kind === 'microtask') return queueMicrotask(call);
    if (kind === 'await') return (async () => await Promise.resolve())().then(call);
    if (kind === 'delay') return delay(1).then(call);
    if (kind === 'promised immediate') return immediate().then(call);
    if (kind === 'immediate') {
      const handle = setImmediate(call);
      return handles.push({ path, clear: () => clearImmediate(handle) });
    }
    let ticks = 0;
    const secondTick = (): void => {
      if (++ticks === 1) return void order.push(`${path} first tick`);
      clearInterval(timer);
      call();
    };
    const timer = kind === 'timeout' ? setTimeout(call, path.length % 2) : setInterval(secondTick);
    return handles.push({ path, clear: () => clearTimeout(timer), refresh: () => timer.refresh() });
  }

  function start({ kind, children, meddle }: Callback, path: string): void {
    pending.add(path);
    schedule(kind, path, () => {
      order.push(path);
      pending.delete(path);
      children.forEach((child, index) => start(child, path + index));
      const victim = meddle && handles[meddle.index % handles.length];
      if (victim && pending.has(victim.path)) {
        if (!meddle.refresh) {
          pending.delete(victim.path);
          victim.clear();
        } else if (kind === 'timeout' || kind === 'interval') {
          // Not from a microtask: if the next timer is already due, Node fires it regardless.
          victim.refresh?.();
        }
      }
      if (pending.size === 0) finish(order);
    });
  }

  return new Promise((resolve) => {
    finish = resolve;
    roots.forEach((root, index) => start(root, String(index)));
  });
}

async function run(program: Callback[][]): Promise<string[][]> {
  // Ticks and promises swap places inside a microtask, so both worlds must start in one.
  await null;
  const orders = [];
  for (const stage of program) orders.push(await runStage(stage));
  return orders;
}

test('timers, ticks and promises run in the same order as on Node itself', () =>
  fc.assert(
    fc.asyncProperty(programs, loopOptions, async (program, options) => {
      const real = await run(program);
      expect((await simulate(() => run(program), options)).value).toEqual(real);
    }),
    settings(100),
  ));

test('timeouts fire at their deadlines, and those of one delay in the order they were set', () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(fc.record({ start: fc.integer({ min: 1, max: 4 }), wait: fc.nat(4) })),
      loopOptions,
      async (timers, options) => {
        const set: number[] = [];
        const fired: number[] = [];
        await simulate(
          (loop) =>
            Promise.all(
              timers.map(async ({ start, wait }, index) => {
                await delay(start);
                set.push(index);
                await delay(wait);
                fired.push(index);
                expect(loop.now).toBe(start + Math.max(wait, 1));
              }),
            ),
          options,
        );
        for (const ms of [1, 2, 3, 4]) {
          const hasDelay = (index: number): boolean => Math.max(timers[index].wait, 1) === ms;
          expect(fired.filter(hasDelay)).toEqual(set.filter(hasDelay));
        }
      },
    ),
    settings(),
  ));
