import { checkAtLeast, checkPositive } from './check';

/** Items with their weights, as `[item, weight]` pairs or a `Map`. Weights need not add up to 1. */
export type Weights<T> = Iterable<readonly [item: T, weight: number]>;

/**
 * Weights prepared once, so that each `random.weighted(table)` takes O(log n) time and not O(n).
 *
 * @example
 * const routes = new WeightedTable([['cache', 9], ['database', 1]]);
 * const route = loop.random.weighted(routes);
 */
export class WeightedTable<T> {
  readonly #items: T[] = [];
  readonly #runningTotals: number[] = [];

  constructor(weights: Weights<T>) {
    const misshapen = (): Error =>
      new TypeError("weights must be [item, weight] pairs, such as [['hit', 9], ['miss', 1]]");
    if (typeof weights?.[Symbol.iterator] !== 'function') throw misshapen();
    let total = 0;
    for (const pair of weights) {
      if (!Array.isArray(pair)) throw misshapen();
      const [item, weight] = pair;
      checkAtLeast('weighted: each weight', weight, 0);
      if (weight === 0) continue;
      this.#items.push(item);
      this.#runningTotals.push((total += weight));
    }
    checkPositive('weighted: the sum of the weights', total);
  }

  /**
   * The item that lies this `fraction` of the way through the total weight.
   * @internal
   */
  itemAt(fraction: number): T {
    const totals = this.#runningTotals;
    let low = 0;
    let high = totals.length - 1;
    const target = fraction * totals[high];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (totals[middle] > target) high = middle;
      else low = middle + 1;
    }
    return this.#items[low];
  }
}
