import { parseUnit, type TimeUnit } from './duration';
import { didYouMean, InputError, quote } from './errors';
import { DECIMAL_MARKS, type DecimalMark } from './number';
import { DATE_ORDERS, type DateOrder } from './timestamp';

/** The names that `format` takes. Several may mean one format. */
export const FORMAT_NAMES = [
  ...(['csv', 'json', 'jsonl', 'access', 'apache', 'nginx', 'alb', 'elb', 'w3c', 'iis'] as const),
  ...(['cloudfront', 'pino', 'caddy', 'gcp', 'har', 'jmeter', 'k6', 'cloudwatch'] as const),
];

/** One of {@link FORMAT_NAMES}. */
export type FormatName = (typeof FORMAT_NAMES)[number];

/** How to read an arrival log. Each is needed only where the file leaves it open. */
export interface ArrivalOptions {
  /** By default it is known by the file's content. */
  format?: FormatName;
  /** The column of times, or a dotted path in JSON; "time", or else the only one of timestamps. */
  timeColumn?: string;
  /** The column of service times; "service" by default, if there is one. "none" ignores it. */
  serviceColumn?: string;
  /** The column of dates, when the times are times of day; "date" by default. */
  dateColumn?: string;
  /** A row is as many arrivals as this column says, in the interval up to the next row. */
  countColumn?: string;
  /** Keeps only such rows: "name=value", several of those, or values by name. */
  where?: string | readonly string[] | Readonly<Record<string, string | number | boolean>>;
  /** Whether a row's time is its arrival or its completion. A known format knows. */
  timeMarks?: 'start' | 'end';
  /** What to do with a row that has no service time: leave it out, or draw one from the others. */
  gaps?: 'skip' | 'draw';
  /** Whether each run spreads whole-second timestamps at random within their second. */
  spread?: boolean;
  /** The unit of times that are bare numbers; by default the header's, or milliseconds. */
  timeUnit?: TimeUnit;
  /** The unit of service times that are bare numbers; by default the header's, or milliseconds. */
  serviceUnit?: TimeUnit;
  /** How to read a date such as 03/04/2026. */
  dateOrder?: DateOrder;
  /** The decimal mark, which decides a number such as 1,500. */
  decimal?: DecimalMark;
  /** The character between cells. */
  delimiter?: string;
  /** The code page of a file that is not Unicode, such as "windows-1251". */
  encoding?: string;
}

/** Options that have been checked, in one form each. */
export type CheckedOptions = Omit<ArrivalOptions, 'where'> & { where?: string[] };

/** A log that the user has picked, and how to read it. It comes through JSON unchanged. */
export interface LogChoice<
  File extends string | readonly string[] = string,
> extends ArrivalOptions {
  /** Several are merged. Without any, the options apply to the logs that a workload names itself. */
  file?: File;
}

/** A choice of one log or several. */
export type Logs = LogChoice<string | readonly string[]>;

/** The name of an option, which is also its key in a workload file. */
export type ArrivalOption = keyof ArrivalOptions;

/** What each option takes and does, for the command's help and the workload schema. */
export const ARRIVAL_OPTIONS: Record<ArrivalOption, { value: string; help: string }> = {
  format: { value: 'name', help: 'such as csv, nginx or pino (default: known by its content)' },
  timeColumn: { value: 'name', help: 'the column of times, or a dotted path in JSON' },
  serviceColumn: { value: 'name', help: 'the column of service times, or none (default: service)' },
  dateColumn: { value: 'name', help: 'the column of dates, for times of day (default: date)' },
  countColumn: { value: 'name', help: 'a row is that many arrivals, up to the next row' },
  where: { value: 'name=value', help: 'keep only such rows; there may be several' },
  timeMarks: { value: 'which', help: "whether a row's time is its request's start or its end" },
  gaps: { value: 'action', help: 'for rows with no service time: skip or draw' },
  spread: { value: '', help: 'spread whole-second timestamps at random within their second' },
  timeUnit: { value: 'unit', help: 'the unit of bare times: ns, us, ms, s, min, h or d' },
  serviceUnit: { value: 'unit', help: 'the unit of bare service times' },
  dateOrder: { value: 'order', help: 'how to read 03/04/2026: dmy, mdy or ymd' },
  decimal: { value: 'mark', help: 'the decimal mark: point or comma' },
  delimiter: { value: 'char', help: 'between cells: comma, semicolon, tab, pipe or a character' },
  encoding: { value: 'name', help: 'the code page of a log that is not Unicode' },
};

