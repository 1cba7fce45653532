// The files of a log, as one stream of arrivals.
import { stepsOf } from '../table/count-checks';
import { MAX_ROWS, type Values } from '../table/log-table';
import { InstantList } from '../table/readings';
import type { OnProgress } from '../text/progress';
import { setting, type CheckedOptions } from '../values/arrival-options';
import type { Instant } from '../values/duration';
import { InputError, nameOf } from '../values/errors';
import { intervalsOf, totalOf, type Interval } from './counts';
import { Log, type Batch } from './log';
import { readLogFile, type LogFile } from './log-file';
import { counted, describeSkipped } from './notes';
import { concat, joinRows, sortRows, type Rows } from './order';

type Filled = LogFile & { values: Values };

const GRAINS: Record<number, string> = { 1000: 'second', 60_000: 'minute', 86_400_000: 'day' };

/** So many whole seconds, with no fraction among them, are no accident. */
const MANY_SECONDS = 10;

function earliestOf(files: Filled[]): Instant {
  const firsts = new InstantList();
  for (const { values } of files) firsts.push(values.times.instants.earliest());
  return firsts.earliest();
}

/** Refuses files that do not go together, and warns of those that may not. */
function checkAlike(files: Filled[], options: CheckedOptions): string[] {
  const pair = (test: (values: Values, file: Filled) => unknown): [string, string] | undefined => {
    const [one, other] = [true, false].map((is) =>
      files.find((file) => Boolean(test(file.values, file)) === is),
    );
    return one && other && [nameOf(one.path), nameOf(other.path)];
  };
  const refuse = (names: string[] | undefined, what: string, fix: string): void => {
    if (names) throw new InputError(`${names[0]} has ${what}, but ${names[1]} has none. ${fix}`);
  };
  refuse(
    pair(({ times }) => times.zone !== undefined),
    'dates',
    'Their times cannot be compared.',
  );
  refuse(
    pair(({ counts }) => counts),
    'counts',
    'Give each to a producer of its own in a workload file.',
  );
  if (options.gaps !== 'draw') {
    const fix = `Give ${setting('gaps', 'draw')}, or ${setting('serviceColumn', 'none')}.`;
    refuse(
      pair(({ services }) => services),
      'service times',
      fix,
    );
  }
  const zones = pair(({ times }) => times.zone === files[0].values.times.zone);
  return zones
    ? [`${zones.join(' and ')} do not both give a time zone. Times with none are taken as UTC.`]
    : [];
}

/** Whether times that are all whole seconds would be taken for bursts, or are known to be cut. */
function needsSpread(files: Filled[]): boolean {
  const coarse = files.filter(({ values }) => values.times.grain);
  if (coarse.length === 0) return false;
  const written = coarse.filter(({ values }) => values.times.grain!.isWritten);
  if (written.some(({ isKnownFormat }) => isKnownFormat)) return true;
  const origin = earliestOf(coarse);
  const times = concat(coarse.map(({ values }) => values.times.instants.since(origin))).sort();
  const distinct = stepsOf(times).length + 1;
  return distinct < times.length && (written.length > 0 || distinct >= MANY_SECONDS);
}

function groupBy<T>(items: T[], keyOf: (item: T) => number): [number, T[]][] {
  const groups = new Map<number, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (groups.has(key)) groups.get(key)!.push(item);
    else groups.set(key, [item]);
  }
  return [...groups].sort(([a], [b]) => a - b);
}

function batchesOfRows(files: Filled[], hasServices: boolean, isSpread: boolean): Batch[] {
  for (const { values } of files)
    if (values.durations) values.times.instants.subtract(values.durations);
  const origin = earliestOf(files);
  const rowsOf = ({ values, rows }: Filled): Rows => ({
    times: values.times.instants.since(origin),
    services: hasServices ? (values.services ?? new Float64Array(rows).fill(NaN)) : undefined,
  });
  const groups = groupBy(files, ({ values }) => (isSpread ? (values.times.grain?.ms ?? 0) : 0));
  return groups.map(([width, group]) => ({ ...sortRows(joinRows(group.map(rowsOf))), width }));
}

