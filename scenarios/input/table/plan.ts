// Which columns are read, from what the user has said, what the format knows and what the file shows.
import {
  columnsNamed,
  foldName,
  holdsTimestamp,
  isTime,
  USUAL_TIME_NAMES,
  type Column,
} from '../syntax/names';
import { sampleOf, type Table } from '../syntax/table';
import { setting, type ArrivalOption, type CheckedOptions } from '../values/arrival-options';
import { aboutFile, didYouMean, InputError, lineError, quote } from '../values/errors';
import { plainText } from '../values/number';
import { parseClock } from '../values/timestamp';
import { isAmount, type Source } from './columns';
import type { Layout } from './layout';
import { isOfLength } from './service-checks';

/** Why a row was not used. */
export type SkipReason = 'noRequest' | 'unreadable' | 'where' | 'noService' | 'noCount';

/** A test that a row must pass. */
interface Filter {
  index: number;
  accepts(cell: string): boolean;
  reason: SkipReason;
}

/** How the rows of one file become arrivals. */
export interface Plan {
  time: Column;
  date?: Column;
  service?: Column;
  /** Only where times mark the end: how long before that the request arrived. It may be `service`. */
  duration?: Column;
  count?: Column;
  marks: 'start' | 'end';
  filters: Filter[];
  gaps: CheckedOptions['gaps'];
  /** Whether the user named the time column of a table, or left it as "time": no unit is guessed then. */
  isLiteral: boolean;
  /** For a name that the first rows lack, and that may yet turn up: the error if it does not. */
  unseen?: InputError;
}

type Top = Omit<Table, 'read'>;

/** The error for a column that is not there. It suggests only columns whose cells would do. */
export function noColumn(
  path: string,
  table: Top,
  option: ArrivalOption,
  name: string,
): InputError {
  const all = table.names.filter((cell) => cell !== '');
  const holding = (test: (cell: string, name: string) => boolean): string[] =>
    all.filter((each) => sampleOf(table, each).some((cell) => test(plainText(cell), each)));
  const stamps = holding((cell, each) => holdsTimestamp(each, cell));
  const times =
    stamps.length > 0 ? stamps : holding((cell, each) => isTime(cell) && !isOfLength(each));
  const isNumeric = option === 'serviceColumn' || option === 'countColumn';
  const fitting =
    option === 'timeColumn'
      ? times
      : isNumeric
        ? holding(isAmount).filter((each) => !stamps.includes(each))
        : all;
  const hints = [
    fitting.length > 0
      ? didYouMean(name, fitting)
      : `There are ${all.slice(0, 16).map(quote).join(', ')}.`,
  ];
  if (option !== 'where') hints.push(`Name the column with ${setting(option, 'NAME')}.`);
  if (/[^ -~]/.test(name))
    hints.push(`If names look garbled, give ${setting('encoding', 'NAME')}.`);
  if (all.length === 1 && /\W/.test(all[0]) && table.delimiter !== undefined) {
    hints.push(`If this is several names, give ${setting('delimiter', 'CHAR')}.`);
  }
  return lineError(path, table.line, `there is no column ${quote(name)}. ${hints.join(' ')}`);
}

/** With no column named, the columns of times and of any dates that go with them. */
function guessTime({ path }: Source, table: Table): [time: string, date?: string] {
  const first = (name: string): string => plainText(sampleOf(table, name)[0] ?? '');
  const stamps = table.names.filter((name) => holdsTimestamp(name, first(name)));
  const clocks = table.names.filter((name) => parseClock(first(name)));
  const exact = stamps.filter((name) => /\d:\d\d|\d{6}/.test(first(name)));
  const named = table.names[columnsNamed(table.names, 'time')[0]?.index];
  // In JSON, "time" is as often how long something took.
  const isMeant = table.delimiter !== undefined || exact.length === 0 || exact.includes(named);
  if (named !== undefined && isMeant) return ['time'];
  if (exact.length === 0 && stamps.length === 1 && clocks.length === 1)
    return [clocks[0], stamps[0]];
  const usual = USUAL_TIME_NAMES.flatMap((each) => exact.filter((name) => foldName(name) === each));
  const choices = [usual.slice(0, 1), exact, [...stamps, ...clocks]].find(
    ({ length }) => length > 0,
  );
  if (choices === undefined || stamps.length === 0)
    throw noColumn(path, table, 'timeColumn', 'time');
  if (choices.length === 1) return [choices[0]];
  const problem = `${choices.slice(0, 8).map(quote).join(' and ')} could each be the time of arrival.`;
  const fix = `Say which, as in ${setting('timeColumn', quote(choices[0]))}.`;
  throw lineError(path, table.line, `${problem} ${fix}`);
}

