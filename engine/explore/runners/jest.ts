import { relative } from 'node:path';
import { exactly, flagsAmong, type RunningTest } from './runner';

interface Matchers {
  currentTestName?: string;
  currentConcurrentTestName?(): string | undefined;
  testPath?: string;
}

interface Circus {
  currentlyRunningTest?: { timeout?: number; concurrent?: boolean; invocations?: number } | null;
  testTimeout?: number;
}

/** Jest's worker processes do not get these, so there the command goes without. */
const SET_UP_FLAGS = /^(-c|--(config|env|rootDir|preset))$/;

/** The running test, if Jest is the runner. */
export function jestTest(): RunningTest | undefined {
  if (process.env.JEST_WORKER_ID === undefined) return undefined;
  const symbols = Object.getOwnPropertySymbols(globalThis);
  const stateOf = (name: string): unknown =>
    Reflect.get(globalThis, symbols.find((symbol) => symbol.description === name) ?? name);
  // The global `expect` can be switched off, or be another library's.
  const matchers = (stateOf('$$jest-matchers-object') as { state?: Matchers } | undefined)?.state;
  const { testPath, currentTestName, currentConcurrentTestName } = matchers ?? {};
  if (testPath === undefined) return undefined;
  const { currentlyRunningTest: test, testTimeout } = (stateOf('JEST_STATE_SYMBOL') ??
    {}) as Circus;
  const name = currentConcurrentTestName?.() ?? (test === null ? undefined : currentTestName);
  return {
    name,
    attempt: test && !test.concurrent ? [test, test.invocations] : undefined,
    timeout: test && !test.concurrent ? test.timeout || testTimeout : undefined,
    command: () => [
      ...([process.env.NODE_OPTIONS, ...process.execArgv]
        .join()
        .includes('--experimental-vm-modules')
        ? ['NODE_OPTIONS=--experimental-vm-modules']
        : []),
      ...['npx', 'jest', ...flagsAmong(process.argv.slice(2), SET_UP_FLAGS)],
      // Without this flag the path is a regular expression.
      ...['--runTestsByPath', relative(process.cwd(), testPath)],
      ...(name ? ['-t', exactly(name)] : []),
    ],
  };
}
