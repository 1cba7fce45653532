import { readFileSync } from 'node:fs';
import { scratchFiles } from '../../scenarios/input/fixtures/scratch';
import { lastCommand, seedloop } from '../fixtures/drive';
import { report, textOf } from '../report/fixtures/pages';

const write = scratchFiles();
const LOG = write('log.csv', 'time,service\n103,10\n100,10\n101,10\n102,10\n');
const workload = (producer: string) =>
  write(
    'flow.YAML',
    `version: 1\nproducers: { p: { to: q, ${producer} } }\nqueues: { q: {} }\nstages: { s: { from: q, service: 1 } }`,
  );
const json = async (...args: string[]) =>
  JSON.parse((await seedloop(['run', ...args, '--json'])).out);

test('producer-consumer replays a log, and its parameters describe that', async () => {
  expect(await json('producer-consumer', '--arrivals', LOG)).toMatchObject({
    time: 40,
    params: { items: 4, interval: 1, service: 10 },
    metrics: { produced: 4, consumed: 4, 'wait.mean': 13.5, utilization: 1 },
  });
});

test('without services in the log, the scenario draws them', async () => {
  const flags = ['--service-column', 'none', '--time-unit', 's', '--set', 'service=0'];
  expect((await json('producer-consumer', '--arrivals', LOG, ...flags)).time).toBe(3000);
});

test('a setting that the log overrides gets a warning', async () => {
  const args = ['run', 'producer-consumer', '--arrivals', LOG, '--set', 'items=9', '--json'];
  const { out, err } = await seedloop(args);
  expect(JSON.parse(out).metrics.produced).toBe(4);
  expect(err).toContain('items has no effect');
  expect((await seedloop(args.slice(0, -1))).out).not.toContain('items=9');
});

test('the default service time beside a log is warned of, until one is given', async () => {
  const bare = ['producer-consumer', '--arrivals', LOG, '--service-column', 'none'];
  const sized = await seedloop([
    'size',
    ...bare,
    '--vary',
    'consumers=1..2',
    '--goal',
    'dropped=0',
  ]);
  expect(sized.err).toContain('--set service=50ms');
  expect((await json(...bare)).warnings).toEqual([expect.stringContaining('rest on a default')]);
  expect((await json(...bare, '--set', 'service=8ms')).warnings).toBeUndefined();
  expect(JSON.stringify(await json(...bare, '--vary', 'service=1,2'))).not.toContain('default');
});

test("a stage's service that the log replaces is warned of when it is set", async () => {
  const args = [workload('arrivals: log.csv'), '--set', 's.service=2'];
  expect((await json(...args)).warnings).toEqual([expect.stringContaining('"s" has no effect')]);
  expect(await json(...args, '--service-column', 'none')).not.toHaveProperty('warnings');
});

test("the log replaces a workload's producers, and flags apply to the workload's own log", async () => {
  const expected = { produced: 4, 'q.wait.mean': 13.5 };
  expect((await json(workload('rate: 1, items: 9'), '--arrivals', LOG)).metrics).toMatchObject(
    expected,
  );
  expect((await json(workload('arrivals: log.csv'), '--time-unit', 's')).time).toBe(3010);
});

test('the command that repeats a failure names the log and its options', async () => {
  const flags = ['--arrivals', LOG, '--decimal', 'point', '--max-time', '5'];
  const outcome = await seedloop(['run', 'producer-consumer', ...flags]);
  expect(lastCommand(outcome)).toContain(flags.join(' '));
});

test('--output does not overwrite a log', async () => {
  for (const args of [['producer-consumer', '--arrivals', LOG], [workload('arrivals: log.csv')]]) {
    expect((await seedloop(['run', ...args, '--output', LOG])).code).toBe(2);
  }
  expect(readFileSync(LOG, 'utf8')).toMatch(/^time,service/);
});

test.each([
  [['producer-consumer', '--arrivals', LOG, '--set', 'load=2'], 'to a workload file'],
  [['pipeline', '--arrivals', LOG], 'Only producer-consumer and workload files'],
  [['producer-consumer', '--arrivals', LOG, 'consumers=2'], 'Too many arguments'],
  [['producer-consumer', '--time-unit', 's'], 'need --arrivals'],
  [['producer-consumer', '--arrivals', LOG, '--time-unit', 'weeks'], '--time-unit: "weeks"'],
  [['producer-consumer', '--arrivals', `${LOG}x`], 'no such file'],
])('%#: bad usage exits with 2', async (args, message) => {
  expect(await seedloop(['run', ...args])).toEqual({
    code: 2,
    out: '',
    err: expect.stringContaining(message),
  });
});

test("a workload's heading has only the settings that were changed, with their units", async () => {
  const { out } = await seedloop(['run', workload('rate: 1, items: 2'), '--set', 'p.rate=2/min']);
  expect(out).toMatch(/^flow, seed 0\np\.rate=120\/h\n\n/);
});

