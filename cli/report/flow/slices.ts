import type { Clock } from '../../../primitives';
import type { Fate } from '../../../scenarios/flow';

const { floor, log2, max, min } = Math;

/** A run ends up with between half this many slices and this many. */
const SLICES = 128;
/** Latencies are counted in buckets that are each 2% wider than the last, from a nanosecond up. */
const BUCKETS_PER_OCTAVE = 32;
const LEAST_OCTAVE = -20;
const BUCKETS = 64 * BUCKETS_PER_OCTAVE;

/** What is counted in each slice. */
type Happening = 'arrived' | 'retried' | 'late' | Fate;

/** Adds up neighbouring pairs of rows, in place. */
function halve(cells: Float64Array, rowLength = 1): void {
  const half = cells.length / 2;
  for (let at = 0; at < half; at++) {
    const first = 2 * at - (at % rowLength);
    cells[at] = cells[first] + cells[first + rowLength];
  }
  cells.fill(0, half);
}

/** A number that changes in steps, summed over each slice. */
class SlicedLevel {
  value = 0;
  readonly areas = new Float64Array(SLICES);
  private since = 0;

  constructor(private readonly slices: { width: number }) {}

  add(now: number, change: number): void {
    const { width } = this.slices;
    const since = this.since;
    if (this.value !== 0 && now > since) {
      for (let slice = floor(since / width); slice * width < now; slice++) {
        this.areas[slice] +=
          this.value * (min(now, (slice + 1) * width) - max(since, slice * width));
      }
    }
    this.since = now;
    this.value += change;
  }
}

/** A run in slices of equal length, which merge in pairs whenever the run outgrows them. */
export class Slices {
  /** In milliseconds. It is a power of two, so that no edge is rounded. */
  width = 2 ** LEAST_OCTAVE;
  /** For each stage: how many consumers it had, and how many of them were on an attempt. */
  readonly staffed: SlicedLevel[];
  readonly serving: SlicedLevel[];
  /** When the first and the last item were due, and when anything last happened. */
  readonly times = { firstDue: Infinity, lastDue: 0, end: 0 };
  readonly #counts: Record<Happening, Float64Array>;
  readonly #latencies = new Float64Array(SLICES * BUCKETS);

  constructor(
    private readonly clock: Clock,
    stages: number,
  ) {
    const levels = (): SlicedLevel[] => Array.from({ length: stages }, () => new SlicedLevel(this));
    const row = (): Float64Array => new Float64Array(SLICES);
    [this.staffed, this.serving] = [levels(), levels()];
    this.#counts = {
      arrived: row(),
      retried: row(),
      late: row(),
      completed: row(),
      dropped: row(),
      expired: row(),
      failed: row(),
      timedOut: row(),
    };
  }

  /** The time, for which there is then a slice. */
  now(): number {
    const { now } = this.clock;
    while (now >= this.width * SLICES) this.#widen();
    return (this.times.end = now);
  }

  count(what: Happening): void {
    const now = this.now();
    this.#counts[what][floor(now / this.width)]++;
  }

  /** An item counts where it was due, so that a full queue does not hide a burst. */
  arrived(due: number): void {
    const { times } = this;
    this.now();
    this.#counts.arrived[floor(due / this.width)]++;
    if (due < times.firstDue) times.firstDue = due;
    if (due > times.lastDue) times.lastDue = due;
  }

  closed(fate: Fate, due: number): void {
    this.count(fate);
    if (fate !== 'completed') return;
    const now = this.times.end;
    const bucket = floor((log2(now - due) - LEAST_OCTAVE) * BUCKETS_PER_OCTAVE);
    this.#latencies[floor(now / this.width) * BUCKETS + min(BUCKETS - 1, max(0, bucket))]++;
  }

  /** Where the slices begin, and where the last ends. A short last one is joined to the one before. */
  get edges(): number[] {
    const { end } = this.times;
    // A slice with a handful of items in it shows nothing but chance.
    const items = this.#counts.arrived.reduce((sum, count) => sum + count);
    while (end / this.width > max(16, items / 20)) this.#widen();
    const length = max(1, Math.round(end / this.width));
    return [...Array.from({ length }, (_, slice) => slice * this.width), end];
  }

  /** How often something happened in each millisecond of each slice. */
  rates(what: Happening): number[] {
    return this.#means(this.#counts[what]);
  }

  /** The mean of a level in each slice. */
  means(level: SlicedLevel): number[] {
    level.add(this.times.end, 0);
    // The shares of a batch may not add up to exactly 1.
    return this.#means(level.areas).map((mean) => (mean < 1e-9 ? 0 : mean));
  }

  /** A quantile, to about 1%, of the latencies of the items that completed in each slice, if any did. */
  latencies(fraction: number): (number | null)[] {
    const totals = this.#sums((slice) => this.#counts.completed[slice]);
    return totals.map((total, slice) => {
      const until = slice === totals.length - 1 ? min(SLICES, slice + 2) : slice + 1;
      for (let bucket = 0, seen = 0; total > 0 && bucket < BUCKETS; bucket++) {
        for (let row = slice; row < until; row++) seen += this.#latencies[row * BUCKETS + bucket];
        if (seen < fraction * total) continue;
        return bucket === 0 ? 0 : 2 ** ((bucket + 0.5) / BUCKETS_PER_OCTAVE + LEAST_OCTAVE);
      }
      return null;
    });
  }

  #sums(of: (slice: number) => number | undefined): number[] {
    const length = this.edges.length - 1;
    return Array.from(
      { length },
      (_, slice) => of(slice)! + (slice === length - 1 ? (of(length) ?? 0) : 0),
    );
  }

  #means(cells: Float64Array): number[] {
    const { edges } = this;
    return this.#sums((slice) => cells[slice]).map(
      (sum, slice) => sum / (edges[slice + 1] - edges[slice]),
    );
  }

  #widen(): void {
    for (const { areas } of [...this.staffed, ...this.serving]) halve(areas);
    for (const counts of Object.values(this.#counts)) halve(counts);
    if (this.#counts.completed.some((count) => count > 0)) halve(this.#latencies, BUCKETS);
    this.width *= 2;
  }
}