function batchesOfCounts(path: string, intervals: Interval[], hasServices: boolean): Batch[] {
  totalOf(path, intervals);
  const used = intervals.filter(({ count }) => count > 0);
  const origin = used.reduce((least, { start }) => Math.min(least, start), Infinity);
  return groupBy(used, ({ width }) => width).map(([width, group]) => {
    const column = (of: (interval: Interval) => number): Float64Array =>
      concat(group.map((interval) => new Float64Array(interval.count).fill(of(interval))));
    const services = hasServices ? column(({ service }) => service) : undefined;
    const rows = sortRows({ times: column(({ start }) => start - origin), services });
    return { ...rows, width, isCounted: true };
  });
}

function describe(files: LogFile[], batches: Batch[]): string {
  const readings = new Set(files.flatMap(({ reading }) => reading?.join(': ') ?? []));
  const rows = files.reduce((sum, file) => sum + file.rows, 0);
  const arrivals = batches.reduce((sum, { times }) => sum + times.length, 0);
  const source = [
    batches[0].isCounted ? ` from ${counted(rows, 'row')}` : '',
    files.length > 1 ? ` in ${files.length} files` : '',
  ];
  const skipped = describeSkipped(...files.map((file) => file.skipped));
  return `Read ${counted(arrivals, 'arrival')}${source.join('')} as ${[...readings].join('. And as ')}. ${skipped}`.trim();
}

function caveatsOf(batches: Batch[], isSpread: boolean, holes: number): string[] {
  const [{ isCounted, services }] = batches;
  const grain = GRAINS[batches.at(-1)!.width];
  const gaps = batches.reduce(
    (sum, batch) => sum + (batch.services?.filter(Number.isNaN).length ?? 0),
    0,
  );
  const caveats = [
    isCounted &&
      `Arrivals are ${isSpread ? 'spread at random, from the seed,' : 'spaced evenly'} within each interval, so shorter bursts are not seen.`,
    holes > 0 &&
      `Rows are missing in ${counted(holes, 'place')}, where nothing is taken to arrive.`,
    isSpread &&
      !isCounted &&
      `Times are whole ${grain}s, so arrivals are spread at random within their ${grain}, from the seed (--no-spread keeps them).`,
    gaps > 0 && `For ${counted(gaps, 'row')} with no service time, one is drawn from the others.`,
    services &&
      "A logged duration includes the real system's own waiting, so it may overstate the work.",
  ];
  return caveats.filter((caveat) => typeof caveat === 'string');
}

/** Reads each file in its own format, and puts their arrivals on one clock. */
export async function mergeFiles(
  paths: readonly string[],
  options: CheckedOptions,
  onProgress?: OnProgress,
): Promise<Log> {
  const all: LogFile[] = [];
  for (const [index, path] of paths.entries()) {
    const room = all.reduce((left, { rows }) => left - rows, MAX_ROWS);
    all.push(
      await readLogFile(path, options, room, (share) =>
        onProgress?.((index + share) / paths.length),
      ),
    );
  }
  const files = all.filter((file): file is Filled => file.values !== undefined);
  if (files.length === 0) throw all[0].whyEmpty;
  const warnings = all.flatMap((file) => file.whyEmpty?.message ?? file.warnings);
  warnings.push(...checkAlike(files, options));
  const hasServices = files.some(({ values }) => values.services);

  let batches: Batch[];
  let [isSpread, holes] = [options.spread ?? true, 0];
  if (files[0].values.counts) {
    const origin = earliestOf(files);
    const series = files.map((file) => intervalsOf(file, file.values.times.instants.since(origin)));
    warnings.push(...series.flatMap((each) => each.warnings));
    holes = series.reduce((sum, each) => sum + each.holes, 0);
    batches = batchesOfCounts(
      files[0].path,
      series.flatMap((each) => each.intervals),
      hasServices,
    );
  } else {
    isSpread =
      (options.spread ?? needsSpread(files)) && files.some(({ values }) => values.times.grain);
    batches = batchesOfRows(files, hasServices, isSpread);
  }
  const notes = [describe(all, batches), caveatsOf(batches, isSpread, holes).join(' ')];
  return new Log(batches, isSpread, notes.filter(Boolean), warnings);
}
