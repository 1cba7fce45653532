import { misfit, MISFIT_LIMIT } from './fixtures/fit';
import { engineSource, Random } from './random';

const { floor } = Math;

const take = (random: Random, length: number): number[] =>
  Array.from({ length }, () => random.next());

/** How far the pairs are from filling an 8 by 8 grid evenly, as independent numbers would. */
function dependence(xs: number[], ys: number[]): number {
  const cells = ys.map((y, i) => 1 + 8 * floor(xs[i] * 8) + floor(y * 8));
  return misfit(cells, (cell) => cell / 64, 1);
}

test('a number and its text are the same seed', () => {
  expect(take(new Random(7), 5)).toEqual(take(new Random('7'), 5));
});

test.each([NaN, Infinity, null, {}])('refuses the seed %p', (seed) => {
  expect(() => new Random(seed as number)).toThrow(/seed must be/);
});

test('a stream is one object, unmoved by draws from its parent and siblings', () => {
  const busy = new Random(1);
  take(busy, 10);
  take(busy.stream('other'), 10);
  expect(busy.stream('a')).toBe(busy.stream('a'));
  expect(take(busy.stream('a'), 5)).toEqual(take(new Random(1).stream('a'), 5));
});

test.each<[string, Random, Random]>([
  ['neighbouring seeds', new Random(1), new Random(2)],
  ['seeds that raw alea confuses', new Random('1'), new Random('11')],
  ['a stream and its parent', new Random(1), new Random(1).stream('')],
  ['sibling streams', new Random(1).stream('a1'), new Random(1).stream('a2')],
  ['one stream under two seeds', new Random(1).stream('a'), new Random(2).stream('a')],
  ['names that join alike', new Random(1).stream('1a'), new Random(11).stream('a')],
  ['nested and joined names', new Random().stream('a').stream('b'), new Random().stream('ab')],
])('%s are independent', (_, a, b) => {
  expect(dependence(take(a, 10_000), take(b, 10_000))).toBeLessThan(MISFIT_LIMIT);
});

test('the first numbers of consecutive seeds are uniform and independent', () => {
  const firsts = Array.from({ length: 10_000 }, (_, seed) => new Random(seed).next());
  expect(new Set(firsts).size).toBe(firsts.length);
  expect(misfit(firsts, (x) => x)).toBeLessThan(MISFIT_LIMIT);
  expect(dependence(firsts, firsts.slice(1))).toBeLessThan(MISFIT_LIMIT);
  expect(dependence(firsts, firsts)).toBeGreaterThan(MISFIT_LIMIT);
});

test('the first numbers of a stream and of the engine stay the same', () => {
  const firsts = [new Random(1).stream('a').next(), engineSource(1, 'a')()];
  expect(firsts.join(' ')).toMatchInlineSnapshot(`"0.21687315637245774 0.3334872778505087"`);
});
