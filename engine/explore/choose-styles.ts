import { below, type Uniform } from '../random/random';

const { floor, max, min } = Math;

type Style = (random: Uniform) => (count: number) => number;

const uniform: Style = (random) => (count) => below(random, count);

/** Values close together, so that delays built from them tie and overlap. */
const narrow: Style = (random) => {
  const width = 2 + below(random, 5);
  const start = random() < 0.75 ? 0 : random();
  return (count) => floor(start * max(0, count - width + 1)) + below(random, min(width, count));
};

/** The ends of the range and their neighbours, where off-by-one errors live. */
const edges: Style = (random) => (count) => {
  if (random() < 0.25) return below(random, count);
  const inset = random() < 0.75 ? 0 : 1;
  return random() < 0.5 ? inset : count - 1 - inset;
};

/** Values that have come up before, so that things happen at the same time or to the same key. */
const repeats: Style = (random) => {
  const earlier = new Map<number, number[]>();
  return (count) => {
    const values = earlier.get(count) ?? [];
    if (values.length > 0 && random() < 0.6) return values[below(random, values.length)];
    const value = below(random, count);
    if (values.length < 64) earlier.set(count, [...values, value]);
    return value;
  };
};

const STYLES = [uniform, narrow, narrow, edges, repeats];

/**
 * Answers one run's calls of `choose` in a style drawn for that run. Independent uniform values
 * almost never coincide, and most races need two things to coincide.
 */
export function styledChoices(random: Uniform): (count: number) => number {
  return STYLES[below(random, STYLES.length)](random);
}
