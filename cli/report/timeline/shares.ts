import { STATES, type Shares, type State } from '../page/data';

const { floor, max, min, round } = Math;
const SLICES = 512;
const KINDS = STATES.length;

/** Sums up spans in slices of equal width, which merge in pairs whenever the axis outgrows them. */
export class ShareCounter {
  readonly #amounts = new Float64Array(SLICES * KINDS);
  /** Zero until a span has a length, since only that tells the scale. */
  #width = 0;

  /** The slice in which the latest span ended. Nearly every span of a long run lies within it. */
  #latest = 0;

  add(state: State, from: number, to: number): void {
    if (!(to > from)) return;
    const kind = state === 'running' ? 0 : state === 'sleeping' ? 1 : 2;
    const start = this.#latest * this.#width;
    if (from >= start && to <= start + this.#width)
      this.#amounts[this.#latest * KINDS + kind] += to - from;
    else if (to < Infinity) this.#spread(kind, from, to);
  }

  #spread(kind: number, from: number, to: number): void {
    if (this.#width === 0) this.#width = max(to / SLICES, Number.MIN_VALUE);
    while (to > this.#width * SLICES) this.#doubleWidth();
    const width = this.#width;
    for (let slice = floor(from / width); slice < SLICES && slice * width < to; slice++) {
      this.#latest = slice;
      this.#amounts[slice * KINDS + kind] +=
        min(to, (slice + 1) * width) - max(from, slice * width);
    }
  }

  /** Where spans overlap, as those of several tasks do, the shares are of their sum. */
  shares(): Shares {
    const width = this.#width;
    const slices = Array.from({ length: width > 0 ? SLICES : 0 }, (_, slice) => {
      const amounts = [...this.#amounts.subarray(slice * KINDS, (slice + 1) * KINDS)];
      const total = amounts.reduce((sum, amount) => sum + amount);
      return total > 0 ? amounts.map((amount) => round((100 * amount) / max(width, total))) : [];
    });
    return { width, slices: slices.slice(0, slices.findLastIndex((s) => s.length > 0) + 1) };
  }

  #doubleWidth(): void {
    const amounts = this.#amounts;
    const half = amounts.length / 2;
    for (let at = 0; at < half; at++) {
      const first = 2 * at - (at % KINDS);
      amounts[at] = amounts[first] + amounts[first + KINDS];
    }
    amounts.fill(0, half);
    this.#width *= 2;
    this.#latest = 0;
  }
}
