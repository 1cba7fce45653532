import { stat } from 'node:fs/promises';
import fc from 'fast-check';
import { exercise, Lock, Machine, Queue, remote, type EventLoop } from 'seedloop';
import { ChromeTrace } from './chrome-trace';
import { clip } from '../wording/clip';
import { spansOf } from '../fixtures/pages';
import { type Span } from './spans';

const brief = ({ state, start, end, text }: Span) => `${start}-${end} ${state}: ${text}`;
const of = (spans: Span[], task: string) => spans.filter((span) => span.task === task);

function* handOver(loop: EventLoop) {
  const jobs = new Queue<number>(loop, { name: 'jobs' });
  loop.addTask(function* worker() {
    loop.work(yield* jobs.get());
  });
  yield* loop.sleep(10);
  jobs.putNowait(2.5);
}

function* stuck(loop: EventLoop) {
  const lock = new Lock(loop, { name: 'ledger' });
  yield* lock.acquire();
  yield* loop.addTask(() => lock.acquire(), { name: 'second' });
}

describe('spans', () => {
  test('tell when a task ran, slept and was blocked, and on what', async () => {
    const spans = await spansOf(handOver);
    expect(of(spans, 'worker').map(brief)).toEqual([
      '0-0 running: started',
      '0-10 blocked: waits for an item from jobs',
      '10-12.5 running: took an item from jobs, works for 2.5, finished',
    ]);
    expect(spans.map(brief)).toContain('0-10 sleeping: sleeps until 10');
  });

  test('show each call from its start to its outcome, and one that is stuck as open', async () => {
    const spans = await spansOf(async (loop) => {
      const double = remote(loop, (n: number) => loop.sleep(5).then(() => 2 * n), {
        name: 'double',
        latency: 0,
      });
      await exercise(loop, { hang: () => double(4).then(() => loop.suspend()) }, { calls: 1 });
    });
    const calls = spans.filter(({ state }) => state === 'call');
    expect(calls.map((span) => [span.task, span.track, brief(span), span.ending])).toEqual([
      ['double', -1, '0-5 call: double(4) gave 8', undefined],
      ['hang #1', -1, '0-5 call: hang #1', 'open'],
    ]);
  });

  test('have a length in steps when no time passes, and the waits that are left stay open', async () => {
    const spans = of(await spansOf(stuck), 'second');
    expect(spans).toMatchObject([
      { state: 'running', startStep: 3, endStep: 4, end: 0 },
      { text: 'waits for ledger', startStep: 4, ending: 'open' },
    ]);
  });

  test('give each open wait of an async task a track, and end the right one', async () => {
    const spans = await spansOf(async (loop) => {
      await Promise.all([loop.sleep(30), loop.sleep(10), loop.sleep(20)]);
      await loop.sleep(1);
    });
    const sleeps = spans.filter(({ state }) => state === 'sleeping');
    expect(sleeps.map(({ track, end }) => [track, end])).toEqual([
      [1, 10],
      [2, 20],
      [0, 30],
      [0, 31],
    ]);
  });

  test('show an awaited setTimeout as a sleep', async () => {
    const spans = await spansOf(() => new Promise((resolve) => setTimeout(resolve, 40)));
    expect(spans.map(brief)).toContain('0-40 sleeping: sleeps until 40');
  });

  test('of a machine have its name, and show a wait for I/O as that', async () => {
    const body = (loop) => new Machine(loop, 'db', () => stat('.')).start();
    const spans = of(await spansOf(body, { io: { latency: 1000 } }), 'db');
    expect(spans.map(brief).join('\n')).toMatch(/blocked: waits for I\/O\n.* running: stat \./);
  });

  test('of a seeded run mark no choice as deciding', async () => {
    const spans = await spansOf(
      function* (loop) {
        for (let i = 0; i < 10; i++) loop.addTask(() => loop.checkpoint());
      },
      { order: 'random' },
    );
    const started = spans.filter(({ text }) => text === 'started').map(({ taskId }) => taskId);
    expect(started).not.toEqual(started.toSorted((a, b) => a - b));
    expect(spans.filter(({ decisive }) => decisive)).toEqual([]);
  });

  test('on one track either nest or lie apart, whatever the program', async () => {
    const action = fc.tuple(fc.constantFrom('sleep', 'work', 'lock', 'timer'), fc.nat(5));
    const program = fc.array(fc.array(fc.array(action, { maxLength: 3 }), { maxLength: 4 }), {
      maxLength: 3,
    });
    const property = fc.asyncProperty(program, fc.nat(), async (tasks, seed) => {
      const spans = await spansOf(
        async (loop) => {
          const queue = new Queue(loop);
          const actions = {
            sleep: (n: number) => loop.sleep(n / 10),
            work: (n: number) => loop.work(n / 10),
            lock: (n: number) => loop.awaitFor(queue.get(), n),
            timer: (n: number) => new Promise((resolve) => setTimeout(resolve, n)),
          };
          for (const rounds of tasks) {
            loop.addTask(async () => {
              for (const round of rounds) {
                await Promise.all(round.map(async ([kind, n]) => await actions[kind](n)));
              }
            });
          }
        },
        { order: 'random', seed },
      );
      for (const a of spans) {
        expect(a.end).toBeGreaterThanOrEqual(a.start);
        const neighbours = spans.filter((b) => b.taskId === a.taskId && b.track === a.track);
        expect(
          neighbours.filter((b) => a.start < b.start && b.start < a.end && a.end < b.end),
        ).toEqual([]);
      }
    });
    await fc.assert(property, { seed: 1, numRuns: 150 });
  });
});

