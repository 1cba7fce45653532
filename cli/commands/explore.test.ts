import { readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { scratchFiles } from '../../scenarios/input/fixtures/scratch';
import { lastCommand, seedloop, shell } from '../fixtures/drive';

const DINING = 'dining-philosophers --set philosophers=3 --set meals=1';
const write = scratchFiles();

async function findDeadlock(): Promise<{ token: string; fingerprint: string }> {
  const { failure, fingerprint } = JSON.parse(
    (await seedloop(`explore ${DINING} --seed 1 --json`)).out,
  );
  return { token: failure.token, fingerprint };
}

test('a failure ends with the command that replays it, parameters included', async () => {
  const found = await seedloop(`explore ${DINING} --seed 1`);
  expect(found).toMatchObject({ code: 1, out: '' });
  expect(found.err).toMatch(/^Deadlock at t=10 on run \d+ \(seed \d+\)/);
  expect(lastCommand(found)).toMatch(new RegExp(`^seedloop replay ${DINING} sl\\S+$`));
  const replayed = await seedloop(lastCommand(found).slice('seedloop'.length));
  expect(replayed.code).toBe(1);
  // A slow search moves to threads, which run the compiled code, with its own line numbers.
  const withoutLines = (text: string): string => text.replace(/\.[jt]s:\d+/g, '');
  expect(withoutLines(replayed.err)).toContain(withoutLines(found.err.split('\n\n')[1]));
});

test('a token replays from a file, with its trace kept out of the JSON', async () => {
  const { token, fingerprint } = await findDeadlock();
  const { out, err } = await seedloop(`replay ${DINING} ${write('a.token', token)} --json --trace`);
  expect(JSON.parse(out)).toMatchObject({ fingerprint, failure: { kind: 'deadlock' } });
  expect(err).toMatch(/^t=10 +philosopher-\d +acquired fork-\d/m);
});

test('a regression runs first', async () => {
  const { token } = await findDeadlock();
  const { code, err } = await seedloop(`explore ${DINING} --runs 1 --regression ${token}`);
  expect([code, err.startsWith('Deadlock at t=10 on run 1 ')]).toEqual([1, true]);
});

test('a failure takes the place of an earlier summary in --output', async () => {
  const line = 'explore dining-philosophers --set philosophers=2 --seed 1 --output';
  const [text, json] = [write('found.txt', 'no failure'), write('found.json', '{}')];
  const { err } = await seedloop(`${line} ${text}`);
  expect(readFileSync(text, 'utf8')).toBe(err);
  await seedloop(`${line} ${json}`);
  expect(JSON.parse(readFileSync(json, 'utf8')).failure.kind).toBe('deadlock');
});

test("--output never replaces a regression's file", async () => {
  const { token } = await findDeadlock();
  const file = write('kept.token', token);
  const mended = `${DINING} --set firstFork=lowest --runs 1`;
  const { code, err } = await seedloop(`explore ${mended} --regression ${file} --output ${file}`);
  expect([code, err]).toEqual([2, expect.stringContaining('this command reads it')]);
  expect(readFileSync(file, 'utf8')).toBe(token);
});

test('a search that finds nothing says how far it went', async () => {
  const mended =
    'explore dining-philosophers --set philosophers=2 --set meals=1 --set firstFork=lowest';
  expect(await seedloop(`${mended} --seed 7 --runs 30`)).toEqual({
    code: 0,
    out: 'dining-philosophers: no failure in 30 runs (seed 7, strategy mix).\n',
    err: '',
  });
  expect((await seedloop(`${mended} --strategy exhaustive`)).out).toContain('every schedule');
  expect((await seedloop(`${mended} --strategy exhaustive --runs 2`)).out).toContain('not tried');
});

test('a scenario that asks for first-in-first-out order keeps it', async () => {
  const { out } = await seedloop('explore runtime-limited --set jobs=3 --runs 5 --json');
  expect(JSON.parse(out)).toMatchObject({ runs: 5, strategy: 'fifo' });
});

test.each([
  [`explore ${DINING} --runs 0`, '--runs must be a whole number, 1 or more'],
  [`explore ${DINING} --budget 0`, '--budget must be above 0'],
  [`explore ${DINING} --seed 1.5`, 'cannot be 1.5'],
  [`explore ${DINING} --lateness 0.5`, 'whole number of milliseconds'],
  [`explore ${DINING} --strategy unifrom`, 'Did you mean "uniform"?'],
  [`explore ${DINING} --regression nonsense`, 'neither a replay token nor a file'],
  [`replay ${DINING}`, "missing required argument 'token'"],
])('%j exits 2', async (command, cause) => {
  expect(await seedloop(command)).toEqual({
    code: 2,
    out: '',
    err: expect.stringContaining(cause),
  });
});

test('a damaged token exits 2', async () => {
  const { token } = await findDeadlock();
  const { code, err } = await seedloop(`replay ${DINING} ${token.slice(0, -3)}`);
  expect([code, err]).toEqual([2, expect.stringMatching(/^seedloop: .*damaged.*\n$/)]);
});

test("a race in a user's async file is found, replayed, and passes once it is mended", () => {
  const source = (check: string): string => `
    const { defineScenario } = require('seedloop');
    const saved = setTimeout;
    module.exports = defineScenario({
      async run(loop) {
        const order = [];
        const job = (id) => new Promise((done) => saved(done, 1 + loop.choose(5))).then(() => order.push(id));
        await Promise.all([job(1), job(2)]);
        loop.cover('three jobs', order.length === 3);
        if (${check}) throw new Error('overtaken');
      },
    });`;
  const folder = dirname(write('race.cjs', source('order[0] !== 1')));
  const found = shell('seedloop explore race.cjs --seed 1', folder);
  expect([found.code, found.err]).toEqual([
    1,
    expect.stringMatching(/overtaken\n +at .*race\.cjs:10/),
  ]);
  expect(shell(lastCommand(found), folder).code).toBe(1);
  write('race.cjs', source('order.length !== 2'));
  const mended = shell(`${lastCommand(found)} && seedloop explore race.cjs --runs 5`, folder);
  expect(mended.out).toMatch(
    /the replayed run passed[^]*no failure in 5 runs[^]*three jobs +never/,
  );
});

describe('--keep-going', () => {
  const search = 'explore dining-philosophers --seed 20 --runs 40 --keep-going';

  test('uses all the runs, and counts those that fail', async () => {
    const { code, out, err } = await seedloop(`${search} --json`);
    const { failure } = JSON.parse(out);
    expect([code, failure.others]).toEqual([1, []]);
    expect(failure.count).toBeGreaterThan(1);
    expect(err).toMatch(/^Deadlock at t=10 on run 1 /);
    expect(err.trimEnd().split('\n').slice(-3)).toEqual([
      `Replay: ${failure.command}`,
      '',
      `${failure.count} of 40 runs failed in this way.`,
    ]);
  });

  test('is refused in a sweep', async () => {
    const { code, err } = await seedloop(`${search} --workers 2`);
    expect([code, err]).toEqual([
      2,
      expect.stringContaining('--keep-going searches in one thread'),
    ]);
  });
});

test('a search counts its different runs alike in a sweep and in one thread', async () => {
  const search =
    'explore dining-philosophers --set philosophers=2 --set meals=1 --set firstFork=lowest --seed 7 --runs 200';
  const { distinct } = JSON.parse((await seedloop(`${search} --json`)).out);
  expect(JSON.parse((await seedloop(`${search} --json --keep-going`)).out).distinct).toBe(distinct);
  expect((await seedloop(search)).out).toContain(`Most were repeats: ${distinct} different runs.`);
});

test.each([
  [
    '--drift 1ms',
    'const first = await Promise.race([sleep(11), sleep(10)]); if (first === 11) throw new Error();',
    [0, 1],
  ],
  ['--keep-alive', 'await new Promise((done) => setTimeout(done, 5).unref());', [1, 0]],
])('%s changes what a search finds', async (flag, body, codes) => {
  const file = write(
    `${flag.slice(2, 6)}.cjs`,
    `const sleep = (ms) => new Promise((done) => setTimeout(done, ms, ms));
    module.exports = require('seedloop').defineScenario({ async run() { ${body} } });`,
  );
  const search = (flags: string) => shell(`seedloop explore ${file} --seed 0 --runs 50 ${flags}`);
  expect([search('').code, search(flag).code]).toEqual(codes);
});
