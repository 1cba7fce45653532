import { highWord } from '../../engine/loop';
import { Tally } from './tally';

const { abs, ceil, max, min } = Math;

/** One bar of a histogram: the observations from `low` up to `high`. The last bar includes `high`. */
export interface HistogramBin {
  low: number;
  high: number;
  count: number;
}

// The leading bits of a double already form a logarithmic scale, so finding a bucket needs no
// logarithm: sign and exponent pick a page, and the next seven bits one of its buckets.
const BUCKETS_PER_PAGE = 128;

// A page is one flat array with these three numbers for each bucket.
const COUNT = 0;
const LOW = 1;
const HIGH = 2;
const FIELDS = 3;

const RECENT = 32;

/**
 * A {@link Tally} that also gives quantiles and a histogram, in bounded memory: 3 KB for each
 * power of two that the observations touch, however many there are.
 *
 * A quantile is within 1/128 (0.8%) of the exact one. Zeros, the extremes and values that lie
 * further apart than that, such as small whole numbers, come out exactly.
 */
export class Quantiles extends Tally {
  readonly #pages = new Map<number, Float64Array>();
  /** The page last used for each low part of a key, which spares most observations the map. */
  readonly #recentPages = new Array<Float64Array>(RECENT);
  readonly #recentKeys = new Int16Array(RECENT).fill(-1);
  #zeros = 0;
  #sorted = { count: 0, buckets: [] as HistogramBin[] };

  /** @internal */
  protected override takeIn(value: number): void {
    if (value === 0) {
      this.#zeros++;
      return;
    }
    const leading = highWord(value);
    const key = leading >>> 20;
    if (this.#recentKeys[key % RECENT] !== key) this.#turnTo(key);
    const page = this.#recentPages[key % RECENT];
    const at = ((leading >>> 13) % BUCKETS_PER_PAGE) * FIELDS;
    if (page[at + COUNT]++ === 0) page[at + LOW] = page[at + HIGH] = value;
    else if (value < page[at + LOW]) page[at + LOW] = value;
    else if (value > page[at + HIGH]) page[at + HIGH] = value;
  }

  /** The lowest value that this `fraction` of the observations do not exceed: 0.95 gives p95. */
  quantile(fraction: number): number {
    if (!(typeof fraction === 'number' && fraction >= 0 && fraction <= 1)) {
      throw new RangeError(`quantile takes a fraction from 0 to 1, such as 0.95, not ${fraction}`);
    }
    // Shaved, because 0.07 * 100 is a little over 7.
    let rank = max(1, ceil(fraction * this.count * (1 - 1e-15)));
    for (const bucket of this.#buckets()) {
      if (rank <= bucket.count) return valueAtRank(bucket, rank);
      rank -= bucket.count;
    }
    return NaN;
  }

  /**
   * Bars of equal width from the lowest observation to the highest. There are fewer than `bins`
   * when the observations lie too close together to tell that many apart.
   */
  histogram(bins = 40): HistogramBin[] {
    if (!(Number.isInteger(bins) && bins >= 1)) {
      throw new RangeError(`histogram: bins must be a whole number, 1 or more, not ${bins}`);
    }
    if (this.count === 0) return [];
    const range = this.max - this.min;
    const widestBucket = max(abs(this.min), abs(this.max)) / BUCKETS_PER_PAGE;
    const length = range === 0 ? 1 : min(bins, ceil(range / widestBucket));
    const buckets = this.#buckets();
    const edge = (index: number): number => this.min + (range * index) / length;
    let counted = 0;
    return Array.from({ length }, (_, index) => {
      const last = index === length - 1;
      const high = last ? this.max : edge(index + 1);
      const below = last ? this.count : buckets.reduce((n, b) => n + countBelow(b, high), 0);
      const count = below - counted;
      counted = below;
      return { low: edge(index), high, count };
    });
  }

  #turnTo(key: number): void {
    const page = this.#pages.get(key) ?? new Float64Array(BUCKETS_PER_PAGE * FIELDS);
    this.#pages.set(key, page);
    this.#recentKeys[key % RECENT] = key;
    this.#recentPages[key % RECENT] = page;
  }

  /** The buckets in use, lowest first. */
  #buckets(): HistogramBin[] {
    const count = this.catchUp();
    if (this.#sorted.count !== count) this.#sorted = { count, buckets: this.#sortBuckets() };
    return this.#sorted.buckets;
  }

  #sortBuckets(): HistogramBin[] {
    const buckets = this.#zeros > 0 ? [{ low: 0, high: 0, count: this.#zeros }] : [];
    for (const page of this.#pages.values()) {
      for (let at = 0; at < page.length; at += FIELDS) {
        const count = page[at + COUNT];
        if (count > 0) buckets.push({ low: page[at + LOW], high: page[at + HIGH], count });
      }
    }
    return buckets.sort((a, b) => a.low - b.low);
  }
}

// Within a bucket, observations are taken to be evenly spaced from its lowest to its highest.

function valueAtRank({ low, high, count }: HistogramBin, rank: number): number {
  return rank === count ? high : low + (high - low) * ((rank - 1) / (count - 1));
}

function countBelow({ low, high, count }: HistogramBin, limit: number): number {
  if (limit <= low) return 0;
  if (limit > high) return count;
  return ceil(((limit - low) / (high - low)) * (count - 1));
}
