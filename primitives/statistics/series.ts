const { floor, max: higher, min: lower } = Math;
const { NEGATIVE_INFINITY, POSITIVE_INFINITY } = Number;

/** What a level did from `time` until the next point. */
export interface SeriesPoint {
  time: number;
  /** Weighted by time. */
  mean: number;
  min: number;
  max: number;
}

/** `count` slices of time in a row that are all alike, with the integral of the level over one. */
interface Slices {
  count: number;
  area: number;
  min: number;
  max: number;
}

/** The most points that a series has. Once it has filled, it has at least half as many. */
export const MAX_POINTS = 1024;

function emptySlices(count: number): Slices {
  return { count, area: 0, min: POSITIVE_INFINITY, max: NEGATIVE_INFINITY };
}

function include(slices: Slices, value: number, duration: number): Slices {
  slices.area += value * duration;
  if (value < slices.min) slices.min = value;
  if (value > slices.max) slices.max = value;
  return slices;
}

/** `count` slices, each made of one from `a` and one from `b`. */
function merge(a: Slices, b: Slices, count: number): Slices {
  return { count, area: a.area + b.area, min: lower(a.min, b.min), max: higher(a.max, b.max) };
}

/**
 * The history of a level in bounded memory: slices of equal width, which merge in pairs whenever
 * there are too many. Each keeps its extremes, so no peak is lost, however brief.
 * The slices between two changes are alike and stored once, so a short run costs little.
 * Times count from the start of the series.
 */
export class Series {
  #closed: Slices[] = [];
  #closedCount = 0;
  #open = emptySlices(1);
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
    copy.#closedCount = this.#closedCount;
    copy.#open = { ...this.#open };
    copy.#width = this.#width;
    copy.#openUntil = this.#openUntil;
    copy.#elapsed = this.#elapsed;
    return copy;
  }

  /** How many slices begin at or before `time`. */
  countUpTo(time: number): number {
    return 1 + (this.#width > 0 ? lower(this.#closedCount, floor(time / this.#width)) : 0);
  }

  /** One point for each slice, with `start` added to the times. */
  points(start: number): SeriesPoint[] {
    const all = Array.from({ length: this.#closedCount + 1 }, (_, index) => index);
    return this.pointsAt(all, start);
  }

  /** The points of the slices with these numbers, which must be in ascending order. */
  pointsAt(indices: readonly number[], start = 0): SeriesPoint[] {
    let slices = this.#open;
    let next = 0;
    let reached = 0;
    return indices.map((index) => {
      for (; reached <= index; reached += slices.count) slices = this.#closed[next++] ?? this.#open;
      const { area, min, max } = slices;
      const from = index * this.#width;
      const duration = lower(this.#width, this.#elapsed - from);
      const mean = duration > 0 ? area / duration : (min + max) / 2;
      return { time: start + from, mean: lower(higher(mean, min), max), min, max };
    });
  }

  #closeSlices(value: number, elapsed: number): void {
    if (this.#width === 0) this.#width = firstWidth(elapsed);
    while (elapsed >= this.#width * MAX_POINTS) this.#doubleWidth();
    const width = this.#width;
    const ended = floor(elapsed / width);
    this.#openUntil = (ended + 1) * width;
    if (ended === this.#closedCount) return;
    const firstToEnd = this.#closedCount + 1;
    this.#closed.push(include(this.#open, value, firstToEnd * width - this.#elapsed));
    if (ended > firstToEnd)
      this.#closed.push(include(emptySlices(ended - firstToEnd), value, width));
    this.#closedCount = ended;
    this.#open = emptySlices(1);
    this.#elapsed = ended * width;
  }

  #doubleWidth(): void {
    const merged: Slices[] = [];
    let unpaired: Slices | undefined;
    for (const slices of this.#closed) {
      if (unpaired !== undefined) merged.push(merge(unpaired, slices, 1));
      const rest = unpaired === undefined ? slices.count : slices.count - 1;
      if (rest >= 2) merged.push(merge(slices, slices, rest >> 1));
      unpaired = rest % 2 === 1 ? slices : undefined;
    }
    if (unpaired !== undefined) this.#open = merge(unpaired, this.#open, 1);
    this.#closed = merged;
    this.#closedCount >>= 1;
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
