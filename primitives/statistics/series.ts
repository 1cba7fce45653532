const { max: higher, min: lower } = Math;
const { NEGATIVE_INFINITY, POSITIVE_INFINITY } = Number;

/** What a level did from `time` until the next point. */
export interface SeriesPoint {
  time: number;
  /** Weighted by time. */
  mean: number;
  min: number;
  max: number;
}

/** A stretch of time, with the integral of the level over it. */
interface Slice {
  area: number;
  min: number;
  max: number;
}

/** The most points that a series has. Once it has filled, it has at least half as many. */
export const MAX_POINTS = 1024;

function emptySlice(): Slice {
  return { area: 0, min: POSITIVE_INFINITY, max: NEGATIVE_INFINITY };
}

function include(slice: Slice, value: number, duration: number): void {
  slice.area += value * duration;
  if (value < slice.min) slice.min = value;
  if (value > slice.max) slice.max = value;
}

function merge(a: Slice, b: Slice): Slice {
  return { area: a.area + b.area, min: lower(a.min, b.min), max: higher(a.max, b.max) };
}

/**
 * The history of a level in bounded memory: slices of equal width, which merge in pairs whenever
 * there are too many. Each keeps its extremes, so no peak is lost, however brief.
 * Times count from the start of the series.
 */
export class Series {
  #closed: Slice[] = [];
  #open = emptySlice();
  /** Zero until time first passes, since only that tells the scale of the model. */
  #width = 0;
  #openUntil = 0;
  #elapsed = 0;

  /** Records that the level has been `value` since the last call, and up to `elapsed`. */
  hold(value: number, elapsed: number): void {
    if (elapsed >= this.#openUntil && elapsed > 0) this.#closeSlices(value, elapsed);
    include(this.#open, value, elapsed - this.#elapsed);
    this.#elapsed = elapsed;
  }

  /** A copy that can be brought up to date, so that looking never changes later rounding. */
  copy(): Series {
    const copy = new Series();
    copy.#closed = [...this.#closed];
    copy.#open = { ...this.#open };
    copy.#width = this.#width;
    copy.#openUntil = this.#openUntil;
    copy.#elapsed = this.#elapsed;
    return copy;
  }

  /** One point for each slice, with `start` added to the times. */
  points(start: number): SeriesPoint[] {
    return [...this.#closed, this.#open].map(({ area, min, max }, index) => {
      const from = index * this.#width;
      const duration = lower(this.#width, this.#elapsed - from);
      const mean = duration > 0 ? area / duration : (min + max) / 2;
      return { time: start + from, mean: lower(higher(mean, min), max), min, max };
    });
  }

  #closeSlices(value: number, elapsed: number): void {
    if (this.#width === 0) this.#width = firstWidth(elapsed);
    while (elapsed >= this.#width * MAX_POINTS) this.#doubleWidth();
    for (;;) {
      this.#openUntil = (this.#closed.length + 1) * this.#width;
      if (elapsed < this.#openUntil) return;
      include(this.#open, value, this.#openUntil - this.#elapsed);
      this.#elapsed = this.#openUntil;
      this.#closed.push(this.#open);
      this.#open = emptySlice();
    }
  }

  #doubleWidth(): void {
    const closed = this.#closed;
    if (closed.length % 2 === 1) this.#open = merge(closed.pop()!, this.#open);
    this.#closed = [];
    for (let i = 0; i < closed.length; i += 2) this.#closed.push(merge(closed[i], closed[i + 1]));
    this.#width *= 2;
  }
}

/** The largest power of two that fills a series within `elapsed`; its multiples are all exact. */
function firstWidth(elapsed: number): number {
  let width = 1;
  while (width * MAX_POINTS < elapsed) width *= 2;
  while (width * MAX_POINTS > elapsed && width / 2 > 0) width /= 2;
  return width;
}
