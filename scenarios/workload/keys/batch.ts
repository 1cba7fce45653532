// A stage's `batch`.
import type { Random } from '../../../engine/random';
import { Tally } from '../../../primitives';
import { sampler } from '../delays/delay';
import type { Item } from '../network/item';
import type { BatchSpec } from '../schema/schema';

/** Times the attempts of a stage that serves several items at once. */
export class Batcher {
  /** How many items each attempt had. */
  readonly sizes = new Tally();
  readonly #drawPerItem: () => number;

  constructor(
    private readonly spec: BatchSpec,
    private readonly drawService: () => number,
    random: Random,
  ) {
    this.#drawPerItem = sampler(spec.perItem, random.stream('perItem'));
  }

  /**
   * How long an attempt at these items takes, and its `effort`: the share of that time which they
   * would have cost in a full batch. A stage whose batches are small has that much in reserve.
   */
  draw(items: Item[]): { time: number; effort: number } {
    let logged: number | undefined;
    let own = 0;
    for (const { service } of items) {
      if (service !== undefined) logged = Math.max(logged ?? 0, service);
      own += this.#drawPerItem();
    }
    if (items.at(-1)!.weight > 0) this.sizes.add(items.length);
    const shared = logged ?? this.drawService();
    const time = shared + own;
    return { time, effort: time > 0 ? ((shared * items.length) / this.spec.size + own) / time : 1 };
  }
}
