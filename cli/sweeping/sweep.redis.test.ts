// Sweeps on a real Redis, with workers in processes of their own.
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { dirname, join } from 'node:path';
import { Redis } from 'ioredis';
import { scratchFiles } from '../../scenarios/input/fixtures/scratch';
import { seedOf } from '../../scenarios/sweep/work/work';
import { Background, FAULTY, start, stopAll, until } from '../fixtures/background';
import type { Outcome } from '../fixtures/drive';

const PASSWORD = 'hunter2';
const write = scratchFiles();
const cwd = dirname(write('package.json', '{}'));
const HOLD = join(cwd, 'hold');
const SHARED = process.env.SEEDLOOP_TEST_REDIS as string;

jest.setTimeout(240_000);
beforeAll(() => {
  if (!SHARED) throw new Error('Set SEEDLOOP_TEST_REDIS to the URL of a Redis, as .ci/run does.');
});
afterEach(async () => {
  await stopAll();
  rmSync(HOLD, { force: true });
  // What a test that has failed leaves behind must not fail the next.
  for (const key of await keysIn(SHARED)) await ask(SHARED, (client) => client.del(key));
});

const begin = (line: string): Background => start(line, { cwd, env: { HOLD } });
const command = (line: string): Promise<Outcome> => begin(line).ended;

async function startWorkers(url: string, ...scenarios: string[]): Promise<Background[]> {
  const workers = scenarios.map((each) => begin(`worker ${each} --redis ${url} --workers 1`));
  for (const worker of workers) await worker.says('Waiting for work');
  return workers;
}

async function ask<T>(url: string, question: (client: Redis) => Promise<T>): Promise<T> {
  const client = new Redis(url);
  return question(client).finally(() => client.disconnect());
}

const keysIn = (url: string): Promise<string[]> => ask(url, (client) => client.keys('seedloop*'));

/** A Redis of this test's own, which it may stop. It is not started yet. */
async function ownRedis(...flags: string[]): Promise<{ url: string; boot(): Promise<Background> }> {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), 'close');
  const args = [
    '--port',
    `${port}`,
    '--bind',
    '127.0.0.1',
    '--requirepass',
    PASSWORD,
    '--save',
    '',
  ];
  const folder = mkdtempSync(join(cwd, 'redis-'));
  return {
    url: `redis://:${PASSWORD}@127.0.0.1:${port}`,
    async boot() {
      const server = new Background('redis-server', [...args, ...flags], { cwd: folder });
      await server.says('Ready to accept connections');
      return server;
    },
  };
}

/** Its run of seed 150 waits for as long as the file HOLD is there. */
const HELD = 'run FAULTY --replications 300 --set fault=hold --set at=150 --set until=150 --json';

/** Starts HELD, and waits until a worker is in the middle of the batch with that run. */
async function beginHeld(url: string, workers: Background[]) {
  const expected = (await command(HELD)).out;
  write('hold', '');
  const sweep = begin(`${HELD} --redis ${url}`);
  const find = (): Background | undefined => workers.find(({ err }) => err.includes('holding'));
  await until(find);
  return { expected, sweep, holder: find() as Background };
}

/** The key of the job that is being held. Other jobs come and go meanwhile. */
async function heldJobIn(client: Redis): Promise<string> {
  for (const key of await client.keys('seedloop:*:runs-*[0-9]')) {
    const data = await client.hget(key, 'data');
    if (data === null) continue;
    const { work, from, to } = JSON.parse(data);
    if (Number(seedOf(work, from)) <= 150 && 150 <= Number(seedOf(work, to - 1))) return key;
  }
  throw new Error('No job has the seed that is being held');
}

