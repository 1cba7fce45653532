import type { Random } from '../../../engine/random';
import { meanOf } from '../table/service-checks';
import type { ArrivalLog, Arrivals } from './arrivals';
import { joinRows, sortRows, type Rows } from './order';

/** Arrivals that each came within `width` after its time. They are sorted, so that no file's order counts. */
export interface Batch extends Rows {
  width: number;
  /** Whether the rows at one time are a count, and so stand evenly in their interval unless spread. */
  isCounted?: boolean;
}

function evenly({ times, width }: Batch): Float64Array {
  const even = new Float64Array(times.length);
  for (let first = 0, end = 0; first < times.length; first = end) {
    while (end < times.length && times[end] === times[first]) end++;
    for (let at = first; at < end; at++)
      even[at] = times[at] + ((at - first) * width) / (end - first);
  }
  return even;
}

/** The rows of all the batches at these times, sorted. The batches stay as they are. */
function place(batches: Batch[], timesOf: (batch: Batch) => Float64Array): Rows {
  const parts = batches.map((batch) => ({ times: timesOf(batch), services: batch.services }));
  const rows = joinRows(parts);
  if (rows.times === batches[0].times) return rows;
  return sortRows(parts.length > 1 ? rows : { ...rows, services: rows.services?.slice() });
}

/** A log, and what it leaves to chance. */
export class Log implements ArrivalLog {
  readonly times: Float64Array;
  readonly services?: Float64Array;
  /** Only if the times are spread. */
  readonly #batches: Batch[] | undefined;
  /** The rows with NaN for a missing service. */
  readonly #logged: Rows;
  /** Only if some services are missing: the others. */
  readonly #known: Float64Array | undefined;

  constructor(
    batches: Batch[],
    isSpread: boolean,
    readonly notes: string[],
    readonly warnings: string[],
  ) {
    this.#batches = isSpread ? batches : undefined;
    this.#logged = place(batches, (batch) => (batch.isCounted ? evenly(batch) : batch.times));
    const { times, services } = this.#logged;
    this.times = times;
    if (services === undefined) return;
    if (services.includes(NaN)) this.#known = services.filter((service) => !Number.isNaN(service));
    const mean = this.#known && meanOf(services);
    this.services = mean === undefined ? services : filled(services, () => mean);
  }

  get spreads(): boolean {
    return this.#batches !== undefined;
  }

  draw(random: Random): Arrivals {
    const [batches, known] = [this.#batches, this.#known];
    if (batches === undefined && known === undefined) return this;
    const [offsets, costs] = [random.stream('log times'), random.stream('log services')];
    const { times, services } = batches
      ? place(batches, ({ times, width }) => times.map((time) => time + offsets.next() * width))
      : this.#logged;
    const drawn = known ? filled(services!, () => costs.empirical(known)) : services;
    return { times, services: drawn, warnings: this.warnings };
  }
}

function filled(services: Float64Array, fill: () => number): Float64Array {
  return services.map((service) => (Number.isNaN(service) ? fill() : service));
}
