/** Tests named *.redis.test.ts and *.browser.test.ts need a server or a browser: see .ci/run. */
const services = process.env.SEEDLOOP_TEST_SERVICES === '1';

module.exports = {
  testEnvironment: 'node',
  transform: { '\\.ts$': 'ts-jest' },
  testMatch: ['**/*.test.ts'],
  testPathIgnorePatterns: [
    '/node_modules/',
    '/fixtures/',
    ...(services ? [] : ['\\.(redis|browser)\\.test\\.ts$']),
  ],
  modulePathIgnorePatterns: ['<rootDir>/dist/', '<rootDir>/.stryker-tmp/'],
  moduleNameMapper: {
    '^seedloop$': '<rootDir>/index.ts',
    '^seedloop/fast-check$': '<rootDir>/engine/explore/fast-check.ts',
  },
  testTimeout: 120_000,
};
