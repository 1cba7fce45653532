// Sweeps through the built command: every way of running must print the same.
import { existsSync, readdirSync, rmSync, statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { dirname, join } from 'node:path';
import { scratchFiles } from '../../scenarios/input/fixtures/scratch';
import { start, stopAll } from '../fixtures/background';
import { seedloop, shell, type Outcome } from '../fixtures/drive';
import { hidePasswords } from '../flags/sweep-flags';

const write = scratchFiles();
const cwd = dirname(write('log.csv', 'time\n0\n1\n1\n4\n9\n11\n'));
const command = (line: string, env?: object): Promise<Outcome> => start(line, { cwd, env }).ended;
afterEach(stopAll);

/** Runs `line` as two shards, and merges them in the wrong order. */
async function inShards(line: string, flags = ''): Promise<Outcome> {
  const { out } = await command(`${line} --shard 1/2`);
  write('1.jsonl', out);
  await command(`${line} --shard 2/2 --output 2.jsonl`);
  return command(`merge 2.jsonl 1.jsonl ${flags}`);
}

test.each([
  [
    'a comparison',
    0,
    'run producer-consumer --arrivals log.csv --vary consumers=1..3 --replications 7',
  ],
  ['a search', 0, 'explore FAULTY --seed 33 --runs 301 --json'],
  ['a failing run', 1, 'run FAULTY --replications 40 --set fault=throw --set at=13'],
  ['a failing search', 1, 'explore FAULTY --seed 3 --runs 200 --set fault=throw --set at=157'],
])('%s prints the same in threads and in shards', async (_, code, line) => {
  const expected = await command(line);
  expect(expected.code).toBe(code);
  if (code === 1) expect(expected.err).toContain(`(seed ${line.split('=').at(-1)})`);
  expect(await command(`${line} --workers 3`)).toEqual(expected);
  expect(await inShards(line, line.endsWith('--json') ? '--json' : '')).toEqual(expected);
});

test('a shard too large to keep in memory comes through whole', async () => {
  const line = 'run producer-consumer --set items=3 --vary consumers=1..45 --replications 2';
  expect(await inShards(line, '--json')).toEqual(await command(`${line} --json`));
  expect(statSync(join(cwd, '1.jsonl')).size).toBeGreaterThan(2 ** 20);
});

test('merge draws a timeline only from a scenario that is named, and is the same', async () => {
  const line = 'run producer-consumer --set items=20 --replications 2';
  const unnamed = await inShards(line, '--report page.html');
  expect(unnamed).toMatchObject({ code: 2, err: expect.stringContaining('add --scenario') });
  const merge = 'merge 1.jsonl 2.jsonl --report page.html --scenario';
  expect((await command(`${merge} pipeline`)).err).toContain('do not match --scenario');
  expect((await command(`${merge} producer-consumer`)).code).toBe(0);
  expect(existsSync(join(cwd, 'page.html'))).toBe(true);
});

test('short work loads no pool, and long work moves to one', () => {
  write('spy.cjs', `process.on('worker', () => console.error('a thread'));`);
  // However busy the machine, work is short by a clock that stands still.
  write('still.cjs', 'performance.now = () => 0;');
  const spied = (line: string, flags = ''): Outcome =>
    shell(`NODE_OPTIONS='-r ./spy.cjs ${flags}' seedloop ${line}`, cwd);
  const short = spied('run producer-consumer --set items=5 --replications 3', '-r ./still.cjs');
  expect([short.code, short.err]).toEqual([0, '']);
  const long = spied('explore producer-consumer --set items=5 --budget 2s');
  expect(long).toMatchObject({ code: 0, err: expect.stringContaining('a thread') });
});

test('a log that comes through a pipe gives in threads what its file gives', async () => {
  const line = 'run producer-consumer --replications 3 --json --arrivals';
  const { out, err } = await command(`${line} log.csv`);
  const piped = `seedloop ${line} - --workers 2`;
  expect(shell(`gzip < log.csv | ${piped}`, cwd)).toEqual({ code: 0, out, err });
  expect(shell(`seedloop ${line} <(cat log.csv) --workers 2`, cwd).out).toBe(out);
});

test('what a scenario prints in a thread arrives, and stays out of the JSON', async () => {
  const { out, err } = await command('run FAULTY --replications 5 --set chatty=true --json');
  expect(JSON.parse(out).replications).toBe(5);
  expect(err.match(/^seed \d/gm)?.sort()).toEqual([0, 1, 2, 3, 4].map((seed) => `seed ${seed}`));
});

test.each([
  ['explore', 'spin', '--run-timeout 2s --report spin.html', 'did not end within 2 s'],
  ['run', 'arrays', '--run-memory 150', 'more than 150 MB'],
  ['run', 'buffers', '--run-memory 150', 'more than 150 MB'],
  ['run', 'exit', '', 'ended its thread'],
])('%s stops a run that does %s, and names its seed', async (name, fault, flags, reason) => {
  const runs = name === 'run' ? '--replications 60' : '--runs 60';
  const line = `${name} FAULTY --seed 10 ${runs} --set fault=${fault} --set at=27 --workers 2`;
  const { code, out } = await command(`${line} ${flags} --json`);
  const { seed, failure } = JSON.parse(out);
  expect([code, seed, failure.kind]).toEqual([1, 27, 'limit']);
  expect(failure.message).toContain(reason);
  expect(failure.command).toMatch(/--workers 1 .*--seed 27$/);
});

test('a slow run is not blamed for the memory that another takes meanwhile', async () => {
  const faults = '--set slowSeed=0 --set busy=1500 --set fault=buffers --set at=1';
  const { err } = await command(
    `run FAULTY --replications 2 ${faults} --workers 2 --run-memory 150`,
  );
  expect(err).toMatch(/^Stopped \(seed 1\)/);
});

test('a long sweep of a module takes a second core by itself', async () => {
  const sweep = start('run FAULTY --replications 5000 --set busy=20 --set chatty=true', { cwd });
  const lastThread = `in thread ${Math.min(2, availableParallelism())}`;
  await expect(sweep.says(lastThread)).resolves.toBeUndefined();
});

test.each([
  ['run FAULTY --replications 90', 'replications'],
  ['explore FAULTY --runs 90 --seed 0', 'runs'],
])('after Ctrl-C, %s shows its part and goes on to the same answer', async (line, count) => {
  const held = `${line} --set fault=hold --set at=70 --set until=70 --json`;
  const HOLD = write('hold', '');
  const first = start(`${held} --workers 1`, { cwd, env: { HOLD } });
  await first.says('holding');
  const { code, out, err } = await first.stop('SIGINT');
  const done = JSON.parse(out)[count];
  expect([code, done >= 2 && done <= 70]).toEqual([130, true]);
  expect(err).toContain(`Stopped after ${done} of 90 runs (seeds 0 to ${done - 1})`);

  rmSync(HOLD);
  const resumed = shell((/^Resume: (.*)$/m.exec(err) as string[])[1], cwd);
  expect([resumed.code, resumed.out]).toEqual([0, (await command(held)).out]);
  const [checkpoint] = readdirSync(cwd).filter((name) => name.endsWith('.checkpoint'));
  const other = await command(`${held} --set tasks=3 --resume ${checkpoint}`);
  expect(other.err).toContain('does not match this command. It has other parameters.');
  rmSync(join(cwd, checkpoint));
});

test.each([
  ['run pipeline --workers 0', '--workers must be a whole number from 1 to 1024'],
  ['run pipeline --shard 3/2', '--shard must be i/n'],
  ['run pipeline --shard 0/2', '--shard must be i/n'],
  ['run pipeline --run-timeout 0', 'must be above 0'],
  ['run pipeline --max-wait 1s', 'only with --redis'],
  ['run pipeline --trace --workers 2', 'cannot be used with'],
  ['run pipeline --redis redis://', '--redis needs a URL'],
  ['explore pipeline --shard 1/2', 'Add --seed.'],
  ['explore pipeline --seed 1 --shard 1/2 --budget 1s', 'cannot be used with'],
  ['explore pipeline --strategy exhaustive --workers 2', 'exhaustive search'],
  ['worker pipeline', "required option '--redis <url>'"],
  ['merge', 'missing required argument'],
])('%s exits 2', async (line, message) => {
  expect(await seedloop(line)).toEqual({ code: 2, out: '', err: expect.stringContaining(message) });
});

test('without BullMQ, --redis says what to install', async () => {
  const hide = write(
    'hide.cjs',
    `const Module = require('node:module'), resolve = Module._resolveFilename;
     Module._resolveFilename = (name, ...rest) => resolve(name === 'bullmq' ? './absent' : name, ...rest);`,
  );
  const env = { NODE_OPTIONS: `-r ${hide}` };
  const { code, err } = await command('worker pipeline --redis redis://queue.invalid', env);
  expect([code, err]).toEqual([2, expect.stringContaining('npm install bullmq ioredis')]);
});

test('a password is hidden wherever the URL was put', async () => {
  const url = 'redis://me:hunter2@queue.invalid';
  for (const line of [
    `run ${url}`,
    `run pipeline --reddis=${url}`,
    `run pipeline --workers ${url}`,
  ]) {
    expect((await seedloop(line)).err).toContain('redis://me:***@');
  }
  const long = `redis://:${'x'.repeat(80)}@queue.invalid`;
  expect(hidePasswords(`not "${long.slice(0, 60)}...".`, [long])).toBe('not "redis://:***...".');
});
