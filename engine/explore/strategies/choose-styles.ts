import { exp, log } from '../../random/math';
import { below, type Uniform } from '../../random/random';

const { floor, max, min } = Math;

type Answers = (count: number) => number;
type Style = (random: Uniform) => Answers;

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
  const inset = count > 3 && random() < 0.2 ? 1 : 0;
  return random() < 0.5 ? inset : count - 1 - inset;
};

/** Mostly 0: a plain run with a few things out of the ordinary. */
const sparse: Style = (random) => (count) => (random() < 0.6 ? 0 : below(random, count));

/** Every order of magnitude as often, so that short and long delays meet. */
const scaled: Style = (random) => (count) => min(count, floor(exp(random() * log(count + 1)))) - 1;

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

const SIMPLE_STYLES = [uniform, narrow, edges, sparse, scaled, repeats];

const drawFrom = (styles: Style[], random: Uniform): Answers =>
  styles[below(random, styles.length)](random);

/** A style for each size of range, since calls with one range are usually about one thing. */
const varied: Style = (random) => {
  const styles = new Map<number, Answers>();
  return (count) => {
    if (!styles.has(count)) styles.set(count, drawFrom(SIMPLE_STYLES, random));
    return (styles.get(count) as Answers)(count);
  };
};

/**
 * Answers one run's calls of `choose` in a style drawn for that run. Independent uniform values
 * almost never coincide or sit at an edge, and most races need them to.
 */
export function styledChoices(random: Uniform): Answers {
  return drawFrom([...SIMPLE_STYLES, edges, varied], random);
}