/** Settles the plan. `layout` is that of a known format. */
export function makePlan(source: Source, table: Table, layout?: Layout): Plan {
  const { path, options } = source;
  const { names } = table;
  const hasHeader = table.delimiter !== undefined;
  let unseen: InputError | undefined;

  function find(name: string, role = name): Column | undefined {
    const matches = columnsNamed(names, name);
    const [first, second] = hasHeader
      ? matches
      : [matches.find(({ index }) => names[index] === name) ?? matches[0]];
    if (second === undefined)
      return first && { ...first, unit: first.unit ?? layout?.units?.[names[first.index]] };
    const pair = [first, second].map(({ index }) => quote(names[index])).join(' and ');
    throw lineError(path, table.line, `${pair} could both be the ${role} column. Rename one.`);
  }

  function need(
    name: string,
    option: ArrivalOption,
    isUsers = options[option] !== undefined,
  ): Column {
    const found = find(name, option.replace('Column', ''));
    if (found !== undefined) return found;
    if (hasHeader) throw noColumn(path, table, option, name);
    if (isUsers) unseen ??= noColumn(path, table, option, name);
    return { index: names.push(name) - 1, unit: layout?.units?.[name] };
  }

  function findService(): Column | undefined {
    const name = options.serviceColumn ?? layout?.service ?? layout?.duration;
    if (name !== undefined) return name === 'none' ? undefined : need(name, 'serviceColumn');
    const usual = layout ? undefined : find('service');
    // In JSON, "service" is as often the name of one.
    return usual && (hasHeader || sampleOf(table, names[usual.index]).some(isAmount))
      ? usual
      : undefined;
  }

  function findCount(): Column | undefined {
    const name = options.countColumn ?? layout?.count;
    if (name !== null) return name === undefined ? undefined : need(name, 'countColumn');
    const numeric = names.filter(
      (each, i) => i !== time.index && sampleOf(table, each).some(isAmount),
    );
    const fix = `If one of ${numeric.slice(0, 8).map(quote).join(', ')} does, give ${setting('countColumn', 'NAME')}.`;
    throw new InputError(
      aboutFile(
        path,
        `it is not clear that a column counts requests, as the Sum of RequestCount would. ${fix}`,
      ),
    );
  }

  const given = options.timeColumn ?? layout?.time;
  const [timeName, dateName] = given === undefined ? guessTime(source, table) : [given];
  const time = need(timeName, 'timeColumn');
  const date = options.dateColumn ?? dateName;
  const service = findService();
  const count = findCount();
  const isFormatsTime = layout?.time === undefined || names[time.index] === layout.time;
  const marks = options.timeMarks ?? (isFormatsTime ? layout?.marks : undefined) ?? 'start';
  let duration: Column | undefined;
  if (marks === 'end' && count === undefined) {
    duration =
      layout?.duration === undefined ? service : need(layout.duration, 'serviceColumn', false);
    if (duration?.index === service?.index) duration = service;
    if (duration === undefined && options.timeMarks !== undefined) {
      const fix = `Name their column with ${setting('serviceColumn', 'NAME')}.`;
      throw new InputError(
        aboutFile(
          path,
          `to find arrivals from times that mark the end, durations are needed. ${fix}`,
        ),
      );
    }
  }

  const filters: Filter[] = Object.entries(layout?.requests ?? {}).map(([name, pattern]) => ({
    index: need(name, 'where', false).index,
    accepts: (cell) => pattern.test(cell),
    reason: 'noRequest',
  }));
  // A line of a server's log that has no time is about something else. In a table it is a mistake.
  if (!hasHeader) filters.push({ index: time.index, accepts: Boolean, reason: 'noRequest' });
  const wanted = new Map<number, string[]>();
  for (const condition of options.where ?? []) {
    const [name, ...value] = condition.split('=');
    const { index } = need(name.trim(), 'where');
    wanted.set(index, [...(wanted.get(index) ?? []), value.join('=').trim()]);
  }
  for (const [index, values] of wanted) {
    const starts = values.flatMap((value) => /^(.+)\*$/.exec(value)?.[1] ?? []);
    const accepts = (cell: string): boolean =>
      values.includes(cell) || starts.some((start) => cell.startsWith(start));
    filters.push({ index, accepts, reason: 'where' });
  }
  return {
    ...{ time, service, duration, count, marks, filters, unseen },
    date: date === undefined ? find('date') : need(date, 'dateColumn'),
    gaps: options.gaps ?? (layout && 'draw'),
    isLiteral: hasHeader && !layout && (given !== undefined || timeName === 'time'),
  };
}
