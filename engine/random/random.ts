import alea from 'seedrandom/lib/alea';
import { checkSeed, scramble, type Seed } from './seed';

// Captured once: a global lookup is 30 times slower inside Jest's sandbox.
const { floor, log } = Math;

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
  #key: string;
  // Seeded on first use: most short runs never draw.
  #source: Uniform | undefined;
  #streams: Map<string, Random> | undefined;

  constructor(seed: Seed = 0) {
    this.#key = JSON.stringify(String(checkSeed(seed)));
  }

  /** The stream of this name: always the same object, and independent of every other stream. */
  stream(name: string): Random {
    this.#streams ??= new Map();
    let stream = this.#streams.get(name);
    if (stream === undefined) {
      stream = new Random();
      stream.#key = this.#key + JSON.stringify(String(name));
      this.#streams.set(name, stream);
    }
    return stream;
  }

  /** A uniform number in [0, 1). */
  next(): number {
    return (this.#source ??= alea(scramble(this.#key)))();
  }

  /** An exponential number with this mean (not rate). */
  exponential(mean: number): number {
    if (!(mean >= 0 && mean < Infinity)) {
      throw new RangeError(`exponential: mean must be a finite number, 0 or more, not ${mean}`);
    }
    return 0 - mean * log(1 - this.next());
  }
}
