import alea from 'seedrandom/lib/alea';
import { exp, log } from './math';
import { arrivals, type RateFunction, type SteppedRate } from './arrivals';
import { checkAtLeast, checkBetween, checkFinite, checkPositive, checkWhole } from './check';
import { Draws } from './draws';
import { MAX_POISSON_MEAN, poisson, unitExponential, unitGamma, unitNormal } from './samplers';
import { checkSeed, scramble, type Seed } from './seed';
import { WeightedTable, type Weights } from './weighted-table';

// Captured once: a global lookup is 30 times slower inside Jest's sandbox.
const { floor, sqrt } = Math;

/** A source of uniform numbers in [0, 1), with 32 random bits each. */
export type Uniform = () => number;

/**
 * The engine's own source for one `purpose`, such as scheduling. It shares nothing with any
 * {@link Random} of the same seed, so what the engine draws never shifts what a model draws.
 */
export function engineSource(seed: Seed, purpose: string): Uniform {
  return alea(scramble(`${purpose}:${seed}`));
}

/** A whole number from 0 to `count - 1`, each as likely. */
export function below(source: Uniform, count: number): number {
  // One draw has 32 bits, which favours some values visibly once the range nears that size.
  const fraction = count <= 0x100000 ? source() : source() + floor(source() * 2 ** 21) / 2 ** 53;
  return floor(fraction * count);
}

/**
 * Seeded random numbers for models. The same seed gives the same numbers on every machine.
 *
 * @example
 * const arrivals = loop.random.stream('arrivals');
 * yield* loop.sleep(arrivals.exponential(10));
 */
export class Random {
  readonly #draws: Draws;
  #streams: Map<string, Random> | undefined;

  constructor(seed: Seed = 0) {
    this.#draws = new Draws(JSON.stringify(String(checkSeed(seed))));
  }

  /** The stream of this name: always the same object, and independent of every other stream. */
  stream(name: string): Random {
    this.#streams ??= new Map();
    let stream = this.#streams.get(name);
    if (stream === undefined) {
      stream = new Random();
      stream.#draws.key = this.#draws.key + JSON.stringify(String(name));
      this.#streams.set(name, stream);
    }
    return stream;
  }

  /** A uniform number in [0, 1). */
  next(): number {
    return this.#draws.next();
  }

  /** A uniform number from `min` up to `max`. */
  uniform(min: number, max: number): number {
    checkFinite('uniform: min', min);
    checkAtLeast('uniform: max', max, min);
    checkFinite('uniform: max - min', max - min);
    return min + (max - min) * this.next();
  }

  /** A whole number from `min` to `max`, both included, each as likely. */
  integer(min: number, max: number): number {
    checkWhole('integer: min', min);
    checkWhole('integer: max', max);
    checkAtLeast('integer: max', max, min);
    checkWhole('integer: max - min', max - min);
    return min + this.#below(max - min + 1);
  }

  /** True with this probability. */
  chance(probability: number): boolean {
    checkBetween('chance: probability', probability, 0, 1);
    return this.next() < probability;
  }

  /** An exponential number with this mean (not rate). */
  exponential(mean: number): number {
    checkAtLeast('exponential: mean', mean, 0);
    return 0 - mean * this.#draws.nextLog();
  }

  /** A normal number with this mean and standard deviation. It can be negative, unlike a delay. */
  normal(mean: number, sd: number): number {
    checkFinite('normal: mean', mean);
    checkAtLeast('normal: sd', sd, 0);
    return mean + sd * unitNormal(this);
  }

  /** A number whose logarithm is normal, with mean `mu` and standard deviation `sigma`. */
  lognormal(mu: number, sigma: number): number;
  /** A lognormal number, given the mean and standard deviation of the numbers themselves. */
  lognormal(moments: { mean: number; sd: number }): number;
  lognormal(mu: number | { mean: number; sd: number }, sigma?: number): number {
    if (typeof mu === 'object' && mu !== null) {
      const { mean, sd } = mu;
      checkPositive('lognormal: mean', mean);
      checkAtLeast('lognormal: sd', sd, 0);
      const variance = log(1 + (sd / mean) * (sd / mean));
      return mean * this.lognormal(-variance / 2, sqrt(variance));
    }
    checkFinite('lognormal: mu', mu);
    checkAtLeast('lognormal: sigma', sigma!, 0);
    return exp(mu + sigma! * unitNormal(this));
  }

