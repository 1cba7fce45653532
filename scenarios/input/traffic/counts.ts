// Counts per interval, as arrivals.
import { stepsOf, usualStep } from '../table/count-checks';
import { MAX_ROWS } from '../table/log-table';
import { setting } from '../values/arrival-options';
import { aboutFile, InputError } from '../values/errors';
import type { LogFile } from './log-file';

/** Some arrivals, of which it is known only that they came within `width` of `start`. */
export interface Interval {
  start: number;
  width: number;
  count: number;
  service: number;
}

/** The intervals of a file of counts, and how many are longer in the file than they are taken to be. */
export function intervalsOf(
  file: LogFile,
  times: Float64Array,
): { intervals: Interval[]; holes: number; warnings: string[] } {
  const { counts, services } = file.values!;
  const { values, per } = counts!;
  const edges = times
    .slice()
    .sort()
    .filter((time, i, all) => i === 0 || time > all[i - 1]);
  if (edges.length < 2) {
    throw new InputError(
      aboutFile(file.path, 'counts need two rows at least, to show how long an interval is.'),
    );
  }
  const steps = stepsOf(edges);
  // An export leaves out the periods that have no data. The count before such a hole is not for all of it.
  const usual = usualStep(steps);
  const step = usual && steps.every((each) => each % usual === 0) ? usual : Infinity;
  const places = new Map(Array.from(edges, (time, i) => [time, i]));
  const isEnd = file.marks === 'end';

  const rows = Array.from(times, (time, row) => {
    const at = places.get(time)! - (isEnd ? 1 : 0);
    const width = Math.min(step, steps[Math.max(0, Math.min(at, steps.length - 1))]);
    const count = per ? (values[row] * width) / per : values[row];
    return { start: isEnd ? time - width : time, width, count, service: services?.[row] ?? NaN };
  }).sort((a, b) => a.start - b.start || a.count - b.count || a.service - b.service || 0);
  // Rounding the running total keeps the sum of fractions right.
  let total = 0;
  const intervals = rows.map((row) => {
    const before = Math.round(total);
    return { ...row, count: Math.round((total += row.count)) - before };
  });

  const warnings = [];
  if (!per && values.some((value) => Math.abs(value - Math.round(value)) > 1e-6)) {
    warnings.push(
      'some counts have fractions, and are rounded. If they are rates or averages, the traffic is misread: export the sum of each interval.',
    );
  }
  if (edges.length < times.length) {
    warnings.push(
      `rows with the same time are added up. To take one series, give ${setting('where', 'NAME=VALUE')}.`,
    );
  }
  if (!per && rows.length > 5 && rows.every((row, i) => i === 0 || row.count > rows[i - 1].count)) {
    warnings.push(
      'every count is above the last. If this is a running total, export its increase instead.',
    );
  }
  const holes = steps.filter((each) => each > step).length;
  return { intervals, holes, warnings: warnings.map((text) => aboutFile(file.path, text)) };
}

/** How many arrivals the intervals are. None, or too many, is an error. */
export function totalOf(path: string, intervals: Interval[]): number {
  const total = intervals.reduce((sum, { count }) => sum + count, 0);
  if (total > 0 && total <= MAX_ROWS) return total;
  const problem =
    total === 0
      ? 'the counts add up to no arrivals.'
      : `the counts add up to more than the limit of ${MAX_ROWS / 1e6} million arrivals. Export a shorter time.`;
  throw new InputError(aboutFile(path, problem));
}
