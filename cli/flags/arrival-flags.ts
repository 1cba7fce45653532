import { existsSync } from 'node:fs';
import { Option, type Command } from 'commander';
import {
  ARRIVAL_OPTIONS,
  flagOf,
  InputError,
  quote,
  type ArrivalOption,
  type Logs,
} from '../../scenarios/input';
import type { Typed } from './values';

const OPTIONS = Object.keys(ARRIVAL_OPTIONS) as ArrivalOption[];

/** Adds `--arrivals` and its companions to a command. */
export function addArrivalFlags(command: Command): Command {
  const add = (flag: string, help: string, isRepeated = false): void => {
    const option = new Option(flag, help).helpGroup('Arrival logs:');
    if (isRepeated) option.argParser((value, earlier: string[] = []) => [...earlier, value]);
    command.addOption(option);
  };
  add(
    '--arrivals <file>',
    'replay a log in place of the producers; - is stdin; repeat to merge',
    true,
  );
  for (const option of OPTIONS) {
    const { value, help } = ARRIVAL_OPTIONS[option];
    add(value ? `${flagOf(option)} <${value}>` : flagOf(option), help, option === 'where');
    if (option === 'spread') add('--no-spread', 'keep whole-second timestamps as they are');
  }
  return takeWildcards(command);
}

/** A shell turns `--arrivals logs/*.gz` into one value and many arguments, which are logs too. */
function takeWildcards(command: Command): Command {
  command.on('option:arrivals', () => command.allowExcessArguments());
  return command.hook('preAction', () => {
    const { args, registeredArguments: expected } = command;
    const extra = expected.at(-1)?.variadic ? [] : args.slice(expected.length);
    if (extra.length === 0) return;
    const stray = extra.find((path) => !existsSync(path));
    if (stray !== undefined) throw new InputError(`Too many arguments: ${quote(stray)} is no log.`);
    command.setOptionValue('arrivals', [...command.getOptionValue('arrivals'), ...extra]);
  });
}

/** The log that these flags choose, if any of them was given. The reader checks the values. */
export function logChoiceOf(flags: Typed): Logs | undefined {
  const files = flags.arrivals as string[] | undefined;
  const file = files?.length === 1 ? files[0] : files;
  const entries = [['file', file], ...OPTIONS.map((option) => [option, flags[option]])];
  const given = entries.filter(([, value]) => value !== undefined);
  return given.length > 0 ? Object.fromEntries(given) : undefined;
}
