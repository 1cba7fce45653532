import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv';
import fc from 'fast-check';
import { encode } from 'iconv-lite';
import { parse } from 'yaml';
import { InputError } from '../input/values/errors';
import { scratchFiles } from '../input/fixtures/scratch';
import { runScenario } from '../running/run';
import { workloadJsonSchema } from './schema/json-schema';
import { loadWorkload } from '.';

const write = scratchFiles();
const load = (content: string | Uint8Array) => loadWorkload(write('w.yaml', content));
const run = async (content: string | Uint8Array) => runScenario(await load(content));
const textOf = (path: string) => readFileSync(join(__dirname, path), 'utf8');

const CLEAN = `version: 1
producers:
  web:
    rate: 50/s
    items: 1000
    to: café
queues:
  café:
    whenFull: drop
stages:
  serve:
    from: café
    service: { distribution: exponential, mean: 1.5s }
    consumers: 80
    failureRate: 0.025
`;
const JSON_TEXT = JSON.stringify(parse(CLEAN), null, '\t');
const reversed = (_: string, value: unknown) =>
  typeof value === 'object' ? Object.fromEntries(Object.entries(value!).reverse()) : value;

describe('a file as people save it runs like a clean one', () => {
  test.each<[string, string | Uint8Array]>([
    ['byte-order mark and CRLF', `\ufeff${CLEAN.replaceAll('\n', '\r\n')}`],
    ['old Mac line ends', CLEAN.replaceAll('\n', '\r')],
    ['UTF-16', encode(CLEAN, 'utf-16le', { addBOM: true })],
    ['Windows-1252', encode(CLEAN, 'cp1252')],
    [
      'a comment in another code page',
      Buffer.concat([encode('# Магазин\n', 'cp1251'), Buffer.from(CLEAN)]),
    ],
    ['a named code page', encode(`${CLEAN}encoding: macintosh`, 'macintosh')],
    ['separate accents', CLEAN.replace('café', 'café'.normalize('NFD'))],
    ['no-break spaces', CLEAN.replaceAll(' ', '\u00a0')],
    ['a code fence and markers', `\`\`\`yaml\n---\n${CLEAN}---\n\`\`\``],
    ['capitals in values', CLEAN.replace('drop', 'DROP').replace('exponential', 'Exponential')],
    [
      'other spellings',
      CLEAN.replace('1.5s', '"1,5 Sec"').replace('0.025', '2,5 %').replace('50/s', '3000 per min'),
    ],
    ['grouped and quoted numbers', CLEAN.replace('1000', '1,000').replace('80', '"80.0"')],
    ['JSON with tabs', JSON_TEXT],
    [
      'JSON with a comment and a last comma',
      `// The café\n${JSON_TEXT.replace('0.025', '0.025,')}`,
    ],
    ['keys in another order', JSON.stringify(parse(CLEAN), reversed)],
  ])('%s', async (_, content) => expect(await run(content)).toEqual(await run(CLEAN)));
});

describe('a mistake gets its file, line, key and cause', () => {
  test.each<[string, string, RegExp]>([
    [
      'consumers',
      'consumer',
      /w\.yaml, line 14: stages\.serve\.consumer: .* Did you mean "consumers"\?$/,
    ],
    ['from', 'form', /^[^\n]*line 12: stages\.serve\.form: [^\n]*"from"\?$/],
    [
      'to: café',
      'to: cafe',
      /line 6: producers\.web\.to: there is no queue "cafe"\. Did you mean "café"/,
    ],
    ['drop', 'dorp', /line 9: queues\.café\.whenFull: .* Did you mean "drop"/],
    [
      'exponential',
      'exponentail',
      /^[^\n]*line 13: .*distribution: .* Did you mean "exponential"\?$/,
    ],
    ['mean', 'maen', /line 13: stages\.serve\.service\.maen: .* "mean"/],
    ['mean: 1.5s', 'mean:1.5s', /line 13: .* space after the colon/],
    ['exponential, mean: 1.5s', 'uniform, min: 2, max: 1', /line 13: .*max: this is less than min/],
    ['1.5s', '2 weeks', /line 13: .*mean: "weeks" is not a unit/],
    ['1.5s', '"1,500ms"', /line 13: .* ambiguous/],
    ['1000', '1.000', /line 5: producers\.web\.items: "1.000" is ambiguous/],
    ['80', '0', /line 14: .* whole number from 1/],
    ['80', '', /line 14: .* has no value/],
    ['80', '[1]', /line 14: .* not a list/],
    ['0.025', '25', /line 15: .* not a probability/],
    ['50/s', 'fast', /line 4: .* not a rate/],
    [
      '50/s',
      '[{ from: 2, rate: 1 }, { from: 1, rate: 1 }]',
      /line 4: producers\.web\.rate\[1\]\.from/,
    ],
    ['rate: 50/s', 'count: 2', /line 3: .* exactly one of rate, interval and arrivals/],
    ['items: 1000', 'count: 2', /line 3: .* never stop/],
    ['consumers: 80', 'to: { done: 90% }', /line 14: .* add up to 90%/],
    ['consumers: 80', 'to: café', /line 8: .* circle for ever/],
    ['consumers: 80', 'from: café', /line 14: the key "from" is given twice/],
    ['queues:', 'queues:\n  spare:', /line 8: queues\.spare: no stage serves/],
    ['service', '#', /line 11: stages\.serve\.service: this key is missing/],
    ['web', 'a.b', /line 3: .* a name cannot/],
    ['web', '__proto__', /line 3: .* cannot be a key/],
    [
      'version: 1',
      'version: 2\nnew: key',
      /^[^\n]*line 1: version: this seedloop reads version 1, not "2"\.$/,
    ],
    ['version: 1\n', '', /line 1: version: this key is missing/],
    ['    items', '\titems', /line 5: Tabs/],
    ['stages:', '---\nstages:', /line 11: a second document/],
    [CLEAN, '# nothing', /the file is empty/],
    [CLEAN, 'time,service', /line 1: expected keys with values/],
  ])('%#: %j written as %j', async (right, wrong, message) => {
    await expect(load(CLEAN.replace(right, wrong))).rejects.toThrow(message);
  });

  test('names in an unnamed code page are not garbled', async () => {
    const bytes = encode(CLEAN.replaceAll('café', 'кафе'), 'cp1251');
    await expect(load(encode('name: "表示"', 'cp932'))).rejects.toThrow(
      'line 1: this text is not UTF-8',
    );
    await expect(load(bytes)).rejects.toThrow(/line 6: this text is not UTF-8.*encoding:/);
  });
});

