import type { Clock } from '../../primitives';
import type { Limit } from './flow';

const { max, min, sqrt } = Math;

/** The traffic is cut into half this many stretches at least, each with as many arrivals. */
const MAX_STRETCHES = 32;
/** A peak is at least this many times the mean, and this many standard errors above it. */
const LEAST_PEAK = 1.15;
const THRESHOLD = 4;
/** From this load on, a limit may have been asked for more than it shows. */
const FULL = 0.98;

/** Running totals: the capacity that has been used, that there has been, and the items served. */
interface Reading {
  used: number;
  capacity: number;
  items: number;
}

/** A limit that can be read while the run goes on. */
export interface Gauge extends Omit<Limit, 'load' | 'peak'> {
  read(): Reading;
}

interface Snapshot {
  time: number;
  arrivals: number;
  readings: Reading[];
}

const rate = (from: Snapshot, to: Snapshot): number =>
  (to.arrivals - from.arrivals) / (to.time - from.time);

/** Reads gauges now and then, because a mean load hides a rush hour and promises too much room. */
export class Loads {
  #snapshots: Snapshot[] = [];
  #stride = 1;
  #untilNext = 1;
  #arrivals = 0;
  #last: Snapshot | undefined;

  constructor(
    private readonly clock: Clock,
    private readonly warmup: number,
    private readonly gauges: Gauge[],
  ) {}

  /** An item has arrived. */
  arrived(): void {
    this.#arrivals++;
    if (this.clock.now >= this.warmup && --this.#untilNext <= 0) this.#takeSnapshot();
  }

  /** The traffic has ended. If this is not called, it ran until the limits are asked for. */
  stop(): void {
    this.#last ??= this.#read();
  }

  /** Each gauge that has any capacity, with its load. */
  limits(): Limit[] {
    this.stop();
    const snapshots = this.#snapshots;
    if (snapshots.length === 0) return [];
    const meanRate = rate(snapshots[0], this.#last!);
    return this.gauges.flatMap(({ kind, name, metric, assumes }, index) => {
      const stretch = (from: Snapshot, to: Snapshot): { load: number; items: number } => {
        const [before, after] = [from.readings[index], to.readings[index]];
        const load = min(1, max(0, after.used - before.used) / (after.capacity - before.capacity));
        return { load, items: after.items - before.items };
      };
      const { load } = stretch(snapshots[0], this.#last!);
      if (!(load >= 0)) return [];
      const limit: Limit = {
        kind,
        name,
        load,
        ...(metric && { metric }),
        ...(assumes && { assumes }),
      };
      snapshots.slice(1).forEach((to, at) => {
        const from = snapshots[at];
        const { load: then, items } = stretch(from, to);
        // With exponential gaps and services, each adds 1 / items to the variance of a load.
        const bar = (count: number): number => max(LEAST_PEAK, 1 + THRESHOLD * sqrt(2 / count));
        // A load cannot pass 1, so where it is full the rush shows only in the arrivals.
        const isRush = rate(from, to) > meanRate * bar(to.arrivals - from.arrivals);
        const isPeak = then > load * bar(items) || (then >= FULL && isRush);
        if (to.time > from.time && isPeak && then > (limit.peak?.load ?? 0)) {
          limit.peak = { load: then, from: from.time, to: to.time };
        }
      });
      return limit;
    });
  }

  #takeSnapshot(): void {
    if (this.#snapshots.push(this.#read()) > MAX_STRETCHES) {
      this.#snapshots = this.#snapshots.filter((_, index) => index % 2 === 0);
      this.#stride *= 2;
    }
    this.#untilNext = this.#stride;
  }

  #read(): Snapshot {
    const readings = this.gauges.map((gauge) => gauge.read());
    return { time: this.clock.now, arrivals: this.#arrivals, readings };
  }
}
