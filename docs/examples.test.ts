// Runs the examples of the README and the manual against the built package, as a user would.
//
// A `ts` or `js` block is a whole program; a `text output` block after it is what it prints.
// In a `console` block each `$ npx seedloop` line is run, and the lines under it are its stdout, or
// the report of a run that is meant to fail. A `yaml` block with a version is a workload to run.
// In any expected output, `...` alone on a line stands for any lines.
import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import ts from 'typescript';

const root = join(__dirname, '..');
const pages = ['README.md', ...fs.readdirSync(__dirname).map((name) => `docs/${name}`)].filter(
  (name) => name.endsWith('.md'),
);
const read = (page: string) => fs.readFileSync(join(root, page), 'utf8');

const blocks = pages.flatMap((page) => {
  const text = read(page);
  const found = [...text.matchAll(/^```(.*)\n([^]*?)^```$/gm)];
  return found.map(({ 1: tag, 2: code, index }, i) => ({
    where: `${page}:${text.slice(0, index).split('\n').length}`,
    tag,
    code,
    output: found[i + 1]?.[1] === 'text output' ? found[i + 1][2] : undefined,
  }));
});
const programs = blocks.filter(({ tag }) => tag === 'ts' || tag === 'js');

/** A user's project, with the package and the libraries that the examples import. */
const project = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'examples-')));
const folderOf = (where: string) => join(project, where.replace(/\W/g, '-'));
const sourceOf = ({ where, tag }: (typeof programs)[0]) => join(folderOf(where), `example.m${tag}`);

beforeAll(() => {
  const libraries = {
    'fast-check': 'fast-check',
    expect: 'expect',
    '@types': '@types',
    'async-mutex': 'async-mutex-bad',
  };
  fs.mkdirSync(join(project, 'node_modules'));
  fs.symlinkSync(root, join(project, 'node_modules/seedloop'));
  for (const [name, installed] of Object.entries(libraries)) {
    fs.symlinkSync(join(root, 'node_modules', installed), join(project, 'node_modules', name));
  }
  fs.symlinkSync(join(root, 'examples'), join(project, 'examples'));
  const runner = `let last; Object.assign(globalThis, { expect, test: (_, body) => (last = Promise.resolve(last).then(body)) });`;
  fs.writeFileSync(join(project, 'runner.mjs'), `import { expect } from 'expect'; ${runner}`);
  for (const program of programs) {
    fs.mkdirSync(folderOf(program.where));
    fs.symlinkSync(join(root, 'examples'), join(folderOf(program.where), 'examples'));
    fs.writeFileSync(sourceOf(program), program.code);
  }
});

afterAll(() => fs.rmSync(project, { recursive: true }));

function expectOutput(actual: string, expected: string) {
  const literal = (text: string) => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  const pattern = expected
    .trimEnd()
    .split(/^ *\.\.\.$\n?/m)
    .map(literal)
    .join('[^]*');
  if (!new RegExp(`^${pattern}$`).test(actual.trimEnd())) expect(actual).toBe(expected);
}

test.each(programs)('the program at $where runs', (program) => {
  const cwd = folderOf(program.where);
  const compilerOptions = {
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.ES2022,
    inlineSourceMap: true,
  };
  const compiled =
    program.tag === 'js'
      ? program.code
      : ts.transpileModule(program.code, { compilerOptions, fileName: 'example.mts' }).outputText;
  fs.writeFileSync(join(cwd, 'example.mjs'), compiled);
  const usesJest = /\b(test|expect)\(/.test(program.code.replace(/\/\/.*/g, ''));
  const flags = [
    program.tag === 'ts' && '--enable-source-maps',
    usesJest && `--import=${project}/runner.mjs`,
  ];
  const env = { PATH: process.env.PATH, NODE_OPTIONS: flags.filter(Boolean).join(' ') };
  const { status, stdout, stderr } = spawnSync(process.execPath, ['example.mjs'], {
    cwd,
    env,
    encoding: 'utf8',
  });
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  if (program.output)
    expectOutput(stdout.replaceAll('file://', '').replaceAll(`${cwd}/`, ''), program.output);
});

test('the TypeScript programs pass a strict type check', () => {
  const options = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.NodeNext,
    types: ['node', 'jest'],
  };
  const program = ts.createProgram(
    programs.filter(({ tag }) => tag === 'ts').map(sourceOf),
    options,
  );
  const faults = ts.getPreEmitDiagnostics(program);
  expect(
    faults.map(
      ({ file, messageText }) =>
        `${file?.fileName}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`,
    ),
  ).toEqual([]);
});

test.each(blocks.filter(({ tag }) => tag === 'console'))(
  'the commands at $where run',
  ({ code }) => {
    for (const step of code.split(/^\$ /m).slice(1)) {
      const [line, ...output] = step.split('\n');
      expect(line).toMatch(/^npx seedloop /);
      const command = line.replace(
        'npx seedloop',
        `"${process.execPath}" "${root}/dist/cli/main.js"`,
      );
      const { status, stdout, stderr } = spawnSync(command, {
        cwd: project,
        shell: true,
        encoding: 'utf8',
      });
      // Exit 1 is right only for a scenario that is meant to fail, and that says how to see it again.
      if (status !== 1 || !/^(Deadlock|Error|Limit)/m.test(stderr))
        expect({ status, stderr }).toMatchObject({ status: 0 });
      if (!output.join('').trim()) continue;
      // The line numbers in a built-in scenario's report are the compiler's.
      const unnumbered = (text: string) => text.replace(/\.js:\d+/g, '.js');
      expectOutput(unnumbered(status === 0 ? stdout : stderr), unnumbered(output.join('\n')));
    }
  },
);

const seedloop = (...args: string[]) =>
  spawnSync(process.execPath, [join(root, 'dist/cli/main.js'), ...args], { encoding: 'utf8' });

test.each(blocks.filter(({ tag, code }) => tag === 'yaml' && code.startsWith('version:')))(
  'the workload at $where runs without a warning',
  ({ where, code }) => {
    const file = `${folderOf(where)}.yaml`;
    fs.writeFileSync(file, code);
    const { status, stderr } = seedloop('run', file, '--json');
    expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  },
);

test('the manual mentions every public name and every flag', () => {
  const reports = read('api/seedloop.api.md') + read('api/fast-check.api.md');
  const names = reports.match(
    /(?<=^export (?:abstract )?(?:class|function|const|interface|type|\{ \w+ as) )\w+/gm,
  )!;
  const commands = seedloop('--help').stdout.match(/(?<=^ {2})\w+(?= \[options)/gm)!;
  const flags = commands.flatMap((name) => seedloop(name, '--help').stdout.match(/--[\w-]+/g)!);
  const words = new Set(pages.flatMap((page) => read(page).match(/--[\w-]+|\w+/g)!));
  expect([...names, ...flags].filter((word) => !words.has(word))).toEqual([]);
});

test.each(pages)('every link in %s leads somewhere', (page) => {
  const anchors = (text: string) =>
    [...text.matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w\- ]/g, '')
        .replaceAll(' ', '-'),
    );
  const prose = read(page)
    .replace(/^```[^]*?^```$/gm, '')
    .replace(/`.*?`/g, '');
  const broken = [...prose.matchAll(/\]\((?!https?:)([^#)]*)#?([^)]*)\)/g)].filter(
    ([, file, anchor]) => {
      const path = file ? resolve(root, dirname(page), file) : join(root, page);
      return (
        !fs.existsSync(path) || (anchor && !anchors(fs.readFileSync(path, 'utf8')).includes(anchor))
      );
    },
  );
  expect(broken.map(([link]) => link)).toEqual([]);
});
