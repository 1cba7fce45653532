const { sqrt } = Math;
const { isFinite } = Number;

/** Throws unless `value` is a finite number: one NaN would spoil every figure after it. */
export function checkObservation(value: number): void {
  if (!isFinite(value)) {
    const shown = typeof value === 'string' ? `the text "${value}"` : String(value);
    throw new RangeError(`an observation must be a finite number, not ${shown}`);
  }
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

  /** Records one observation. */
  add(value: number): void {
    checkObservation(value);
    // Welford's update: a plain sum of squares loses the variance of large, close values.
    const deviation = value - this.#mean;
    this.#mean += deviation / ++this.#count;
    this.#squaredDeviations += deviation * (value - this.#mean);
    if (value < this.#min) this.#min = value;
    if (value > this.#max) this.#max = value;
  }

  /** How many observations there have been. */
  get count(): number {
    return this.#count;
  }

  /** The arithmetic mean. */
  get mean(): number {
    return this.#count > 0 ? this.#mean : NaN;
  }

  /** The sample variance, which divides by `count - 1`. */
  get variance(): number {
    return this.#count > 1 ? this.#squaredDeviations / (this.#count - 1) : NaN;
  }

  /** The square root of {@link variance}. */
  get standardDeviation(): number {
    return sqrt(this.variance);
  }

  /** The lowest observation. */
  get min(): number {
    return this.#count > 0 ? this.#min : NaN;
  }

  /** The highest observation. */
  get max(): number {
    return this.#count > 0 ? this.#max : NaN;
  }
}
