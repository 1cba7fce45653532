import { readFileSync } from 'node:fs';
import { scratchFiles } from '../scenarios/input/fixtures/scratch';
import { lastCommand, seedloop } from './fixtures/drive';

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
  [['pipeline', '--arrivals', LOG], 'Only producer-consumer and workload files'],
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
