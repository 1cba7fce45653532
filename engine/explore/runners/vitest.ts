import { readdirSync } from 'node:fs';
import { relative } from 'node:path';
import { literal, type RunningTest } from './runner';

interface Task {
  type?: string;
  name: string;
  suite?: Task;
  file?: Task;
  filepath?: string;
  tasks?: Task[];
  concurrent?: boolean;
  timeout?: number;
  result?: {
    state?: string;
    retryCount?: number;
    repeatCount?: number;
    errors?: { message?: string; stack?: string }[];
  };
  onFailed?: (() => void)[];
}

/** How many folders are searched for files of a like name. */
const MOST_FOLDERS = 2000;

/** Vitest runs each file whose path contains the one that it is given. These are the others. */
function namesakes(file: string): string[] {
  const found: string[] = [];
  const folders = [''];
  for (let i = 0; i < Math.min(folders.length, MOST_FOLDERS); i++) {
    try {
      for (const entry of readdirSync(folders[i] || '.', { withFileTypes: true })) {
        const path = folders[i] + entry.name;
        if (/^(\.|node_modules$)/.test(entry.name)) continue;
        if (entry.isDirectory()) folders.push(`${path}/`);
        else if (/\.[cm]?[jt]sx?$/.test(path) && path.toLowerCase().includes(file.toLowerCase()))
          found.push(path);
      }
    } catch {
      // A folder that cannot be read holds no test that Vitest would find.
    }
  }
  return found.filter((path) => path !== file);
}

/** Versions of Vitest differ in what they put between the names of a suite and its test. */
function patternOf({ name, suite }: Task): string {
  const named = suite?.name && suite.filepath === undefined;
  return (named ? `${patternOf(suite)}[ >]+` : '') + literal(name);
}

const isTest = (task: Task): boolean => task.type === 'test';

const runningIn = (task: Task): Task[] =>
  task.result?.state !== 'run' ? [] : isTest(task) ? [task] : (task.tasks ?? []).flatMap(runningIn);

const wholePattern = (tests: Task[]): string =>
  tests.map((test) => `^${patternOf(test)}$`).join('|');

/** Of concurrent tests any may be the caller, so the line names all, until one fails with it. */
function narrowOnFailure(tests: Task[]): void {
  const quoted = (some: Task[]): string => wholePattern(some).replaceAll("'", "'\\''");
  for (const test of tests) {
    const narrow = (text?: string): string | undefined =>
      text?.replace(quoted(tests), () => quoted([test]));
    (test.onFailed ??= []).push(() => {
      for (const error of test.result?.errors ?? [])
        Object.assign(error, { message: narrow(error.message), stack: narrow(error.stack) });
    });
  }
}

/** The running test, if Vitest is the runner. */
export function vitestTest(): RunningTest | undefined {
  const { __vitest_worker__: worker } = globalThis as {
    __vitest_worker__?: { filepath?: string; current?: Task };
  };
  if (worker?.filepath === undefined) return undefined;
  const { current } = worker;
  const alone = current && isTest(current) && !current.concurrent ? current : undefined;
  const file = relative(process.cwd(), worker.filepath).replaceAll('\\', '/');
  return {
    name: alone?.name,
    attempt: alone && [alone, alone.result?.retryCount, alone.result?.repeatCount],
    timeout: alone?.timeout,
    command() {
      const tests = alone ? [alone] : current ? runningIn(current.file ?? current) : [];
      const pattern = wholePattern(tests);
      if (tests.length > 1) narrowOnFailure(tests);
      const others = namesakes(file).map((path) => path.replace(/[()[\]{}*?!]/g, '\\$&'));
      return [
        ...['npx', 'vitest', 'run', file],
        ...others.flatMap((path) => ['--exclude', path]),
        ...(pattern ? ['-t', pattern] : []),
      ];
    },
  };
}