test('two workers give what one thread gives, and nothing is left behind', async () => {
  const workers = await startWorkers(SHARED, 'FAULTY', 'FAULTY');
  for (const line of [
    'run FAULTY --vary tasks=1..3 --replications 100 --csv',
    'explore FAULTY --seed 7 --runs 1500 --json',
    'explore FAULTY --seed 7 --set fault=throw --set at=444 --json',
    'explore FAULTY --seed 7 --set fault=spin --set at=99 --run-timeout 3s --json',
  ]) {
    const { code, out } = await command(`${line} --workers 1`);
    expect(out).not.toBe('');
    expect(await command(`${line} --redis ${SHARED}`)).toMatchObject({ code, out });
    expect(await keysIn(SHARED)).toEqual([]);
  }
  await command(`run FAULTY --replications 60 --set busy=100 --set chatty=true --redis ${SHARED}`);
  const seeds = workers.map(({ out }) => out.match(/^seed \d+/gm) ?? []);
  expect(seeds.map(({ length }) => length > 0)).toEqual([true, true]);
  expect([seeds.flat().length, new Set(seeds.flat()).size]).toEqual([60, 60]);
});

test('a run that outlasts the lock keeps its job, which holds no path and no code', async () => {
  const workers = await startWorkers(SHARED, 'FAULTY', 'FAULTY');
  const { expected, sweep } = await beginHeld(SHARED, workers);
  await ask(SHARED, async (client) => {
    const key = await heldJobIn(client);
    const [job, lock] = [await client.hgetall(key), await client.get(`${key}:lock`)];
    expect(lock).not.toBeNull();
    expect(Object.keys(JSON.parse(job.data))).toEqual([
      'version',
      'identity',
      'work',
      'from',
      'to',
      'limits',
    ]);
    expect(job.data).not.toMatch(/faulty\.cjs|require|\//);
    // Long enough for a lock that was not renewed to lapse, and for its job to be given away.
    await until(() => Date.now() - Number(job.processedOn) > 18_000);
    expect(await client.get(`${key}:lock`)).toBe(lock);
  });
  rmSync(HOLD);
  expect((await sweep.ended).out).toBe(expected);
  expect(workers.flatMap(({ err }) => err.match(/holding/g) ?? [])).toHaveLength(1);
});

test.each(['SIGKILL', 'SIGTERM'] as const)(
  'a worker that gets %s in mid-batch costs no seed',
  async (signal) => {
    const workers = await startWorkers(SHARED, 'FAULTY', 'FAULTY');
    const { expected, sweep, holder } = await beginHeld(SHARED, workers);
    expect((await holder.stop(signal)).code).toBe(signal === 'SIGTERM' ? 0 : null);
    rmSync(HOLD);
    expect(await sweep.ended).toMatchObject({ code: 0, out: expected });
    expect(await keysIn(SHARED)).toEqual([]);
  },
);

test.each([
  ['loses all its data', []],
  ['keeps its data', ['--appendonly', 'yes']],
])('a Redis that restarts and %s costs no seed', async (_, flags) => {
  const { url, boot } = await ownRedis(...flags);
  const server = await boot();
  const workers = await startWorkers(url, 'FAULTY', 'FAULTY');
  const { expected, sweep } = await beginHeld(url, workers);
  await server.stop('SIGKILL');
  await sweep.says('is lost. Trying again.');
  rmSync(HOLD);
  await boot();
  expect(await sweep.ended).toMatchObject({ code: 0, out: expected });
  await until(async () => (await keysIn(url)).length === 0);
  for (const { out, err } of [sweep, ...workers]) expect(out + err).not.toContain(PASSWORD);
});

test.each([
  ['its wait list', 'seedloop:*:wait'],
  ['the data of its jobs', 'seedloop:*:runs-*'],
])('a sweep whose Redis loses %s costs no seed', async (_, pattern) => {
  const line = 'run FAULTY --replications 20 --json';
  const sweep = begin(`${line} --redis ${SHARED} --max-wait 3min`);
  await ask(SHARED, async (client) => {
    await until(async () => (await client.keys('seedloop:*:wait')).length > 0);
    expect(await client.del(await client.keys(pattern))).toBe(1);
  });
  await startWorkers(SHARED, 'FAULTY');
  expect(await sweep.ended).toMatchObject({ code: 0, out: (await command(line)).out });
  expect(await keysIn(SHARED)).toEqual([]);
});

test('a job that is evicted while a worker has it costs no seed', async () => {
  const { expected, sweep } = await beginHeld(SHARED, await startWorkers(SHARED, 'FAULTY'));
  await ask(SHARED, async (client) => {
    const jobs = (await client.keys('seedloop:*:runs-*')).filter((key) => !key.endsWith(':lock'));
    expect(await client.del(jobs)).toBeGreaterThan(0);
  });
  rmSync(HOLD);
  expect(await sweep.ended).toMatchObject({ code: 0, out: expected });
});

test('with no Redis, a wrong password or no worker, the command says so', async () => {
  const { url, boot } = await ownRedis();
  const line = 'run FAULTY --replications 5 --redis';
  const refusal = (text: string): Outcome => ({
    code: 2,
    out: '',
    err: expect.stringContaining(text),
  });
  expect(await command(`${line} ${url}`)).toEqual(refusal('ECONNREFUSED'));
  expect(await command(`worker FAULTY --redis ${url}`)).toEqual(
    refusal('Cannot use Redis at 127.0.0.1'),
  );
  await boot();
  const wrong = await command(`${line} ${url.replace(PASSWORD, 'swordfish')}`);
  expect([wrong, wrong.err.includes('swordfish')]).toEqual([refusal('WRONGPASS'), false]);
  expect(await command(`${line} ${url} --max-wait 1s`)).toEqual(refusal('No worker'));
  expect(await keysIn(url)).toEqual([]);

  const patient = begin(`${line} ${url}`);
  await patient.says('No worker');
  await startWorkers(url, 'FAULTY');
  expect((await patient.ended).code).toBe(0);
});

test('a worker with other code or another log refuses, and the right one does the work', async () => {
  write(
    'edited.cjs',
    readFileSync(FAULTY, 'utf8').replace('params: {', "name: 'faulty', params: {"),
  );
  write('monday.csv', 'time\n0\n5\n9\n');
  write('tuesday.csv', 'time\n0\n6\n9\n');
  const logged = (day: string): string => `producer-consumer --arrivals ${day}.csv`;
  for (const [right, wrong] of [
    ['FAULTY', 'edited.cjs'],
    [logged('monday'), logged('tuesday')],
  ]) {
    const [refuser] = await startWorkers(SHARED, wrong);
    const line = `run ${right} --replications 20 --json`;
    const sweep = begin(`${line} --redis ${SHARED} --max-wait 3min`);
    await sweep.says('A worker refuses this sweep. It has a different version of');
    await startWorkers(SHARED, right);
    expect(await sweep.ended).toMatchObject({ code: 0, out: (await command(line)).out });
    expect(refuser.err).toMatch(/^Waiting for work.*\nRefused sweep .*\n$/);
    await stopAll();
  }
});

test('a worker whose file was edited after it started hands its job back and stops', async () => {
  const source = readFileSync(FAULTY, 'utf8');
  const [stale] = await startWorkers(SHARED, write('faulty.cjs', source));
  write('faulty.cjs', `${source}// Edited.\n`);
  const sweep = begin(`run FAULTY --replications 20 --redis ${SHARED}`);
  expect(await stale.ended).toMatchObject({
    code: 2,
    err: expect.stringContaining('have changed'),
  });
  await startWorkers(SHARED, 'FAULTY');
  expect((await sweep.ended).code).toBe(0);
});

test('Ctrl-C clears Redis, and the sweep can go on without it', async () => {
  const { url, boot } = await ownRedis();
  await boot();
  const { expected, sweep } = await beginHeld(url, await startWorkers(url, 'FAULTY'));
  const { code, err } = await sweep.stop('SIGINT');
  expect([code, await keysIn(url), err.includes(PASSWORD)]).toEqual([130, [], false]);
  rmSync(HOLD);
  const [, checkpoint] = /^Resume: .*redis:\/\/:\*\*\*@.* --resume (\S+)$/m.exec(err) as string[];
  expect((await command(`${HELD} --resume ${checkpoint}`)).out).toBe(expected);
});

test('workers clear away the sweep of a command that was killed', async () => {
  const { sweep } = await beginHeld(SHARED, await startWorkers(SHARED, 'FAULTY'));
  await sweep.stop('SIGKILL');
  expect(await keysIn(SHARED)).not.toEqual([]);
  await until(async () => (await keysIn(SHARED)).length === 0);
});
