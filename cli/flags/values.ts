// From flags as they were typed to their values. No command reads a flag's text again.
import type { StrategyName } from '../../engine/explore';
import { asNumberIfExact, type Seed } from '../../engine/random';
import { parseParam } from '../../scenarios/definition';
import { splitAssignment, type Assignment } from '../../scenarios/experiments';
import { flagOf, InputError, quote, type Logs } from '../../scenarios/input';
import { splitGoals } from '../../scenarios/sizing';
import { MAX_SHARDS, MAX_WORKERS, parseAddress, type Shard } from '../../scenarios/sweep/tools';
import { logChoiceOf } from './arrival-flags';

/** What commander makes of a command line, by the flags' keys. */
export type Typed = Record<string, string | string[] | boolean | undefined>;

const duration = (text: string, flag: string): number =>
  parseParam(flag, { type: 'duration', default: 0 }, text) as number;

const count =
  (min: number, max?: number) =>
  (text: string, flag: string): number =>
    parseParam(flag, { type: 'integer', default: min, min, max }, text) as number;

const realTime =
  (example: string) =>
  (text: string, flag: string): number => {
    const time = duration(text, flag);
    if (time > 0) return time;
    throw new InputError(`${flag} must be above 0, as in ${example}.`);
  };

function wholeMs(text: string, flag: string): number {
  const time = duration(text, flag);
  if (Number.isSafeInteger(time)) return time;
  throw new InputError(`${flag} must be a whole number of milliseconds.`);
}

function seed(text: string, flag: string, command: string): Seed {
  if (text === '') throw new InputError(`${flag} is empty. Give a number or some text.`);
  const value = asNumberIfExact(text);
  if (command !== 'explore' || typeof value !== 'number' || Number.isSafeInteger(value))
    return value;
  throw new InputError(`A search counts on from its seed, which cannot be ${value}.`);
}

function vary(texts: string[], flag: string, command: string): Assignment[] {
  if (command !== 'size')
    return texts.map((text) => splitAssignment(flag, text, 'name=1..8 or name=a,b,c'));
  if (texts.length === 1) return [splitAssignment(flag, texts[0], 'name=1..200')];
  throw new InputError('size takes one --vary. Give the others with --set.');
}

function metrics(lists: string[]): string[] {
  const patterns = lists.flatMap((list) => list.split(',')).map((pattern) => pattern.trim());
  if (!patterns.includes('')) return patterns;
  throw new InputError(
    '--metrics has an empty name. Write it as in --metrics latency.p99,dropped.',
  );
}

function shard(text: string): Shard {
  const [, index, count] = (/^(\d+)\/(\d+)$/.exec(text.trim()) ?? []).map(Number);
  if (index >= 1 && index <= count && count <= MAX_SHARDS) return { index, count };
  throw new InputError(
    `--shard must be i/n, with i from 1 to n and n at most ${MAX_SHARDS}, not ${quote(text)}.`,
  );
}

async function strategy(text: string, flag: string): Promise<StrategyName> {
  const { STRATEGY_NAMES: choices } = await import('../../engine/explore/searching');
  return parseParam(flag, { type: 'choice', choices, default: 'mix' }, text) as StrategyName;
}

/** The values in `--set`, `--vary` and `--goal` stay text until the scenario has given their types. */
const READERS = {
  set: (texts: string[], flag: string) =>
    texts.map((text) => splitAssignment(flag, text, 'name=value')),
  vary,
  goal: splitGoals,
  metrics,
  seed,
  warmup: duration,
  replications: count(2),
  maxTime: duration,
  maxSteps: count(1),
  maxBacklog: count(1),
  runs: count(1),
  budget: realTime('--budget 30s'),
  strategy,
  lateness: wholeMs,
  drift: wholeMs,
  workers: count(1, MAX_WORKERS),
  shard,
  redis: parseAddress,
  maxWait: duration,
  runTimeout: realTime('30s'),
  runMemory: count(1),
};

type Values = { [Key in keyof typeof READERS]?: Awaited<ReturnType<(typeof READERS)[Key]>> };
type Switch = 'json' | 'csv' | 'trace' | 'shrink' | 'keepGoing' | 'keepAlive' | 'checkDeterminism';
type Path = 'scenario' | 'output' | 'report' | 'chromeTrace' | 'items' | 'resume';

/** The flags of a command. A flag means the same to each command that `program.ts` gives it to. */
export interface Flags extends Values, Partial<Record<Switch, boolean> & Record<Path, string>> {
  regression?: string[];
  /** What `--arrivals` and its companions choose. */
  log?: Logs;
  /** For a line that goes on with this command. */
  typed?: Typed;
}

/** See the function of this name in the index. */
export async function parseFlags(command: string, typed: Typed): Promise<Flags> {
  const given = { ...typed };
  // A search reads the environment itself, for its token too.
  if (command === 'run' || command === 'size')
    given.seed ??= process.env.SEEDLOOP_SEED || undefined;
  const flags: Record<string, unknown> = { ...given, log: logChoiceOf(typed), typed };
  for (const [key, read] of Object.entries(READERS)) {
    if (given[key] !== undefined)
      flags[key] = await read(given[key] as never, flagOf(key), command);
  }
  if (flags.maxWait !== undefined && flags.redis === undefined) {
    throw new InputError('--max-wait is of use only with --redis.');
  }
  return flags;
}
