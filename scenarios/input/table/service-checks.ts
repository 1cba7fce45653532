// Logs that can be read, but whose service times are probably not the ones that the user means.
import { foldName, holdsTimestamp, unitIn } from '../syntax/names';
import { sampleOf, type Table } from '../syntax/table';
import { setting } from '../values/arrival-options';
import type { TimeUnit } from '../values/duration';
import { quote } from '../values/errors';
import { plainText } from '../values/number';
import { isAmount } from './columns';

const LENGTH_OF_TIME =
  /service|duration|latency|elapsed|processing|taken|\b(took|ttime)\b|(response|request|run|work|handl|exec)\w* ?time/;
const LABEL = /(id|name|code|type)$/;

/** Fewer rows than this say nothing of what is usual. */
const FEWEST_ROWS = 10;
/** Service times of this many milliseconds, with this many in progress at once, are seldom real. */
const UNLIKELY = { mean: 10_000, inProgress: 1000 };

/** Whether a column is named for how long something took. */
export function isOfLength(name: string): boolean {
  const folded = foldName(name).replaceAll('-', ' ');
  return LENGTH_OF_TIME.test(folded) && !LABEL.test(folded);
}

function endsInUnit(name: string): boolean {
  const words = name.split(' ');
  return words.length > 1 && unitIn(words[words.length - 1]) !== undefined;
}

/** A warning about the column that seems to hold service times, when none is in use. */
export function doubtUnusedColumns(table: Table, timeIndex: number): string | undefined {
  const holdsAmount = (name: string): boolean =>
    sampleOf(table, name).some((cell) => isAmount(plainText(cell)) && !holdsTimestamp(name, cell));
  const named = (test: (folded: string) => boolean): string | undefined =>
    table.names.find(
      (name, index) => index !== timeIndex && test(foldName(name)) && holdsAmount(name),
    );
  const name = named(isOfLength) ?? named(endsInUnit);
  if (name === undefined) return undefined;
  const fix = setting('serviceColumn', quote(name));
  return `the column ${quote(name)} is not used. If it holds service times, give ${fix}; if not, give none.`;
}

/** The mean of the service times that are not missing. */
export function meanOf(services: Float64Array): number {
  let [sum, count] = [0, 0];
  for (let row = 0; row < services.length; row++) {
    if (Number.isNaN(services[row])) continue;
    sum += services[row];
    count++;
  }
  return sum / count;
}

/** A warning about service times with no unit, if there is a sign that they are not milliseconds. */
export function doubtServiceUnit(
  services: Float64Array,
  timeUnit: TimeUnit = 'ms',
): string | undefined {
  const mean = meanOf(services);
  if (timeUnit === 'ms' && !(mean > 0 && mean < 1)) return undefined;
  const sign = timeUnit === 'ms' ? 'they average under 1' : `the times are in ${timeUnit}`;
  const fix = setting('serviceUnit', timeUnit === 'ms' ? 's' : timeUnit);
  return `service times are read as milliseconds, though ${sign}. If that is wrong, give ${fix}; if not, give ms.`;
}

/** A warning about a request's durations, if their guessed unit makes most of them very long or short. */
export function doubtGuessedUnit(services: Float64Array, unit: TimeUnit): string | undefined {
  const isOdd = unit === 's' ? (ms: number) => ms >= 1000 : (ms: number) => ms < 1;
  const odd = services.reduce((count, ms) => count + Number(isOdd(ms)), 0);
  if (services.length < FEWEST_ROWS || odd <= services.length / 2) return undefined;
  const reading =
    unit === 's'
      ? 'seconds, and most are then over 1 s'
      : 'microseconds, and most are then under 1 ms';
  return `service times are read as ${reading}. If they are milliseconds, give ${setting('serviceUnit', 'ms')}; if not, give ${unit}.`;
}

/** A warning about service times with no unit that are far too long for the `span` of their log. */
export function doubtLongServices(services: Float64Array, span: () => number): string | undefined {
  const mean = meanOf(services);
  if (services.length < FEWEST_ROWS || !(mean >= UNLIKELY.mean)) return undefined;
  const inProgress = (mean * services.length) / span();
  if (!(inProgress >= UNLIKELY.inProgress && inProgress < Infinity)) return undefined;
  const problem = `service times are read as milliseconds, though over ${UNLIKELY.inProgress} items would then be in service at once.`;
  return `${problem} If that is wrong, give ${setting('serviceUnit', 'us')}, or ns; if not, give ms.`;
}
