import { mkdirSync, mkdtempSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { defineScenario } from '../../definition/scenario';
import { scratchFolder } from '../../input/fixtures/scratch';
import { loadScenario, type ScenarioRef } from '../../loading/load';
import { digestScenario } from './digest';
import { caveatsOf, describeDifference, identify } from './identity';

const root = scratchFolder();

/** Writes the files into a new folder, as another machine would have them. */
function checkOut(files: Record<string, string>): string {
  const folder = mkdtempSync(join(root, 'copy-'));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}

const withCrlf = (files: Record<string, string>): Record<string, string> =>
  Object.fromEntries(
    Object.entries(files).map(([name, text]) => [name, text.replaceAll('\n', '\r\n')]),
  );

const identityOf = (files: Record<string, string>) =>
  identify({ source: join(checkOut(files), 'model.ts') }, defineScenario({ *run() {} }));

describe('a module', () => {
  const files = {
    'model.ts': `import 'seedloop';\nimport 'node:fs';\nimport { a } from './lib/a.js';\n// from 'nowhere'`,
    'lib/a.ts': `import '../model';\nexport const a = require('./b') + require('pool');\n`,
    'lib/b/index.js': `module.exports = require('./rate.json');\n`,
    'lib/b/rate.json': '1\n',
    'node_modules/pool/package.json': '{ "version": "1.0.0" }',
    'node_modules/pool/index.js': '',
  };
  const digestOf = (all: Record<string, string>): Promise<string> =>
    identityOf(all).then(({ digest }) => digest);

  test('is the same in another folder, with other line ends and other files beside it', async () => {
    expect(await digestOf({ ...withCrlf(files), 'other.ts': '' })).toBe(await digestOf(files));
  });

  test.each([
    ['model.ts', `${files['model.ts']};`],
    ['lib/b/rate.json', '2\n'],
    ['node_modules/pool/package.json', '{ "version": "1.0.1" }'],
  ])('differs if %s does', async (name, text) => {
    expect(await digestOf({ ...files, [name]: text })).not.toBe(await digestOf(files));
  });

  test('keeps the digest that stored shards have for it', async () => {
    expect(await digestOf(files)).toBe('c99ebbfdd4f96559');
  });

  test.each([
    "await import(/* a comment */ './dep.mjs');",
    "import { a } from // a comment\n'./dep.mjs';",
    "const url = '//'; require /* ' */ (`./dep.mjs`);",
  ])('covers the file of %j', async (source) => {
    const withDependency = (text: string) => digestOf({ 'model.ts': source, 'dep.mjs': text });
    expect(await withDependency('1')).not.toBe(await withDependency('2'));
  });

  test.each([
    ['const a = b ** 0.3;', '** in model.ts'],
    ['Math.sin(a);', 'Math.sin in model.ts'],
    ["import './dep.mjs';", 'Math.pow in dep.mjs'],
    ["/** Doc. */ const a = 2 ** 20 + Math.sqrt(b) + '**'.length;", undefined],
  ])('with %j is refused on another Node for %s, or else warned of', async (source, cause) => {
    const ours = await identityOf({ 'model.ts': source, 'dep.mjs': 'Math.pow(a, b);' });
    const theirs = { ...ours, node: 99 };
    expect(describeDifference(ours, ours)).toBeUndefined();
    expect(describeDifference(theirs, ours)).toEqual(cause && expect.stringContaining(cause));
    expect(caveatsOf(theirs, ours, false)).toEqual([expect.stringContaining('on Node 99 and')]);
  });
});

describe('a workload', () => {
  const files = {
    'shop.yaml':
      'version: 1\nproducers:\n  web: { to: jobs, arrivals: log.csv }\nqueues:\n  jobs: {}\n' +
      'stages:\n  work: { from: jobs, service: 1ms }\n',
    'log.csv': 'time\n0\n5\n9\n',
  };
  async function digestOf(all: Record<string, string>, arrivals?: ScenarioRef['arrivals']) {
    const ref = { source: join(checkOut(all), 'shop.yaml'), arrivals };
    return (await digestScenario(ref, await loadScenario(ref))).digest;
  }

  test('is known by its text, its log and how that is read, and not by its folder', async () => {
    const digests = [
      await digestOf(files),
      await digestOf({ ...files, 'shop.yaml': files['shop.yaml'].replace('1ms', '2ms') }),
      await digestOf({ ...files, 'log.csv': 'time\n0\n6\n9\n' }),
      await digestOf(files, { timeUnit: 's' }),
    ];
    expect(new Set(digests).size).toBe(4);
    expect(await digestOf(withCrlf(files))).toBe(digests[0]);
  });
});

test('a difference is named, the engine first', async () => {
  const ref = { source: 'pipeline' };
  const ours = await identify(ref, await loadScenario(ref));
  expect(ours.engine).toMatch(/^runs 1, figures \d+$/);
  const differ = (changes: object): string | undefined =>
    describeDifference({ ...ours, ...changes }, ours);
  expect(differ({})).toBeUndefined();
  expect(differ({ engine: '9', digest: '' })).toBe(`seedloop "9", not "${ours.engine}"`);
  expect(differ({ scenario: 'bank' })).toBe('the scenario "bank", not "pipeline"');
  expect(differ({ digest: '' })).toMatch(/^a different version of "pipeline"/);
});
