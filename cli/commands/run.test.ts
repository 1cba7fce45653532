import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { scratchFiles } from '../../scenarios/input/fixtures/scratch';
import { lastCommand, seedloop } from '../fixtures/drive';
import { report } from '../report/fixtures/pages';

const SHORT = 'run producer-consumer --set items=200';
const write = scratchFiles();

test('--json prints the documented keys and nothing else', async () => {
  const { code, out, err } = await seedloop(`${SHORT} --seed 1 --set consumers=4 --json`);
  const json = JSON.parse(out);
  expect([code, err]).toEqual([0, '']);
  expect(Object.keys(json).join(' ')).toBe('scenario seed params time fingerprint metrics');
  expect(json).toMatchObject({ scenario: 'producer-consumer', seed: 1, params: { consumers: 4 } });
  expect(Object.keys(json.metrics).join(' ')).toBe(
    'produced consumed dropped throughput utilization queueLength.mean queueLength.max ' +
      'wait.mean wait.p50 wait.p95 wait.p99 latency.mean latency.p50 latency.p95 latency.p99 ' +
      'blocked throughput.active utilization.active',
  );
});

test('--trace goes to stdout, or beside --json to stderr, and changes nothing', async () => {
  const [plain, traced] = [
    await seedloop(`${SHORT} --json`),
    await seedloop(`${SHORT} --json --trace`),
  ];
  expect(traced.out).toBe(plain.out);
  expect(traced.err).toMatch(/^t=[\d.]+ +consumer-1 +took an item from queue$/m);
  expect((await seedloop(`${SHORT} --trace`)).out).toContain(traced.err);
});

test('the summary has units and a plot, and colour only where it is wanted', async () => {
  const { out } = await seedloop(SHORT);
  expect(out).toMatch(/^ {2}throughput +[\d.]+ {2}\/s$/m);
  expect(out).toMatch(/^ {2}wait\.p95 +[\d.]+ {2}ms$/m);
  expect(out).toMatch(/Mean length of "queue" over time \(peak \d+\)\n.*┤.*█/);
  expect(out).not.toContain('\x1b');
  expect((await seedloop(SHORT, { colour: true })).out).toContain('\x1b[1m');
});

test.each(['', '--replications 2', '--vary consumers=1,2', '--csv', '--json --replications 2'])(
  'with no items and "%s", nothing is NaN',
  async (flags) => {
    const { code, out } = await seedloop(`run producer-consumer --set items=0 ${flags}`);
    expect(code).toBe(0);
    expect(out).not.toMatch(/NaN|null|Infinity|undefined/);
  },
);

test('--vary with --replications gives the same intervals in JSON and CSV', async () => {
  const command = `${SHORT} --vary consumers=1..2 --vary capacity=0,5 --replications 3`;
  const { varied, results } = JSON.parse((await seedloop(`${command} --json`)).out);
  const rows = parse<Record<string, number>>((await seedloop(`${command} --csv`)).out, {
    columns: true,
    cast: true,
  });
  expect(varied).toEqual(['consumers', 'capacity']);
  expect(rows.map((row) => `${row.consumers}/${row.capacity}`)).toEqual([
    '1/0',
    '1/5',
    '2/0',
    '2/5',
  ]);
  expect(results[3].metrics['wait.p95']).toEqual({
    mean: rows[3]['wait.p95'],
    low: rows[3]['wait.p95.low'],
    high: rows[3]['wait.p95.high'],
  });
});

test('a comparison fits the terminal, and names the setting whose queue grows', async () => {
  const command = 'run producer-consumer --set items=2000 --set service=15 --vary consumers=1..3';
  const { out } = await seedloop(command, { columns: 70 });
  expect(Math.max(...out.split('\n').map((line) => line.length))).toBeLessThanOrEqual(70);
  expect(out.match(/Warning.*growing/g)).toEqual([
    'Warning for consumers=1: "queue" was still growing',
  ]);
  const forProgram = await seedloop(`${command} --json`);
  expect(forProgram.err).toContain('still growing');
  expect(JSON.parse(forProgram.out).results[0].warnings).toHaveLength(1);
});

test('--output writes what stdout would have had, and a failure leaves the old file', async () => {
  const file = write('results.csv', 'old');
  await seedloop(`run dining-philosophers --replications 50 --csv --output ${file}`);
  expect(readFileSync(file, 'utf8')).toBe('old');
  expect(await seedloop(`${SHORT} --csv --output ${file}`)).toEqual({ code: 0, out: '', err: '' });
  expect(readFileSync(file, 'utf8')).toBe((await seedloop(`${SHORT} --csv`)).out);
});

test('a failure among many runs ends with the command for that one run', async () => {
  const failed = await seedloop(
    'run dining-philosophers --set meals=2 --vary firstFork=lowest,left --replications 50 --warmup 1',
  );
  expect(failed).toMatchObject({ code: 1, out: '' });
  expect(failed.err).toMatch(/^Deadlock at t=\d+ \(seed \d+\)\n[^]*holds fork-1, waits for fork-2/);
  const command = lastCommand(failed);
  expect(command).toMatch(/^seedloop run dining-philosophers --set meals=2 --warmup 1 --seed \d+$/);
  expect(await seedloop(command.slice('seedloop'.length))).toEqual(failed);
});

