// The project's own ESLint settings, run on a small tree that has one fault of each kind.
import { spawnSync } from 'node:child_process';
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative } from 'node:path';

const project = join(__dirname, '..', '..');
const root = realpathSync(mkdtempSync(join(tmpdir(), 'seedloop-layout-')));
afterAll(() => rmSync(root, { recursive: true }));

const DOOR = 'scenarios/input is entered only by scenarios/input/index';

const SOUND = {
  'engine/base/text.ts': '',
  'engine/base/heap.ts': '',
  'scenarios/input/index.ts': "export * from './values/number';",
  'scenarios/input/values/number.ts': "import '../../../engine/base/text'; import 'node:fs';",
  'scenarios/flow/index.ts': "import '../input';",
  'scenarios/flow/flow.test.ts': "import '../input/values/number';",
  'scenarios/sweep/tools.ts': '',
  'cli/program.ts': "import '../scenarios/sweep/tools';",
};

const FAULTS = [
  ['scenarios/flow/static.ts', "import '../input/values/number';", DOOR],
  ['scenarios/flow/lazy.ts', "void import('../input/values/number');", DOOR],
  ['scenarios/flow/required.ts', "require('../input/values/number');", DOOR],
  ['scenarios/flow/assigned.ts', "import a = require('../input/values/number');", DOOR],
  ['scenarios/flow/passed-on.ts', "export { a } from '../input/values/number';", DOOR],
  ['scenarios/flow/all.ts', "export * from '../input/values/number';", DOOR],
  ['scenarios/flow/type.ts', "import type { A } from '../input/values/number';", DOOR],
  ['scenarios/flow/inline-type.ts', "type A = import('../input/values/number').A;", DOOR],
  ['cli/main.ts', "import '../scenarios/input/values/number';", DOOR],
  ['cli/loose.ts', "import './report/text/table';", 'cli/report is entered only by'],
  ['scenarios/unlisted/a.ts', "import '../input/values/number';", 'it may import only'],
  ['cli/flags/engine.ts', "import '../../engine/base/heap';", 'only by engine/base/text'],
  ['index.ts', "import './scenarios/sweep/tools';", 'only by scenarios/sweep/index'],
  ['scenarios/figures/upwards.ts', "import '../flow';", 'it may import only scenarios/figures,'],
  ['engine/kernel/node.ts', "import 'node:fs';", 'it must run in a browser too'],
  [
    'scenarios/workload/a.ts',
    "import './keys/b';",
    'circle scenarios/workload -> scenarios/workload/keys -> scenarios/workload.',
  ],
  ['scenarios/workload/keys/b.ts', "import type { A } from '../a';", 'circle'],
  [
    'cli/report/text/table.ts',
    "import '../html/page';",
    'circle cli/report/text -> cli/report/html -> cli/report/data -> cli/report/text.',
  ],
  ['cli/report/html/page.ts', "require('../data/csv');", 'circle'],
  ['cli/report/data/csv.ts', "void import('../text/table');", 'circle'],
];

const said = new Map<string, string[]>();

beforeAll(() => {
  for (const [file, text] of [...Object.entries(SOUND), ...FAULTS]) {
    mkdirSync(dirname(join(root, file)), { recursive: true });
    writeFileSync(join(root, file), text);
  }
  for (const file of ['eslint.config.js', 'scripts/lint/layout.js']) {
    cpSync(join(project, file), join(root, file));
  }
  symlinkSync(join(project, 'node_modules'), join(root, 'node_modules'), 'junction');
  const eslint = join(project, 'node_modules/eslint/bin/eslint.js');
  const { stdout } = spawnSync(process.execPath, [eslint, '--format=json'], { cwd: root });
  type Result = { filePath: string; messages: { ruleId: string; message: string }[] };
  for (const { filePath, messages } of JSON.parse(String(stdout)) as Result[]) {
    const ours = messages.filter(({ ruleId }) => ruleId === 'seedloop/layout');
    said.set(
      relative(root, filePath).replaceAll('\\', '/'),
      ours.map(({ message }) => message),
    );
  }
});

test.each(FAULTS)('%s is refused: %s', (file, _, why) => {
  expect(said.get(file)).toEqual([expect.stringContaining(why)]);
});

test.each(Object.keys(SOUND))('%s is let through', (file) => {
  expect(said.get(file)).toEqual([]);
});
