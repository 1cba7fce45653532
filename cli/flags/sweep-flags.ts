import { Option, type Command } from 'commander';
import type { Flags } from './values';

/** The flags that say where and how `run` and `explore` make their runs. */
type SweepFlag = 'workers' | 'shard' | 'redis' | 'maxWait' | 'resume' | 'runTimeout' | 'runMemory';

const FLAGS: Record<SweepFlag, [flag: string, help: string, conflicts?: string[]]> = {
  workers: ['--workers <count>', 'use this many threads (default: all cores for long work)'],
  shard: [
    '--shard <i/n>',
    'do part i of n, and print a file for "seedloop merge"',
    ['budget', 'report', 'chromeTrace', 'items', 'metrics'],
  ],
  redis: ['--redis <url>', 'give the runs to each "seedloop worker" on this Redis', ['workers']],
  maxWait: ['--max-wait <duration>', 'give up after this long without Redis or a worker (2min)'],
  resume: ['--resume <file>', 'go on from the checkpoint that Ctrl-C left'],
  runTimeout: ['--run-timeout <duration>', 'stop a run after this much real time (1min stalled)'],
  runMemory: ['--run-memory <MB>', "stop a run that takes more (a third of Node's heap limit)"],
};

/** Adds the flags of a sweep to a command, or `only` some of them. */
export function addSweepFlags(command: Command, only?: SweepFlag[]): Command {
  for (const [flag, help, conflicts = []] of only?.map((name) => FLAGS[name]) ??
    Object.values(FLAGS)) {
    command.addOption(
      new Option(flag, help).conflicts(['trace', ...conflicts]).helpGroup('Sweeps:'),
    );
  }
  return command;
}

/** Whether any of them was given. */
export function asksForSweep(flags: Flags): boolean {
  return Object.keys(FLAGS).some((name) => flags[name as SweepFlag] !== undefined);
}

/** `text` with stars for what may be the password of a Redis URL among the arguments `args`. */
export function hidePasswords(text: string, args: readonly string[]): string {
  const passwords = args.flatMap((arg) => /rediss?:\/*[^:]*:(.+)@/is.exec(arg)?.[1] ?? []);
  // A message may cut a long argument short, so its start is enough to know it by.
  const hide = (shown: string, password: string): string =>
    shown
      .replaceAll(`:${password}@`, ':***@')
      .replace(/(rediss?:\/*[^:\s]*:)(.+?)(?=\.\.\.")/gi, (all, before, start) =>
        password.startsWith(start) ? `${before}***` : all,
      );
  return passwords.reduce(hide, text);
}
