// The stored format of shards and checkpoints. The samples are never to be written again.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { InputError } from '../../scenarios/input/values/errors';
import { scratchFiles } from '../../scenarios/input/fixtures/scratch';
import { formatSweepFile, type Header } from '../../scenarios/sweep/stored/file';
import { Ledger } from '../../scenarios/sweep/work/ledger';
import { resume } from '../../scenarios/sweep/stored/merge';
import type { SearchPlan } from '../../scenarios/sweep/work/work';
import { seedloop, type Outcome } from '../fixtures/drive';

const write = scratchFiles();
const sample = (name: string): string =>
  readFileSync(join(__dirname, '../../scenarios/sweep/fixtures/version-1', name), 'utf8');
const [RUN_1, RUN_2, SEARCH_1, SEARCH_2, CHECKPOINT] = [
  ...['run-1.jsonl', 'run-2.jsonl', 'search-1.jsonl', 'search-2.jsonl', 'run.checkpoint'],
].map(sample);

function merge(files: (string | Uint8Array)[], ...flags: string[]): Promise<Outcome> {
  return seedloop([
    'merge',
    ...files.map((text, at) => write(`${'abc'[at]}.jsonl`, text)),
    ...flags,
  ]);
}

/** The lines of a file, without its checksum. */
const parse = (text: string): object[] =>
  text
    .split('\n')
    .slice(0, -2)
    .map((line) => JSON.parse(line));

/** A file of these lines, with a checksum that matches. */
function seal(lines: unknown[]): string {
  const text = lines.map((line) => `${JSON.stringify(line)}\n`).join('');
  return `${text}{"sha256":"${createHash('sha256').update(text).digest('hex')}"}\n`;
}

function edited(text: string, from: string, to: string): string {
  expect(text).toContain(from);
  return seal(parse(text.replace(from, to)));
}

async function resumed(text: string): Promise<Ledger> {
  const header = parse(CHECKPOINT)[0] as Header;
  const ledger = new Ledger(header.identity.scenario, header.work, header.shard, true);
  await resume(write('a.checkpoint', text), header, ledger);
  return ledger;
}

test('the stored shards of a run give the stored answer', async () => {
  const { code, out } = await merge([RUN_2, RUN_1], '--json');
  expect([code, JSON.parse(out)]).toEqual([0, JSON.parse(sample('run.json'))]);
});

test('the merged answer is held to goals', async () => {
  const codeOf = async (goal: string) => (await merge([RUN_1, RUN_2], '--goal', goal)).code;
  expect([await codeOf('time<1d'), await codeOf('time<1ms'), await codeOf('x<1')]).toEqual([
    0, 1, 2,
  ]);
  expect((await merge([SEARCH_1, SEARCH_2], '--goal', 'time<1d')).code).toBe(2);
});

test('the stored shards of a search give its failure', async () => {
  const { code, out, err } = await merge([SEARCH_1, SEARCH_2], '--json');
  expect([code, JSON.parse(out)]).toMatchObject([
    1,
    { seed: 37, failure: { kind: 'deadlock', runs: 5 } },
  ]);
  expect(err).toMatch(/\nReplay: seedloop replay dining-philosophers --set .* sl1\.\S+\n$/);
});

test('the stored checkpoint is read, and written again byte for byte', async () => {
  const ledger = await resumed(CHECKPOINT);
  expect([ledger.next, ledger.isComplete]).toEqual([2, false]);
  expect([...formatSweepFile(parse(CHECKPOINT)[0] as Header, ledger)].join('')).toBe(CHECKPOINT);
});

describe('with runs of today', () => {
  const RUN = 'run producer-consumer --set items=4 --vary consumers=1,2 --replications 2 --seed 1';
  const run = (...flags: string[]) => seedloop([...RUN.split(' '), ...flags]);

  function expectStoredAnswer({ code, out }: Outcome): void {
    const stored = JSON.parse(sample('run.json')).results;
    const figures = stored.map(({ fingerprint, metrics }: never) => ({ fingerprint, metrics }));
    const { results } = JSON.parse(out);
    expect([code, results]).toMatchObject([0, figures]);
    expect(results[0].warnings).toContainEqual(expect.stringContaining('an earlier seedloop'));
  }

  test('the stored checkpoint is resumed', async () => {
    expectStoredAnswer(await run('--json', '--resume', write('a.checkpoint', CHECKPOINT)));
  });

  test('a stored shard of a run is merged', async () => {
    expectStoredAnswer(await merge([RUN_1, (await run('--shard', '2/2')).out], '--json'));
  });

  test('a stored shard of a search is merged', async () => {
    const { runs, seed, params } = (parse(SEARCH_1)[0] as { work: { search: SearchPlan } }).work
      .search;
    const sets = Object.entries(params).map(([name, value]) => `--set ${name}=${value}`);
    const line = `explore dining-philosophers ${sets.join(' ')} --seed ${seed} --runs ${runs} --shard 2/2`;
    const { out } = await merge([SEARCH_1, (await seedloop(line.split(' '))).out], '--json');
    expect(JSON.parse(out)).toMatchObject({ seed: 37, failure: { kind: 'deadlock', runs: 5 } });
  });
});

test('a shard that Windows has saved again is the same shard', async () => {
  const crlf = `\ufeff${RUN_1.replaceAll('\n', '\r\n')}\r\n`;
  const expected = await merge([RUN_1, RUN_2]);
  expect(await merge([crlf, RUN_2.trim()])).toEqual(expected);
  expect(await merge([Buffer.from(crlf, 'utf16le'), RUN_2])).toEqual(expected);
});

