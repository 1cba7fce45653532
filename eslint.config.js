const js = require('@eslint/js');
const globals = require('globals');
const tseslint = require('typescript-eslint');
const layout = require('./scripts/lint/layout');

/** The engine's floors, from the bottom up. */
const ENGINE = ['base', 'random', 'kernel', 'loop', 'node', 'explore'].map(
  (name) => `engine/${name}`,
);
const below = (folder) => ENGINE.slice(0, ENGINE.indexOf(folder));

/** The ways into the engine and the primitives from `scenarios/` and `cli/`. */
const DOORS = [
  'engine/base/text',
  'engine/random/index',
  'engine/loop/index',
  'engine/loop/tools',
  'engine/node/patches/register',
  'engine/explore/index',
  'engine/explore/tools',
  'engine/explore/searching',
  'primitives/index',
  'primitives/statistics/interval',
];

/** The parts of `scenarios/` and `cli/` from the bottom up, each with its doors besides `index.ts`. */
const PARTS = {
  'scenarios/input': [],
  'scenarios/figures': [],
  'scenarios/flow': [],
  'scenarios/runaway': [],
  'scenarios/definition': [],
  'scenarios/built-in': [],
  'scenarios/workload': [],
  'scenarios/loading': [],
  'scenarios/running': ['search'],
  'scenarios/experiments': [],
  'scenarios/sweep': ['tools', 'search', 'stored/index', 'redis/index'],
  'scenarios/sizing': ['tools'],
  'cli/terminal': [],
  'cli/flags': [],
  'cli/report': [],
  'cli/preparing': [],
  'cli/repeating': [],
  'cli/sweeping': [],
  'cli/commands': [],
};
const parts = Object.keys(PARTS);
const doorsOf = (part) => ['index', ...PARTS[part]].map((door) => `${part}/${door}`);
const above = (lower) => ({ allow: [...DOORS, ...lower.flatMap(doorsOf)] });

/** What each folder may import besides itself. `portable` folders import nothing from Node. */
const LAYERS = {
  'engine/base': { allow: [], portable: true },
  'engine/random': { allow: below('engine/random'), portable: true },
  'engine/kernel': { allow: below('engine/kernel'), portable: true },
  'engine/loop': { allow: below('engine/loop'), portable: true },
  'engine/harness': { allow: below('engine/node') },
  'engine/node': { allow: below('engine/node') },
  'engine/explore': { allow: below('engine/explore') },
  primitives: { allow: ['engine/loop/index'], portable: true },
  // These two hold for a file that is in no part. For a part's files, the lines after them do.
  scenarios: { folder: 'scenarios/*', ...above([]) },
  cli: { folder: 'cli/program', ...above(parts) },
  ...Object.fromEntries(parts.map((part, index) => [part, above(parts.slice(0, index))])),
  properties: { allow: [] },
  bench: { allow: ['scripts/release'] },
  docs: { allow: [] },
  examples: { allow: [] },
};

module.exports = tseslint.config(
  { ignores: ['dist', '.releases', 'coverage'] },
  js.configs.recommended,
  { files: ['**/*.{ts,mts,cts}'], extends: [tseslint.configs.recommended] },
  {
    languageOptions: { globals: globals.node },
    plugins: { seedloop: { rules: { layout } } },
    // A task's body is a generator even when it never waits.
    rules: { 'require-yield': 'off' },
  },
  { files: ['**/*.test.*'], languageOptions: { globals: globals.jest } },
  {
    files: ['{engine,primitives,scenarios,cli}/**/*.ts'],
    ignores: ['**/*.test.ts', '**/fixtures/**'],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  Object.entries(LAYERS).map(([folder, layer]) => ({
    files: [`${folder}/**`],
    // A unit test may use Node and whatever it sits beside; the other folders' tests act as users.
    ignores: layer.allow.length > 0 || layer.portable ? ['**/*.test.ts', '**/fixtures/**'] : [],
    rules: { 'seedloop/layout': ['error', { root: __dirname, folder, ...layer }] },
  })),
  {
    // The package's entry loads no more than the first door of each part.
    files: ['index.ts'],
    rules: {
      'seedloop/layout': [
        'error',
        {
          root: __dirname,
          folder: 'index',
          allow: ['core', 'engine', ...parts.map((part) => `${part}/index`)],
        },
      ],
    },
  },
);
