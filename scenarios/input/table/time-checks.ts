// Times that parse, but probably do not mean what the default reading makes of them.
import { setting } from '../values/arrival-options';
import { DAY } from '../values/timestamp';

/** Where the years 2001 to 2039 fall when they are counted in something other than milliseconds. */
const CALENDARS = [
  { unit: 's', name: 'Unix time in seconds', from: 1e9, to: 2.2e9 },
  { unit: 'us', name: 'Unix time in microseconds', from: 1e15, to: 2.2e15 },
  { unit: 'ns', name: 'Unix time in nanoseconds', from: 1e18, to: 2.2e18 },
  { unit: 'd', name: "a spreadsheet's count of days", from: 36_892, to: 51_136 },
];

/** Why bare numbers that start at `earliest` may not be milliseconds, if there is a reason. */
export function doubtUnit(earliest: number, timesSince: () => Float64Array): string | undefined {
  const calendar = CALENDARS.find(({ from, to }) => earliest >= from && earliest < to);
  if (calendar === undefined) return;
  const times = timesSince();
  if (times.some((time) => earliest + time >= calendar.to)) return;
  // A spreadsheet's days have a fraction, the time of day, or else span no more than a year or so.
  if (calendar.unit === 'd' && times.every((time) => Number.isInteger(earliest + time))) {
    if (times.length === 1 || times.some((time) => time > 400)) return;
  }
  const fix = setting('timeUnit', calendar.unit);
  return `looks like ${calendar.name}, not milliseconds. If so, give ${fix}; if not, give ms.`;
}

/** A warning about times that no log is likely to span: thirty years and more. */
export function doubtSpan(span: number): string | undefined {
  if (span <= 30 * 365 * DAY) return undefined;
  return 'the times span over 30 years. Look for a 0 in place of a time, or seconds among milliseconds.';
}

/** A warning about bare numbers beside a date column, which may be times of day such as 0930. */
export function doubtUnusedDate(earliest: number): string | undefined {
  if (earliest >= DAY) return undefined;
  const fix = setting('timeUnit', 'ms');
  return `the dates are not used, as the times are plain numbers. Write times of day like 09:30, or give ${fix}.`;
}

/** Whether a spreadsheet has cut a Unix timestamp down to the likes of 1.77348E+12. */
export function isRoundedTimestamp(text: string): boolean {
  return text.length <= 11 && /^1[.,]\d{4,5}E\+(09|12|15|18)$/.test(text);
}

/** Whether times of day, in the file's order, seem to run from one day into the next. */
export function crossesMidnight(times: Float64Array): boolean {
  const steps = (list: Float64Array): Float64Array => list.subarray(1).map((t, i) => t - list[i]);
  const stepsBack = steps(times).filter((step) => step < 0);
  const restarts = stepsBack.length > 0 && stepsBack.every((step) => step < -DAY / 2);
  return restarts || steps(times.slice().sort()).some((gap) => gap > DAY / 2);
}
