import { checkOptions } from '../../engine/loop';
import { isGrowing } from './growth';
import { Series, type SeriesPoint } from './series';
import { checkObservation } from './tally';

/** Whatever tells the time. An event loop does. */
export interface Clock {
  readonly now: number;
}

/** Options of a {@link Level}. */
export interface LevelOptions {
  /** The value to begin with. 0 by default. */
  initial?: number;
  /** The time on the clock before which nothing counts. 0 by default. */
  warmup?: number;
}

/**
 * A quantity that holds its value between changes, such as the length of a queue, summed up over
 * time. It only reads the clock, so it never affects a run. Until the warm-up ends, its figures
 * are NaN.
 *
 * @example
 * const inFlight = new Level(loop);
 * inFlight.add(1);
 * yield* loop.sleep(10);
 * inFlight.add(-1);
 */
export class Level {
  readonly #clock: Clock;
  readonly #start: number;
  readonly #series = new Series();
  // Numbers from the start: a field that was ever undefined makes V8 box each value stored in it.
  #value = 0;
  /** When the present value began to count. */
  #since = 0;
  #area = 0;
  #min = Infinity;
  #max = -Infinity;
  /** Counted from the start. */
  #lastRise = 0;
  /** The verdict on growth at the last rise, saved before a long decline thins its evidence away. */
  #grewUntilLastRise: boolean | undefined;

  constructor(clock: Clock, options: LevelOptions = {}) {
    if (typeof clock?.now !== 'number') {
      throw new TypeError('a Level needs the loop for its clock: new Level(loop)');
    }
    checkOptions('Level', options, ['initial', 'warmup']);
    const { initial = 0, warmup = 0 } = options;
    if (!(Number.isFinite(warmup) && warmup >= 0)) {
      throw new RangeError(`warmup must be a finite number, 0 or more, not ${warmup}`);
    }
    checkObservation(initial);
    this.#clock = clock;
    this.#value = initial;
    this.#start = this.#since = Math.max(clock.now, warmup);
  }

  /** Changes the level, as of now. */
  set(value: number): void {
    checkObservation(value);
    const now = this.#clock.now;
    const previous = this.#value;
    this.#value = value;
    if (now < this.#start) return;
    this.#area += previous * (now - this.#since);
    this.#since = now;
    if (previous < this.#min) this.#min = previous;
    if (previous > this.#max) this.#max = previous;
    const elapsed = now - this.#start;
    if (value > previous) {
      this.#lastRise = elapsed;
      this.#grewUntilLastRise = undefined;
    } else if (elapsed > 2 * this.#lastRise) {
      this.#grewUntilLastRise ??= this.growing;
    }
    this.#series.hold(previous, elapsed);
  }

  /** Raises the level by `amount`, or lowers it if that is negative. */
  add(amount: number): void {
    checkObservation(amount);
    this.set(this.#value + amount);
  }

  /** The level now. */
  get value(): number {
    return this.#value;
  }

  /** The mean up to now, weighted by time. Before any time has passed it is the level itself. */
  get mean(): number {
    if (this.#warmingUp) return NaN;
    const now = this.#clock.now;
    if (now === this.#start) return this.#value;
    return (this.#area + this.#value * (now - this.#since)) / (now - this.#start);
  }

  /** The lowest value, even if it lasted no time. */
  get min(): number {
    return this.#warmingUp ? NaN : Math.min(this.#min, this.#value);
  }

  /** The highest value, even if it lasted no time. */
  get max(): number {
    return this.#warmingUp ? NaN : Math.max(this.#max, this.#value);
  }

  /**
   * Whether the level was still climbing, beyond what chance explains, when it last rose; its
   * mean then depends on the length of the run. A final stretch in which it only fell is left out,
   * since even an overloaded queue drains once its arrivals stop.
   */
  get growing(): boolean {
    return this.#grewUntilLastRise ?? isGrowing(this.#series, this.#lastRise);
  }

  /** The history up to now, for a plot: at most 1,024 evenly spaced points, which keep every peak. */
  series(): SeriesPoint[] {
    if (this.#warmingUp) return [];
    const series = this.#series.copy();
    series.hold(this.#value, this.#clock.now - this.#start);
    return series.points(this.#start);
  }

  get #warmingUp(): boolean {
    return this.#clock.now < this.#start;
  }
}
