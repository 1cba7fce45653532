import { relative } from 'node:path';
import { exactly, flagsAmong, type RunningTest } from './runner';

interface Test {
  file?: string;
  /** Set once it has ended. */
  state?: string;
  /** Set once it has begun. */
  callback?: unknown;
  fullTitle(): string;
  timeout(): number;
}

interface Suite {
  parent?: Suite;
  suites: Suite[];
  tests: Test[];
}

type Describe = (title: string, body: () => void) => Suite | undefined;

const SET_UP_FLAGS = /^(-[rut]|--(require|import|loader|config|ui|timeout))$/;

const testsOf = (suite: Suite): Test[] => [...suite.tests, ...suite.suites.flatMap(testsOf)];

/** Mocha shows its suites to no one but a suite, so one is added and taken out again. */
function rootSuite(): Suite | undefined {
  const { describe, suite } = globalThis as unknown as Record<string, Describe | undefined>;
  // Mocha draws an id for the suite, and the test may have a spy or a stub on `Math.random`.
  const { random } = Math;
  Reflect.set(Math, 'random', () => 0);
  try {
    const root = (describe ?? suite)?.('', () => {})?.parent;
    root?.suites.pop();
    return root;
  } finally {
    Reflect.set(Math, 'random', random);
  }
}

/** The running test, if Mocha is the runner. */
export function mochaTest(): RunningTest | undefined {
  const [, script = '', ...args] = process.argv;
  if (!/(^|[\\/])_?mocha([\\/]|(\.[cm]?js)?$)/.test(script)) return undefined;
  const root = rootSuite();
  const test = root && testsOf(root).findLast(({ callback, state }) => callback && !state);
  if (test?.file === undefined) return undefined;
  const { file } = test;
  return {
    name: test.fullTitle(),
    attempt: [test],
    timeout: test.timeout(),
    command: () => [
      ...['npx', 'mocha', ...flagsAmong([...process.execArgv, ...args], SET_UP_FLAGS)],
      ...[relative(process.cwd(), file), '--grep', exactly(test.fullTitle())],
    ],
  };
}
