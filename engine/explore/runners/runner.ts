/** The test that is running, as its runner knows it. */
export interface RunningTest {
  /** The words of a command that runs this test and no other. */
  command(): string[];
  /** Its name, if that is known. */
  name?: string;
  /** Values that differ for another test, or a retry of this one. Absent among concurrent tests. */
  attempt?: unknown[];
  /** After how many real milliseconds the runner gives it up, if that is known. */
  timeout?: number;
}

/** A regular expression's source that matches `text` and nothing else in its place. */
export const literal = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');

/** The same for a whole name, so that a test whose name begins alike is left out. */
export const exactly = (name: string): string => `^${literal(name)}$`;

/** Those of `args` that are one of the `flags`, each with its value. */
export function flagsAmong(args: string[], flags: RegExp): string[] {
  return args.filter((arg, i) =>
    arg.startsWith('-') ? flags.test(arg.split('=')[0]) : flags.test(args[i - 1] ?? ''),
  );
}