test('a column of durations that is not used is named once, with the flag that uses it', async () => {
  const log = write('web.csv', 'time,duration\n0,10\n5,10\n');
  for (const source of ['producer-consumer', workload('rate: 1, items: 2')]) {
    const { code, err } = await seedloop(['run', source, '--arrivals', log, '--replications', '2']);
    expect(code).toBe(0);
    expect(err).toMatch(/^Warning: .*web\.csv: .* --service-column "duration".*\n$/);
  }
  const bare = 'producers: { p: { to: q, arrivals: web.csv } }\nstages: { s: { from: q } }';
  const refused = await seedloop([
    'run',
    write('b.yaml', `version: 1\nqueues: { q: {} }\n${bare}`),
  ]);
  expect(refused.err).toMatch(/this key is missing.* serviceColumn: "duration"/);
});

test('replications of a log that leaves nothing to chance say so', async () => {
  const { out } = await seedloop([
    'run',
    'producer-consumer',
    '--arrivals',
    LOG,
    '--replications',
    '3',
  ]);
  expect(out).toContain('The seed changed no figure.');
  expect(out).not.toContain('95% interval');
});

describe('whole-second timestamps', () => {
  const rows = [0, 1, 2].map((second) => `2026-01-05T09:00:0${second}Z,50\n`.repeat(10));
  const log = write('seconds.csv', `time,service\n${rows.join('')}`);
  const wait = async (...args: string[]) => (await json(...args)).metrics['wait.mean'];

  test('are spread from the seed, unless --no-spread', async () => {
    const args = ['producer-consumer', '--arrivals', log];
    expect(await wait(...args, '--no-spread')).toBe(225);
    expect(await wait(...args)).toBeLessThan(100);
    expect(await wait(...args)).toBe(await wait(...args));
    expect(await wait(...args, '--seed', '1')).not.toBe(await wait(...args));
  });

  test('are spread in a workload too, unless it says spread: false', async () => {
    const waitOf = async (arrivals: string) =>
      (await json(workload(`arrivals: ${arrivals}`))).metrics['q.wait.mean'];
    expect(await waitOf('{ file: seconds.csv, spread: false }')).toBe(225);
    expect(await waitOf('seconds.csv')).toBeLessThan(100);
  });

  test('are said to be spread, in every kind of output', async () => {
    const [page, shard] = [write('page.html', ''), write('1.jsonl', '')];
    const args = ['run', 'producer-consumer', '--arrivals', log, '--vary', 'consumers=1,2'];
    await seedloop([...args, '--shard', '1/1', '--output', shard]);
    const texts = [
      (await seedloop(args)).out,
      textOf(report(args.join(' '), page).page),
      (await json(...args.slice(1))).notes.join(' '),
      (await seedloop([...args, '--csv'])).err,
      (await seedloop(['merge', shard])).out,
    ];
    for (const text of texts) {
      expect(text.replace(/\s+/g, ' ')).toMatch(
        /Read 30 arrivals as a table.* spread at random.* own waiting/,
      );
    }
  });
});

test('--arrivals and --where may be repeated, and a workload takes lists for them', async () => {
  const a = write('a.csv', 'time,path,code\n0,/a,200\n1,/b,200\n2,/a,500\n');
  const b = write('b.csv', 'time,path,code\n3,/a,200\n');
  const flags = [
    '--arrivals',
    a,
    '--arrivals',
    b,
    '--where',
    'path=/a',
    '--where',
    'code=200',
    '--no-spread',
  ];
  expect((await json('producer-consumer', ...flags)).metrics.produced).toBe(2);
  expect((await json('producer-consumer', '--arrivals', a, b)).metrics.produced).toBe(4);
  const failed = await seedloop(['run', 'producer-consumer', ...flags, '--max-time', '1']);
  expect(lastCommand(failed)).toContain(flags.join(' '));
  for (const [arrivals, produced] of [
    ['[a.csv, b.csv]', 4],
    ['{ file: [a.csv, b.csv], where: { path: /a, code: 200 } }', 2],
    ['{ file: a.csv, where: [path=/a, path=/b] }', 3],
    ['{ file: a.csv, where: path=/b }', 1],
  ]) {
    expect((await json(workload(`arrivals: ${arrivals}`))).metrics.produced).toBe(produced);
  }
});

test("a log's warning is in the JSON, the CSV and the page too", async () => {
  const log = write('counts.csv', 'time,hits\n2026-01-05 09:00,60\n2026-01-05 09:01,40\n');
  const page = write('counts.html', '');
  const args = ['producer-consumer', '--arrivals', log];
  expect((await json(...args)).warnings[0]).toContain('--count-column "hits"');
  expect(textOf(report(`run ${args.join(' ')}`, page).page)).toContain('--count-column');
  expect((await seedloop(['run', ...args, '--csv'])).out).toContain('--count-column');
  expect((await json(...args, '--count-column', 'hits')).metrics.produced).toBe(100);
});