test.each<[string, () => string[]]>([
  ['Shard 2/2 is missing.', () => [RUN_1]],
  ['Shard 1/2 is given twice', () => [RUN_1, RUN_2, RUN_1]],
  [
    'It has command "explore", not "run"',
    () => [
      RUN_1,
      seal([{ ...parse(SEARCH_2)[0], identity: (parse(RUN_1)[0] as Header).identity }]),
    ],
  ],
  ['It has seed 2, not 1.', () => [RUN_1, edited(RUN_2, '"seed":1', '"seed":2')]],
  [
    'It has replications 3, not 2.',
    () => [RUN_1, edited(RUN_2, '"replications":2', '"replications":3')],
  ],
  ['It has other parameters.', () => [RUN_1, edited(RUN_2, '"items":4', '"items":5')]],
  ['It has seedloop "9', () => [RUN_1, edited(RUN_2, '"engine":"0', '"engine":"9')]],
  ['a different version of', () => [RUN_1, edited(RUN_2, '"digest":"', '"digest":"0')]],
  ['is shard 2/3, but', () => [RUN_1, edited(RUN_2, '"count":2}', '"count":3}')]],
  ['has format version 2', () => [edited(RUN_1, '"version":1', '"version":2')]],
  ['shard 1/1 is not finished', () => [CHECKPOINT]],
  ['is not a shard or a checkpoint', () => [sample('run.json')]],
  ['is not a shard or a checkpoint', () => ['']],
  ['the checksum does not match', () => [RUN_1, RUN_2.replace('"produced":4', '"produced":5')]],
  ['the file is cut short', () => [RUN_1, RUN_2.slice(0, RUN_2.indexOf('{"sha256'))]],
  ['there is more after the end', () => [RUN_1 + RUN_2, RUN_2]],
  ['line 4: the line is damaged', () => [RUN_1, seal([...parse(RUN_2), parse(RUN_2)[1]])]],
])('merge refuses: %s', async (message, files) => {
  expect(await merge(files())).toEqual({ code: 2, out: '', err: expect.stringContaining(message) });
});

/** `text` with some of its characters replaced. */
const garbled = (text: string): fc.Arbitrary<string> =>
  fc
    .tuple(
      fc.nat(text.length),
      fc.oneof(fc.nat(3), fc.nat(text.length)),
      fc.string({ unit: 'binary', maxLength: 3 }),
    )
    .map(([at, length, put]) => text.slice(0, at) + put + text.slice(at + length));

function pathsIn(value: unknown, path: string[] = []): string[][] {
  const parts = typeof value === 'object' ? Object.entries(value ?? {}) : [];
  return [path, ...parts.flatMap(([key, part]) => pathsIn(part, [...path, key]))];
}

const oddValue = fc.oneof(
  fc.constantFrom(
    undefined,
    null,
    -1,
    0,
    1,
    0.5,
    1e308,
    2 ** 53 - 1,
    '',
    '__proto__',
    '\x1b[2J',
    [],
    {},
  ),
  fc.jsonValue({ maxDepth: 2 }),
);

/** The files with one value changed, in each that has it, and with checksums that match. */
function reshaped(...texts: string[]): fc.Arbitrary<string[]> {
  const paths = pathsIn(parse(texts.at(-1) as string)).slice(1);
  return fc.tuple(fc.constantFrom(...paths), oddValue).map(([path, value]) =>
    texts.map((text) => {
      const lines = parse(text);
      const parent = path.slice(0, -1).reduce((part, key) => Object(part)[key], lines as unknown);
      Object(parent)[path.at(-1) as string] = value;
      return seal(lines);
    }),
  );
}

test('a garbled shard is refused, or changes nothing', async () => {
  const expected = await merge([RUN_1, RUN_2], '--json');
  const property = fc.asyncProperty(garbled(RUN_2), async (text) => {
    const outcome = await merge([RUN_1, text], '--json');
    if (outcome.code === 2) expect(outcome.err).toMatch(/^seedloop: .+\n$/);
    else expect(outcome).toEqual(expected);
  });
  await fc.assert(property, { seed: 1, numRuns: 200 });
});

test('shards of the wrong shape give an answer or a clear error, and no control characters', async () => {
  const files = fc.oneof(reshaped(RUN_1, RUN_2), reshaped(SEARCH_1, SEARCH_2));
  const property = fc.asyncProperty(files, async (texts) => {
    const { code, out, err } = await merge(texts);
    if (code === 2) expect(err).toMatch(/^seedloop: .+\n$/);
    if (code === 1) expect(err).toMatch(/(Replay|Repeat): seedloop .*\n$/);
    expect(out + err).not.toContain('\x1b');
  });
  await fc.assert(property, { seed: 1, numRuns: 300 });
});

test('a damaged checkpoint gives some runs or a clear error', async () => {
  const texts = fc.oneof(
    garbled(CHECKPOINT),
    reshaped(CHECKPOINT).map(([text]) => text),
  );
  const property = fc.asyncProperty(texts, (text) =>
    resumed(text).then(
      ({ next }) => expect(next).toBeLessThanOrEqual(2),
      (error) => expect(error).toBeInstanceOf(InputError),
    ),
  );
  await fc.assert(property, { seed: 1, numRuns: 300 });
});