describe('limits', () => {
  const doubling = Array.from(
    { length: 9 },
    (_, i) => `a${i + 1}: &a${i + 1} [${Array(9).fill(`*a${i}`)}]`,
  );
  test.each([
    ['size', '#'.repeat(2 ** 20 + 1), /limit of 1 MiB/],
    ['tokens', `[${'1,'.repeat(400_000)}]`, /limit of 100000 YAML tokens/],
    ['flow nesting', '['.repeat(500_000), /line 1: .* limit of 20 levels/],
    ['block nesting', '- '.repeat(100_000), /limit of 20 levels/],
    ['an alias inside itself', 'a: &a [*a]', /limit of 20 levels/],
    ['aliases that multiply', `a0: &a0 x\n${doubling.join('\n')}`, /limit of \d+ values/],
    [
      'many aliases',
      `a: &a x\nb: [${Array(2000).fill('*a')}]`,
      /limit of 1000 anchors and aliases/,
    ],
  ])('%s', (_, content, message) => expect(load(content)).rejects.toThrow(message));
});

describe('settings', () => {
  test('take what the file takes', async () => {
    const params = { 'web.rate': '600/min', 'serve.failureRate': '5%', 'serve.service.mean': '2s' };
    const edited = CLEAN.replace('50/s', '10').replace('0.025', '0.05').replace('1.5s', '2000');
    expect(await runScenario(await load(CLEAN), { params })).toEqual(await run(edited));
  });

  test('are checked as the file is', async () => {
    const running = runScenario(await load(CLEAN), { params: { 'serve.consumers': 0 } });
    await expect(running).rejects.toThrow(InputError);
    await expect(running).rejects.toThrow('serve.consumers: "0" is not a whole number from 1');
  });
});

describe('a chosen log', () => {
  const arrivals = () =>
    ({ file: write('log.csv', 'at\n0\n2'), timeColumn: 'at', timeUnit: 's' }) as const;

  test('replaces the producers', async () => {
    const scenario = await loadWorkload(write('w.yaml', CLEAN), { arrivals: arrivals() });
    const { metrics, time } = await runScenario(scenario, { params: { 'serve.service.mean': 0 } });
    expect([metrics.produced, time]).toEqual([2, 2000]);
  });

  test('cannot replace producers that feed different queues', async () => {
    const sample = join(__dirname, 'fixtures', 'version-1.yaml');
    await expect(loadWorkload(sample, { arrivals: arrivals() })).rejects.toThrow(
      'different queues',
    );
  });
});

describe('the JSON Schema', () => {
  const shipped = JSON.parse(textOf('../../workload.schema.json'));
  const fits = new Ajv({ allowUnionTypes: true }).compile(shipped);

  test('is up to date (if not, npm run schema)', () =>
    expect(shipped).toEqual(workloadJsonSchema()));

  test.each(['../../examples/shop.yaml', '../../examples/video.json', 'fixtures/version-1.yaml'])(
    'accepts %s, which runs',
    async (path) => {
      fits(parse(textOf(path), { merge: true }));
      expect(fits.errors).toBeNull();
      const { metrics } = await runScenario(join(__dirname, path));
      expect(metrics.completed).toBeGreaterThan(metrics.produced / 2);
    },
  );

  test.each([
    ['consumers', 'consumer'],
    ['drop', 'dorp'],
    ['1.5s', 'soon'],
    ['80', '0'],
    ['    from: café\n', ''],
  ])('refuses %j written as %j', (right, wrong) => {
    expect(fits(parse(CLEAN.replace(right, wrong)))).toBe(false);
  });
});

test('any file gives a scenario that runs, or an InputError', async () => {
  const words = textOf('fixtures/version-1.yaml').split(/(?<=[\s{[,])|(?=[\s}\],:])/);
  write('version-1.csv', textOf('fixtures/version-1.csv'));
  const odd = [
    '',
    '0',
    '-1',
    '1e999',
    '~',
    '[]',
    '{}',
    '*x',
    '&x',
    '!!x',
    '"',
    '?',
    'constructor',
    'done',
  ];
  const edits = fc.array(
    fc.tuple(fc.nat(words.length - 1), fc.constantFrom(...odd, ...odd, ...new Set(words))),
    {
      maxLength: 2,
    },
  );
  const damaged = edits.map((list) =>
    list.reduce((all, [at, word]) => all.with(at, word), words).join(''),
  );
  await fc.assert(
    fc.asyncProperty(
      fc.oneof(fc.uint8Array(), fc.json(), { weight: 6, arbitrary: damaged }),
      (content) =>
        load(content)
          .then((scenario) => runScenario(scenario, { maxSteps: 3000 }))
          .then(
            () => true,
            (error) => error instanceof InputError || ['limit', 'deadlock'].includes(error.kind),
          ),
    ),
    { numRuns: 200 },
  );
});