test('with --json a failure is JSON too', async () => {
  const failed = await seedloop(`${SHORT} --max-time 0.1s --json`);
  expect(failed.code).toBe(1);
  expect(JSON.parse(failed.out).failure).toMatchObject({
    kind: 'limit',
    command: lastCommand(failed),
  });
});

test.each([
  ['rn', 'Did you mean run?'],
  ['run', "missing required argument 'scenario'"],
  ['run producer-consumr', 'Did you mean "producer-consumer"?'],
  ['run philosofers', 'Did you mean "dining-philosophers"?'],
  ['run constructor', 'There is no scenario "constructor"'],
  ['run ./missing.ts', 'There is no file "./missing.ts"'],
  [`run ${__dirname}`, 'is a folder'],
  [`${SHORT} extra`, 'too many arguments'],
  [`${SHORT} --jsno`, 'Did you mean --json?'],
  [`${SHORT} --\x1b[2J`, '--\\u001b[2J'],
  [`${SHORT} --set consumer=2`, 'Did you mean "consumers"?'],
  [`${SHORT} --set consumers=0`, 'consumers must be a whole number from 1'],
  [`${SHORT} --consumers 4`, '--set name=value'],
  [`${SHORT} --set consumers=1..3`, 'write --vary consumers=1..3'],
  [`${SHORT} --vary consumers=1-3`, 'should look like 1..8'],
  ['run examples/requests.csv', 'producer-consumer --arrivals examples/requests.csv'],
  [`${SHORT} --seed=`, '--seed is empty'],
  [`${SHORT} --replications 1`, '--replications must be a whole number, 2 or more'],
  [`${SHORT} --warmup soon`, '--warmup: "soon" is not a duration'],
  [`${SHORT} --warmup 1h`, 'before its warm-up'],
  [`${SHORT} --vary items=1..2`, 'items is both set and varied'],
  [`${SHORT} --json --csv`, 'cannot be used with'],
  [`${SHORT} --trace --replications 2`, 'cannot be used with'],
  [`${SHORT} --output ${__dirname}/no/such.csv`, 'its folder does not exist'],
])('%j exits 2 with the cause and no stack', async (command, cause) => {
  const { code, out, err } = await seedloop(command);
  expect([code, out]).toEqual([2, '']);
  expect(err).toContain(cause);
  expect(err).not.toMatch(/\n\s+at /);
});

test('list shows every scenario with defaults that --set takes back', async () => {
  const listed = JSON.parse((await seedloop('list --json')).out) as { name: string }[];
  expect(listed).toHaveLength(5);
  const { out } = await seedloop('list');
  for (const { name } of listed) expect(out).toContain(`${name}: `);
  const defaults = (await seedloop('list worker-pool')).out.match(/\w+=\S+/g) as string[];
  const explicit = await seedloop(`run worker-pool --set ${defaults.join(' --set ')}`);
  expect(explicit).toEqual(await seedloop('run worker-pool'));
});

test.each([
  ['out.CSV', '', '--csv'],
  ['out.json', '', '--json'],
  ['out.json', '--csv', '--csv'],
  ['out.txt', '', ''],
])('--output %s %s holds what "%s" prints', async (name, given, flag) => {
  const path = write(name, '');
  await seedloop(`${SHORT} --output ${path} ${given}`);
  expect(readFileSync(path, 'utf8')).toBe((await seedloop(`${SHORT} ${flag}`)).out);
});

test('a metric that nothing was observed for is absent and explained, in every format', async () => {
  const file = write(
    'timeouts.yaml',
    `{ version: 1, duration: 1min, producers: { p: { interval: 400, to: q } }, queues: { q: {} },
       stages: { s: { from: q, service: 300, timeout: 1 } } }`,
  );
  const command = `run ${file} --vary s.timeout=250,400 --replications 2`;
  const { page } = report(command, write('page.html', ''));
  const { out } = await seedloop(command, { columns: 1000 });
  expect(out).toMatch(/250ms +! +149 +0 +- +- +-\n/);
  const { results } = JSON.parse((await seedloop(`${command} --json`)).out);
  expect(results.map(({ metrics }) => metrics['latency.p99']?.mean)).toEqual([undefined, 300]);
  const rows = parse((await seedloop(`${command} --csv`)).out, { columns: true });
  const explanation = 'has no value, because nothing was observed';
  expect(rows).toMatchObject([
    { 'latency.p99': '', warnings: expect.stringContaining(explanation) },
    { 'latency.p99': '300', warnings: '' },
  ]);
  for (const text of [out, results[0].warnings[0], page]) {
    expect(text).toContain(explanation);
  }
});

test('a slip in --metrics is pointed out before the runs, and a right name is not', async () => {
  const line = 'run producer-consumer --set items=200 --replications 2 --metrics';
  expect((await seedloop(`${line} wiat.p99`)).err).toMatch(/^Warning: .*trial run.*"wait.p99"/);
  expect((await seedloop(`${line} wait.p99`)).err).toBe('');
});

test('the headroom of a long run says how long a burst must be to count', async () => {
  const { out } = await seedloop('run producer-consumer --set items=320 --set interval=10min');
  expect(out.replace(/\s+/g, ' ')).toMatch(
    /A burst much shorter than [\d.]+ (min|h) could fill it/,
  );
});
