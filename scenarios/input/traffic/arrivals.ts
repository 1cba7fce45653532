import { resolve } from 'node:path';
import type { Random } from '../../../engine/random';
import { checkArrivalOptions, type ArrivalOptions } from '../values/arrival-options';
import { InputError, nameOf } from '../values/errors';

/** Recorded traffic, in milliseconds. */
export interface Arrivals {
  /** When each item arrives, in order, starting at 0. */
  times: Float64Array;
  /** How long each item takes to serve, if the log says. */
  services?: Float64Array;
  /** Signs that an option is missing, such as a column of durations that was not used. */
  warnings: string[];
}

/**
 * A log as it was read. Whole-second times are as logged, counts stand evenly in their intervals,
 * and a missing service is the mean of the others: `draw` gives the traffic to simulate.
 */
export interface ArrivalLog extends Arrivals {
  /** A line or two on what was understood: the format, the columns, and the rows used and skipped. */
  notes: string[];
  /** The arrivals of one run, with all that the log leaves open drawn from streams of `random`. */
  draw(random: Random): Arrivals;
  /** @internal Whether `draw` moves the times. */
  readonly spreads: boolean;
}

/**
 * Reads a log of arrivals: a table, JSON, or what a server or load tool wrote, gzipped or not. "-" is
 * standard input, and several files are merged. The result does not depend on the order of the rows.
 * A file that is broken, or that could be read in two ways, rejects with an `InputError` that gives
 * the line and the option that settles it.
 *
 * @param onProgress Hears what share of the log has been read, from 0 to 1.
 * @example
 * const log = await readArrivals('access.log.gz', { where: 'method=POST' });
 * const { times, services } = log.draw(loop.random);
 */
export async function readArrivals(
  path: string | readonly string[],
  given: ArrivalOptions = {},
  onProgress?: (fraction: number) => void,
): Promise<ArrivalLog> {
  const options = checkArrivalOptions(given);
  const paths = [path].flat();
  if (paths.length === 0) throw new InputError('A log needs at least one file.');
  const whole = paths.map((each) => resolve(each));
  const twice = paths.find((_, i) => whole.indexOf(whole[i]) < i);
  if (twice !== undefined) throw new InputError(`${nameOf(twice)} is given twice.`);
  return (await import('./merge')).mergeFiles(paths, options, onProgress);
}