  /** A number from `min` to `max`, most likely near `mode`. */
  triangular(min: number, mode: number, max: number): number {
    checkFinite('triangular: min', min);
    checkAtLeast('triangular: max', max, min);
    checkBetween('triangular(min, mode, max): mode', mode, min, max);
    const range = max - min;
    const fraction = this.next();
    return fraction * range < mode - min
      ? min + sqrt(fraction * range * (mode - min))
      : max - sqrt((1 - fraction) * range * (max - mode));
  }

  /** A gamma number. Its mean is `shape * scale`. */
  gamma(shape: number, scale: number): number {
    checkPositive('gamma: shape', shape);
    checkAtLeast('gamma: scale', scale, 0);
    return scale * unitGamma(this, shape);
  }

  /** The total time of so many exponential stages, where `mean` is the mean of the total. */
  erlang(stages: number, mean: number): number {
    checkWhole('erlang: stages', stages);
    checkAtLeast('erlang: stages', stages, 1);
    checkAtLeast('erlang: mean', mean, 0);
    return (mean / stages) * unitGamma(this, stages);
  }

  /** A Weibull number. With a shape of 1 it is exponential, with `scale` as its mean. */
  weibull(shape: number, scale: number): number {
    checkPositive('weibull: shape', shape);
    checkAtLeast('weibull: scale', scale, 0);
    return scale * exp(log(unitExponential(this)) / shape);
  }

  /** A Pareto number, `scale` or more. The lower the shape, the heavier the tail. */
  pareto(shape: number, scale: number): number {
    checkPositive('pareto: shape', shape);
    checkPositive('pareto: scale', scale);
    return scale * exp(unitExponential(this) / shape);
  }

  /** A Poisson count with this mean. */
  poisson(mean: number): number {
    checkBetween('poisson: mean', mean, 0, MAX_POISSON_MEAN);
    return poisson(this, mean);
  }

  /** One of the items, as likely as its weight. Pass a {@link WeightedTable} to draw many times. */
  weighted<T>(weights: WeightedTable<T> | Weights<T>): T {
    const table = weights instanceof WeightedTable ? weights : new WeightedTable(weights);
    return table.itemAt(this.next());
  }

  /** A number from the distribution of these measurements: one of them, each as likely. */
  empirical(observations: ArrayLike<number>): number {
    const value = this.#oneOf('empirical', observations);
    checkFinite('empirical: each observation', value);
    return value;
  }

  /** One of the items, each as likely. */
  pick<T>(items: ArrayLike<T>): T {
    return this.#oneOf('pick', items);
  }

  /** A new array of the items, with every order as likely. */
  shuffle<T>(items: Iterable<T>): T[] {
    const shuffled = [...items];
    for (let last = shuffled.length - 1; last > 0; last--) {
      const other = this.#below(last + 1);
      [shuffled[last], shuffled[other]] = [shuffled[other], shuffled[last]];
    }
    return shuffled;
  }

  /**
   * The times, in order, of Poisson arrivals whose rate changes over time.
   *
   * @example
   * const day = { steps: [[0, 2], [9, 40], [17, 5]], period: 24 } as const;
   * for (const time of loop.random.arrivals(day)) yield* loop.sleepUntil(time);
   */
  arrivals(profile: SteppedRate | RateFunction): Generator<number, void> {
    return arrivals(this, profile);
  }

  #below(count: number): number {
    return below(() => this.#draws.next(), count);
  }

  #oneOf<T>(method: string, items: ArrayLike<T>): T {
    if (!(items?.length > 0)) throw new RangeError(`${method} needs an array that is not empty`);
    return items[this.#below(items.length)];
  }
}