const CHARACTERS = new Map(
  Object.entries({
    point: '.',
    comma: ',',
    semicolon: ';',
    tab: '\t',
    '\\t': '\t',
    pipe: '|',
    space: ' ',
  }),
);

/** The command-line flag of an option: `--time-unit` for `timeUnit`. */
export function flagOf(option: string): string {
  return `--${option.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
}

/** Words that tell the user how to set an option, wherever the log was named. */
export function setting(option: ArrivalOption, value: string): string {
  return `${flagOf(option)} ${value} (in a workload file, ${option}: ${value})`;
}

/** The words that an option takes, where there are few. */
export const OPTION_WORDS: Partial<Record<ArrivalOption, readonly string[]>> = {
  format: FORMAT_NAMES,
  timeMarks: ['start', 'end'],
  gaps: ['skip', 'draw'],
  spread: ['true', 'false'],
  dateOrder: DATE_ORDERS,
};

/** The value of one option from the text that a user typed for it. */
export function parseArrivalOption(option: ArrivalOption, text: string): string {
  const word = text.toLowerCase();
  const character = CHARACTERS.get(word) ?? text;
  const accept = (value: string, isValid: boolean, hint: string): string => {
    if (isValid) return value;
    throw new InputError(`${quote(text)} is not ${hint}.`);
  };
  const words = OPTION_WORDS[option];
  if (words !== undefined) {
    return accept(
      word,
      words.includes(word),
      `${words.slice(0, -1).join(', ')} or ${words.at(-1)}`,
    );
  }
  switch (option) {
    case 'timeUnit':
    case 'serviceUnit':
      return parseUnit(text);
    case 'where':
      return accept(text, /^\s*[^=\s][^=]*=/.test(text), 'name=value');
    case 'decimal':
      return accept(character, DECIMAL_MARKS.includes(character as DecimalMark), 'point or comma');
    case 'delimiter':
      return accept(character, /^[^"\r\n]$/.test(character), 'tab or a single character');
    default:
      return accept(text, text.trim() !== '', 'a name');
  }
}

function checkOption(option: ArrivalOption, value: unknown): string | string[] | boolean {
  const parse = (each: unknown): string => parseArrivalOption(option, String(each));
  if (option === 'spread') return parse(value) === 'true';
  if (option !== 'where') return parse(value);
  if (typeof value !== 'object' || value === null) return [parse(value)];
  if (Array.isArray(value)) return value.map(parse);
  return Object.entries(value).map(([name, wanted]) => parse(`${name}=${wanted}`));
}

/** Checks options that may come from a command line or plain JavaScript. */
export function checkArrivalOptions(given: object): CheckedOptions {
  const known = Object.keys(ARRIVAL_OPTIONS);
  const checked: Record<string, unknown> = {};
  for (const [name, value] of Object.entries(given)) {
    if (!known.includes(name)) {
      throw new InputError(`${quote(name)} is not an option of a log. ${didYouMean(name, known)}`);
    }
    if (value === undefined) continue;
    const option = name as ArrivalOption;
    try {
      checked[option] = checkOption(option, value);
    } catch (error) {
      throw new InputError(`${flagOf(option)}: ${(error as Error).message}`);
    }
  }
  return checked;
}

/** The files that a choice names, which may be none. */
export function filesIn(choice: Logs | undefined): string[] {
  return [choice?.file ?? []].flat();
}
