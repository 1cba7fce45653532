// The built command in a real shell, in a folder that has no node_modules.
import { mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { scratchFiles } from '../scenarios/input/fixtures/scratch';
import { lastCommand, shell } from './fixtures/drive';
import { commandLine } from './repeating/shell';

const write = scratchFiles();
const folder = dirname(write('package.json', '{}'));

const SCENARIO = `defineScenario({
  params: { label: 'fine' },
  *run(loop, { label }) {
    console.log('from the scenario');
    yield* new Queue(loop).put(1);
    if (label !== 'fine') throw new Error('bad ' + label);
    return { answer: 42 };
  },
});`;
const ESM = `import { defineScenario, Queue } from 'seedloop';\nexport default ${SCENARIO}`;
const CJS = `const { defineScenario, Queue } = require('seedloop');\nmodule.exports = ${SCENARIO}`;

test.each([
  ['model.ts', `${ESM}\nexport type Unused = number;`],
  ['model.js', ESM.replace('default', 'const model =')],
  ['model.mjs', `${ESM}\nawait null;`],
  ['model.cjs', `${CJS}\nsetInterval(() => {}, 1000);`],
])('%s runs, and what it logs stays out of the JSON', (name, source) => {
  write(name, source);
  const { code, out, err } = shell(`seedloop run ${name} --json`, folder);
  expect([code, err]).toEqual([0, 'from the scenario\n']);
  expect(JSON.parse(out)).toMatchObject({ scenario: 'model', metrics: { answer: 42 } });
});

test('a scenario gets the running copy, though another is installed beside it', () => {
  mkdirSync(join(folder, 'app/node_modules/seedloop'), { recursive: true });
  write('app/node_modules/seedloop/index.js', 'exports.defineScenario = exports.Queue = null;');
  write('app/a.cjs', CJS);
  write('app/b.mjs', ESM);
  expect(shell('seedloop run app/a.cjs && seedloop run app/b.mjs', folder).code).toBe(0);
});

test.each([
  ['syntax.ts', '\n\nconst x: = 1;', 'syntax.ts, line 3: ParseError: Unexpected token'],
  ['empty.js', '', 'empty.js exports no scenario. Write `export default defineScenario({ ... })`.'],
])('%s exits 2 with one line', (name, source, message) => {
  write(name, source);
  expect(shell(`seedloop run ${name}`, folder)).toEqual({
    code: 2,
    out: '',
    err: `seedloop: ${message}\n`,
  });
});

test("a failure shows the user's line, and a shell repeats it from the last one", () => {
  write("it's mine.cjs", CJS);
  const failed = shell(`seedloop run "it's mine.cjs" --seed 'a b' --set 'label=$x; *'`, folder);
  expect(failed.code).toBe(1);
  expect(failed.err).toMatch(/Error: bad \$x; \*\n +at .*mine\.cjs:7:\d+\)\n\nRepeat: /);
  expect(shell(lastCommand(failed), folder)).toEqual(failed);
});

test('a shell reads any quoted argument back as it was', () => {
  const words = [
    '',
    '~',
    '=a',
    "'",
    '"',
    '\\',
    '`a` $(b) !c',
    '{a,b}',
    '#',
    'é\n\x1b\u202ea1',
    "\t'",
  ];
  const line = commandLine('printf', ['%s|', ...words]);
  expect(line).not.toMatch(/\p{Cc}/u);
  expect(shell(line).out).toBe(`${words.join('|')}|`);
});

test('a closed pipe ends a long trace at once, and quietly', () => {
  const { code, out, err } = shell(
    'seedloop run producer-consumer --set items=1e9 --trace | head -2',
  );
  expect([code, out.split('\n').length, err]).toEqual([0, 3, '']);
});

// util-linux's `script` gives a command a terminal.
const withTerminal = shell('script --version').code === 0 ? test : test.skip;

withTerminal('tracing an async scenario on a terminal is not an escape', () => {
  write('nap.cjs', "module.exports = require('seedloop').defineScenario({ async run() {} });");
  const { code, out } = shell(
    `script -qec '"$NODE" "$MAIN" run nap.cjs --trace' /dev/null`,
    folder,
  );
  expect([code, out]).toEqual([0, expect.stringMatching(/main +started[^]*Fingerprint/)]);
});

test('NO_COLOR outranks FORCE_COLOR', () => {
  expect(shell('FORCE_COLOR=1 seedloop list').out).toContain('\x1b[');
  expect(shell('NO_COLOR=1 FORCE_COLOR=1 seedloop list').out).not.toContain('\x1b[');
});

test('help loads no engine, and no library but commander', () => {
  const spy = write(
    'spy.js',
    "process.on('exit', () => console.error(Object.keys(require.cache)));",
  );
  const { code, out, err } = shell(`NODE_OPTIONS='--require ${spy}' seedloop --help`);
  expect([code, out.startsWith('Usage: seedloop')]).toEqual([0, true]);
  expect(new Set(err.match(/(?<=node_modules\/)[^/]+/g))).toEqual(new Set(['commander']));
  // text.js only escapes and aligns text, and imports nothing.
  expect(err.match(/(?<=dist\/)(engine|primitives)[^']*/g)).toEqual(['engine/base/text.js']);
});

test('--version prints the version', () => {
  expect(shell('seedloop --version').out).toMatch(/^\d+\.\d+\.\d+\n$/);
});

test.each([
  'run examples/shop.yaml --set duration=1s',
  'run producer-consumer --arrivals examples/requests.csv',
])('outside a clone, "%s" says where that example is', (line) => {
  const { code, err } = shell(`seedloop ${line}`, folder);
  const [, path] = /The package's own is "(.*)"/.exec(err) ?? [];
  const again = shell(`seedloop ${line.replace(/examples\S+/, `'${path}'`)}`, folder);
  expect([code, again.code]).toEqual([2, 0]);
});
