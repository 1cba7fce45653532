const { sqrt } = Math;
const { isFinite } = Number;

/** Observations are taken in this many at a time, which lets the processor overlap them. */
const BLOCK = 64;

/** Throws unless `value` is a finite number: one NaN would spoil every figure after it. */
export function checkObservation(value: number): void {
  if (!isFinite(value)) refuse(value);
}

function refuse(value: unknown): never {
  const shown = typeof value === 'string' ? `the text "${value}"` : String(value);
  throw new RangeError(`an observation must be a finite number, not ${shown}`);
}

/**
 * Sums up observations without keeping them. A figure that needs more observations than there
 * are, such as the mean of none, is NaN.
 *
 * @example
 * const latency = new Tally();
 * latency.add(loop.now - sentAt);
 */
export class Tally {
  #count = 0;
  #mean = 0;
  #squaredDeviations = 0;
  #min = Infinity;
  #max = -Infinity;
  /** The latest `#held` observations, which the figures have yet to take in. */
  readonly #latest = [0.5];
  #held = 0;

  /** Records one observation. */
  add(value: number): void {
    checkObservation(value);
    this.#latest[this.#held] = value;
    if (++this.#held === BLOCK) this.catchUp();
  }

  /** How many observations there have been. */
  get count(): number {
    return this.#count + this.#held;
  }

  /** The arithmetic mean. */
  get mean(): number {
    return this.catchUp() > 0 ? this.#mean : NaN;
  }

  /** The sample variance, which divides by `count - 1`. */
  get variance(): number {
    return this.catchUp() > 1 ? this.#squaredDeviations / (this.#count - 1) : NaN;
  }

  /** The square root of {@link variance}. */
  get standardDeviation(): number {
    return sqrt(this.variance);
  }

  /** The lowest observation. */
  get min(): number {
    return this.catchUp() > 0 ? this.#min : NaN;
  }

  /** The highest observation. */
  get max(): number {
    return this.catchUp() > 0 ? this.#max : NaN;
  }

  /** @internal Brings the figures up to date, and returns the count. */
  protected catchUp(): number {
    const values = this.#latest;
    const held = this.#held;
    let count = this.#count;
    let mean = this.#mean;
    let squares = this.#squaredDeviations;
    for (let i = 0; i < held; i++) {
      const value = values[i];
      // Welford's update: a plain sum of squares loses the variance of large, close values.
      const deviation = value - mean;
      mean += deviation / ++count;
      squares += deviation * (value - mean);
      if (value < this.#min) this.#min = value;
      if (value > this.#max) this.#max = value;
      this.takeIn(value);
    }
    this.#held = 0;
    this.#mean = mean;
    this.#squaredDeviations = squares;
    return (this.#count = count);
  }

  /** @internal Is called with each observation, as the figures take it in. */
  protected takeIn(value: number): void;
  protected takeIn(): void {}
}
