/** Tests named *.redis.test.ts and *.browser.test.ts need a server or a browser: see .ci/run. */
const services = process.env.SEEDLOOP_TEST_SERVICES === '1';

module.exports = {
  testEnvironment: 'node',
  // Each file is only translated, which is quick; tsc checks the types. The build itself does not
  // isolate modules, because it must inline the kernel's const enum.
  transform: { '\\.ts$': ['ts-jest', { tsconfig: { isolatedModules: true } }] },
  setupFiles: ['<rootDir>/scripts/fresh-node.js'],
  testMatch: ['**/*.test.ts'],
  testPathIgnorePatterns: [
    '/node_modules/',
    '/fixtures/',
    ...(services ? [] : ['\\.(redis|browser)\\.test\\.ts$']),
  ],
  modulePathIgnorePatterns: ['<rootDir>/dist/', '<rootDir>/.releases/'],
  moduleNameMapper: {
    '^seedloop$': '<rootDir>/index.ts',
    '^seedloop/core$': '<rootDir>/core.ts',
    '^seedloop/fast-check$': '<rootDir>/engine/explore/fast-check.ts',
  },
  // Jest would leave one core idle, which on a small machine doubles the wait.
  maxWorkers: '100%',
  testTimeout: 120_000,
  // A worker with a large heap can take more than Jest's half second to exit.
  workerGracefulExitTimeout: 10_000,
};
