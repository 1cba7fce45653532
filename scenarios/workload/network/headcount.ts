import type { Clock } from '../../../primitives';

/**
 * How many consumers are in some state, summed over time. It changes twice for every item, so
 * unlike a `Level` it keeps no history.
 */
export class Headcount {
  #count = 0;
  #since = 0;
  #time = 0;

  constructor(
    private readonly clock: Clock,
    warmup: number,
  ) {
    this.#since = warmup;
  }

  add(change: number): void {
    const { now } = this.clock;
    if (now > this.#since) {
      this.#time += this.#count * (now - this.#since);
      this.#since = now;
    }
    this.#count += change;
  }

  /** The time that they have spent in the state since the warm-up, in all. */
  get time(): number {
    return this.#time + this.#count * Math.max(0, this.clock.now - this.#since);
  }
}
