import { defineScenario } from 'seedloop';
import type { RunResult } from '../../../scenarios/running/results';
import { clip } from '../wording/clip';
import { embedded, textOf, timelineOf } from '../fixtures/pages';
import { type Span } from '../timeline/spans';
import { renderPage } from './document';
import { OTHER_TASKS, type SeriesChart } from '../page/data';
import { replayPage } from './replay-page';
import { resultsPage } from './results-page';
import { ShareCounter } from '../timeline/shares';
import { MAX_CHOICES, SPANS_AT_EACH_END, TimelineRecorder } from '../timeline/recorder';
import type { TimelineSource } from './timeline-section';

const LIMIT = 5_000_000;
/** Larger than the real ones, which only the build makes. */
const ASSETS = { script: ' '.repeat(150_000), style: '' };
/** No character takes more room in a page than this one. */
const COSTLY = '\u0001'.repeat(1000);

/** One span for each unit of time and each step. */
function record(
  count: number,
  traits: (index: number) => Partial<Span> = () => ({}),
): TimelineSource {
  const recorder = new TimelineRecorder();
  for (let i = 0; i < count; i++) {
    recorder.add({
      serial: i,
      taskId: 1,
      task: 'task',
      track: 0,
      state: 'running',
      text: 'woke',
      site: undefined,
      start: i,
      end: i + 1,
      startStep: i + 1,
      endStep: i + 2,
      decisive: false,
      ending: undefined,
      ...traits(i),
    });
  }
  return { recorder, end: { time: count, step: count + 1 }, failed: false };
}

describe('the recorder', () => {
  test('keeps all of a run that fits', () => {
    const { spans, thinned } = record(2 * SPANS_AT_EACH_END).recorder.recording();
    expect([spans.length, thinned]).toEqual([2 * SPANS_AT_EACH_END, undefined]);
  });

  test('keeps both ends of a longer one, and a deciding choice between them', () => {
    const { recorder } = record(40_000, (i) => ({ decisive: i === 20_000 }));
    const { spans, choices, thinned, spanCount } = recorder.recording();
    const around = spans.slice(SPANS_AT_EACH_END - 1, SPANS_AT_EACH_END + 2);
    expect(around.map(({ start }) => start)).toEqual([11_999, 20_000, 28_000]);
    expect([spans.length, spanCount, choices.length]).toEqual([24_001, 40_000, 1]);
    expect(thinned?.range).toEqual({ time: [12_000, 28_000], step: [12_001, 28_001] });
  });

  test('still keeps the end of a short run when there is less room', () => {
    const { spans } = record(1000).recorder.recording(0.01);
    expect([spans.length, spans[0].start, spans.at(-1)?.end]).toEqual([240, 0, 1000]);
  });

  test('does not let a crowd of waits left open push out the last steps', () => {
    const open = { ending: 'open', state: 'blocked' } as const;
    const { spans } = record(60_000, (i) => (i >= 30_000 ? open : {})).recorder.recording();
    expect(spans.findLast(({ state }) => state === 'running')?.start).toBe(29_999);
    expect(spans.length).toBeLessThan(30_000);
  });

  test('sums up the later tasks together', () => {
    const { thinned } = record(30_000, (i) => ({ taskId: i + 1 })).recorder.recording();
    expect(thinned?.summaries.map(([id]) => id).slice(-2)).toEqual([32, OTHER_TASKS]);
  });
});

test('shares stay true as their slices widen', () => {
  const counter = new ShareCounter();
  for (let at = 0; at < 4096; at++) {
    counter.add('sleeping', at, at + 0.25);
    counter.add(at < 2048 ? 'blocked' : 'running', at + 0.25, at + 0.75);
  }
  const { width, slices } = counter.shares();
  expect([width, slices.length]).toEqual([8, 512]);
  expect(new Set(slices.slice(0, 256).map(String))).toEqual(new Set(['0,25,50']));
  expect(new Set(slices.slice(256).map(String))).toEqual(new Set(['50,25,0']));
});

describe('a page stays under 5 MB, and says what it left out', () => {
  const text = clip(COSTLY);
  const worst = (decisive: boolean) =>
    record(30_000, (i) => ({
      taskId: i + 1,
      task: text,
      text,
      site: text,
      decisive: decisive && i % 50 === 0,
    }));
  const named = <T>(count: number, value: T) =>
    Object.fromEntries(Array.from({ length: count }, (_, i) => [`${i}${COSTLY}`, value]));
  const params = named(300, COSTLY);
  const scenario = defineScenario({
    name: COSTLY,
    description: COSTLY,
    params,
    units: named(300, COSTLY),
    *run() {},
  });
  const series = Array.from({ length: 1024 }, (_, i) => ({
    time: i / 3,
    mean: 1 / 3e7,
    min: -1 / 3e7,
    max: i === 701 ? 99 : 2 / 3e7,
  }));
  const result = (queues: number): RunResult => ({
    scenario: COSTLY,
    seed: COSTLY,
    params,
    time: 1,
    fingerprint: '',
    metrics: named(300, 1 / 3),
    queues: Array(queues).fill({
      name: COSTLY,
      growing: 0,
      series,
      waits: [{ low: 0, high: 1, count: 1 }],
      utilization: 1,
    }),
    warnings: Object.keys(named(20, 0)),
  });

  test('with hundreds of queues, metrics and parameters', () => {
    const page = renderPage(resultsPage(scenario, result(300), 0, worst(false)), ASSETS);
    expect(Buffer.byteLength(page)).toBeLessThan(LIMIT);
    const words = textOf(page);
    for (const part of [
      '200 of 300 parameters',
      '100 of 300 queues',
      '200 of 300 metrics',
      '8 of 20 warnings',
      'of 30,000 spans',
      'was cut short',
    ]) {
      expect(words).toContain(part);
    }
    expect(Math.max(...embedded<SeriesChart>(page)[0].max)).toBe(99);
  });

  test('with more settings than can be read', () => {
    const [name] = Object.keys(params);
    const one = result(1);
    const results = Array.from({ length: 120 }, (_, i) => ({
      ...one,
      params: { ...params, [name]: `${i}${COSTLY}` },
    }));
    const comparison = { scenario: COSTLY, seed: 0, varied: [name], results };
    const page = renderPage(resultsPage(scenario, comparison, 0, worst(false)), ASSETS);
    expect(Buffer.byteLength(page)).toBeLessThan(LIMIT);
    expect(textOf(page)).toContain('100 of 120 settings');
  });

  test('with a huge failure', () => {
    const verdict = {
      params,
      message: `${COSTLY}\n`.repeat(1000),
      failed: true,
      command: '<'.repeat(1e7),
    };
    const page = renderPage(
      replayPage(scenario, verdict, { ...worst(true), failed: true }),
      ASSETS,
    );
    expect(Buffer.byteLength(page)).toBeLessThan(LIMIT);
    expect(timelineOf(page).choices).toHaveLength(MAX_CHOICES);
    expect(timelineOf(page).spans.at(-1)?.[3]).toEqual([29_999, 30_000]);
    expect(textOf(page)).toContain('200 of 600 deciding choices');
  });
});

test('a failure that could not be replayed gets a page that says so', () => {
  const scenario = defineScenario({ *run() {} });
  const verdict = { params: {}, message: 'Out of memory', failed: true };
  const page = renderPage(replayPage(scenario, verdict, record(0)), ASSETS);
  expect(textOf(page)).toMatch(/Out of memory.*There is no timeline/);
  expect(embedded(page)).toEqual([]);
});