describe('clip', () => {
  test.each([
    ['short', 'short'],
    ['much too long', 'much …'],
    ['abcd😀😀', 'abcd…'],
    ['a\nb', 'a\\u000ab'],
  ])('makes %j into %j', (text, expected) => {
    expect(clip(text, 6)).toBe(expected);
  });
});

describe('a Chrome trace', () => {
  function traceOf(spans: Span[]) {
    let text = '';
    const trace = new ChromeTrace('title', (part) => (text += part));
    for (const span of spans) trace.add(span);
    trace.finish();
    return JSON.parse(text) as { traceEvents: Record<string, unknown>[]; otherData: object };
  }

  test('of version 1 has a named thread for each task, and slices in microseconds', async () => {
    const slice = { ph: 'X', pid: 1, tid: 2 };
    expect(traceOf(of(await spansOf(handOver), 'worker'))).toEqual({
      displayTimeUnit: 'ms',
      traceEvents: [
        { ph: 'M', name: 'thread_name', pid: 1, tid: 2, args: { name: 'worker' } },
        {
          ...slice,
          name: 'running',
          cat: 'running',
          ts: 0,
          dur: 0,
          args: { text: 'started', step: 2 },
        },
        {
          ...slice,
          name: 'waits for an item from jobs',
          cat: 'blocked',
          ts: 0,
          dur: 10_000,
          args: { text: 'waits for an item from jobs', step: 2 },
        },
        {
          ...slice,
          name: 'running',
          cat: 'running',
          ts: 10_000,
          dur: 2500,
          args: { text: 'took an item from jobs, works for 2.5, finished', step: 4 },
        },
        { ph: 'M', name: 'process_name', pid: 1, args: { name: 'title' } },
      ],
      otherData: { format: 'seedloop-trace', version: 1, axis: 'time' },
    });
  });

  test('is laid out by step, and says so, if the clock never moves', async () => {
    const { traceEvents, otherData } = traceOf(await spansOf(stuck));
    expect(otherData).toMatchObject({ axis: 'step' });
    expect(
      traceEvents.filter(({ cat }) => cat === 'running').map(({ ts, dur }) => [ts, dur]),
    ).toEqual([
      [1000, 1000],
      [2000, 1000],
      [3000, 1000],
    ]);
    expect(traceEvents.at(-1)).toMatchObject({ args: { name: 'title (1 ms stands for 1 step)' } });
  });

  test('puts waits that are open together on threads of their own', async () => {
    const spans = await spansOf(async function both(loop) {
      await Promise.all([loop.sleep(1), loop.sleep(2)]);
    });
    const threads = traceOf(spans).traceEvents.filter(({ name }) => name === 'thread_name');
    expect(threads.map(({ args }) => args)).toEqual([{ name: 'both' }, { name: 'both (wait 2)' }]);
    expect(threads[0].tid).not.toBe(threads[1].tid);
  });
});
