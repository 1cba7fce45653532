import { defineScenario, Lock, runScenario } from 'seedloop';
import { TimelineRecorder } from './recorder';
import { SpanBuilder } from './spans';
import { Skimmer } from './skimmer';

/** Waits that begin and end in every part of the run, short-lived tasks, work, and timeouts. */
const varied = defineScenario({
  params: { rounds: 0, deadlock: false },
  *run(loop, { rounds, deadlock }) {
    const door = new Lock(loop, { name: 'door' });
    const never = new Lock(loop, { name: 'never' });
    yield* never.acquire();
    loop.addTask(function* halfway() {
      yield* loop.sleep(rounds * 2);
      yield* loop.sleep(rounds * 2.9);
      if (deadlock) yield* never.acquire();
    });
    for (let round = 0; round < rounds; round++) {
      if (deadlock && round === rounds / 2) loop.addTask(() => never.acquire(), { name: 'stuck' });
      loop.addTask(function* visitor() {
        try {
          yield* door.acquire({ timeout: 2 });
        } catch {
          return;
        }
        loop.work(1);
        yield* loop.sleep(loop.random.exponential(4));
        door.release();
      });
      if (round % 50 === 0) {
        yield* loop.race(
          loop.sleep(1),
          loop.addTask(() => loop.sleep(2)),
        );
        yield* loop.withTimeout(loop.checkpoint('gate'), 5);
        yield* loop.checkpoint('turn');
      }
      yield* loop.sleep(4);
    }
    if (deadlock) yield* loop.addTask(() => never.acquire());
  },
});

async function record(scenario, params, skims: boolean) {
  const recorder = new TimelineRecorder();
  const spans = new SpanBuilder((span) => recorder.add(span));
  const skimmer = new Skimmer(spans, recorder);
  const trace = skims ? skimmer.tracer : (event) => spans.add(event);
  const { time } = await runScenario(scenario, { params, trace }).catch((failure) => failure);
  skimmer.finish();
  spans.finish(time);
  const { spans: kept, thinned, spanCount } = recorder.recording();
  const lines = kept.map((span) => JSON.stringify({ ...span, serial: 0 }));
  return { made: spans.count, lines, thinned, spanCount, reached: spans.reached };
}

/** The share of its axis that each task spent in each state. The slices may differ in width. */
const sharesOf = ({ thinned, reached }): number[] =>
  thinned.summaries
    .sort(([a], [b]) => a - b)
    .flatMap(([, axes]) =>
      ['time', 'step'].flatMap((axis) =>
        [0, 1, 2].map((state) => {
          const { width, slices } = axes[axis];
          return (
            slices.reduce((sum, slice) => sum + (slice[state] ?? 0) * width, 0) / reached[axis]
          );
        }),
      ),
    );

async function compare(scenario, params) {
  const [full, skimmed] = [
    await record(scenario, params, false),
    await record(scenario, params, true),
  ];
  expect(skimmed.lines.filter((line, index) => line !== full.lines[index]).slice(0, 3)).toEqual([]);
  expect([
    skimmed.lines.length,
    skimmed.spanCount,
    skimmed.reached,
    skimmed.thinned?.range,
  ]).toEqual([full.lines.length, full.spanCount, full.reached, full.thinned?.range]);
  return { full, skimmed };
}

test.each([
  ['a workload', `${__dirname}/../../../examples/shop.yaml`, { duration: 330_000 }],
  ['a deadlock', varied, { rounds: 10_000, deadlock: true }],
])('skimming %s gives the timeline that tracing it in full does', async (_, scenario, params) => {
  const { full, skimmed } = await compare(scenario, params);
  expect(skimmed.made).toBeLessThan(0.8 * full.made);
  expect(sharesOf(skimmed)).toEqual(sharesOf(full).map((percent) => expect.closeTo(percent, 0)));
});

test('a run that ends soon after the skimming began loses nothing', async () => {
  const { skimmed } = await compare(varied, { rounds: 2500 });
  expect([skimmed.spanCount > 13_000, skimmed.thinned]).toEqual([true, undefined]);
});
