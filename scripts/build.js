// Installs what is missing and compiles what has changed, so that every npm script works on a
// fresh clone. It prints to stderr only: the stdout of `npm start` belongs to the scenario.
const { spawnSync } = require('node:child_process');
const { createHash } = require('node:crypto');
const fs = require('node:fs');
const path = require('node:path');
const { pack } = require('./pack');

const root = path.join(__dirname, '..');
const at = (...parts) => path.join(root, ...parts);
const SOURCES = ['engine', 'primitives', 'scenarios', 'cli'];
const TOP_FILES = ['index.ts', 'core.ts', 'tsconfig.json', 'package.json', 'scripts/pack.js'];

function run(command, args, options) {
  const { status } = spawnSync(command, args, { cwd: root, stdio: ['ignore', 2, 2], ...options });
  if (status !== 0) process.exit(status ?? 1);
}

function install() {
  const { dependencies, devDependencies } = require('../package.json');
  const names = Object.keys({ ...dependencies, ...devDependencies });
  if (names.every((name) => fs.existsSync(at('node_modules', name, 'package.json')))) return;
  console.error('Installing dependencies...');
  // The flags undo what an outer `npm install --global` or `npm pack --dry-run` passes down.
  const flags = ['--include=dev', '--ignore-scripts', '--global=false', '--dry-run=false'];
  run('npm', ['ci', ...flags, '--prefix', '.'], { shell: process.platform === 'win32' });
}

function digestSources() {
  const files = SOURCES.flatMap((folder) =>
    fs.readdirSync(at(folder), { recursive: true }).map((file) => at(folder, file)),
  ).filter((file) => /(\.m?ts|\.css|tsconfig\.json)$/.test(file) && !file.endsWith('.test.ts'));
  const hash = createHash('sha256');
  for (const file of [...files.sort(), ...TOP_FILES.map((file) => at(file))]) {
    hash.update(path.relative(root, file)).update(fs.readFileSync(file));
  }
  return hash.digest('hex');
}

/**
 * tsc sets each export to `undefined` before it sets its value, and makes a getter of each that is
 * passed on. V8 then takes none for a constant, and checks or calls it at every use. Plain values
 * are safe as long as no file loads a door that passes its exports on.
 */
function keepExportsConstant() {
  const unset = /^(exports\.\w+ = )+void 0;\r?\n/gm;
  const passedOn = /^Object\.defineProperty\(exports, "(\w+)", \{.* return ([\w.]+); \} \}\);/gm;
  for (const file of fs.readdirSync(at('dist'), { recursive: true })) {
    if (!file.endsWith('.js')) continue;
    const code = fs.readFileSync(at('dist', file), 'utf8');
    fs.writeFileSync(
      at('dist', file),
      code.replace(unset, '').replace(passedOn, 'exports.$1 = $2;'),
    );
  }
}

function compile() {
  const stamp = at('dist', '.sources');
  const digest = digestSources();
  if (fs.existsSync(stamp) && fs.readFileSync(stamp, 'utf8') === digest) return;
  console.error('Compiling...');
  fs.rmSync(at('dist'), { recursive: true, force: true });
  run(process.execPath, [require.resolve('typescript/bin/tsc')]);
  keepExportsConstant();
  pack(at('dist'));
  const report = path.join('cli', 'report');
  run(process.execPath, [require.resolve('typescript/bin/tsc'), '-p', at(report, 'page')]);
  const styles = at('dist', report, 'html', 'assets', 'styles');
  fs.cpSync(at(report, 'page', 'styles'), styles, { recursive: true });
  fs.chmodSync(at('dist', 'cli', 'main.js'), 0o755);
  fs.writeFileSync(stamp, digest);
}

install();
compile();
