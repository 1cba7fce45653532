import { misfit, MISFIT_LIMIT } from './fixtures/fit';
import { Random } from './random';
import { WeightedTable } from './weighted-table';

const { exp, log, sign, sqrt, PI } = Math;

/** The gamma distribution function with scale 1, by its power series. `norm` is Γ(shape). */
function gammaCdf(x: number, shape: number, norm: number): number {
  let sum = 0;
  for (let n = 0, term = 1 / shape; term > sum * 1e-12; term *= x / (shape + ++n)) sum += term;
  return (sum * x ** shape * exp(-x)) / norm;
}

const normalCdf = (z: number): number => (1 + sign(z) * gammaCdf((z * z) / 2, 0.5, sqrt(PI))) / 2;

function poissonCdf(count: number, mean: number): number {
  let sum = 0;
  for (let k = 0, logTerm = -mean; k <= count; logTerm += log(mean / ++k)) sum += exp(logTerm);
  return sum;
}

function draws<T>(length: number, draw: (random: Random) => T): T[] {
  const random = new Random(1);
  return Array.from({ length }, () => draw(random));
}

const weights = new Map([0, 1, 0, 6, 3, 0].map((weight, item) => [item, weight]));
const table = new WeightedTable(weights);
const weightsCdf = (x: number): number => [0, 0.1, 0.1, 0.7, 1][x];

type Case = [draw: (random: Random) => number, cdf: (x: number) => number];

const continuous: Record<string, Case> = {
  next: [(r) => r.next(), (x) => x],
  uniform: [(r) => r.uniform(-2, 6), (x) => (x + 2) / 8],
  exponential: [(r) => r.exponential(5), (x) => 1 - exp(-x / 5)],
  normal: [(r) => r.normal(10, 3), (x) => normalCdf((x - 10) / 3)],
  lognormal: [(r) => r.lognormal(1, 0.5), (x) => normalCdf((log(x) - 1) / 0.5)],
  'lognormal by moments': [
    (r) => r.lognormal({ mean: 5, sd: 10 }),
    (x) => normalCdf((log(x) - log(5) / 2) / sqrt(log(5))),
  ],
  triangular: [
    (r) => r.triangular(1, 2, 5),
    (x) => (x < 2 ? (x - 1) ** 2 / 4 : 1 - (5 - x) ** 2 / 12),
  ],
  'triangular with the mode at an end': [(r) => r.triangular(0, 1, 1), (x) => x * x],
  gamma: [(r) => r.gamma(2.5, 2), (x) => gammaCdf(x / 2, 2.5, 0.75 * sqrt(PI))],
  'gamma with a shape below 1': [(r) => r.gamma(0.5, 2), (x) => gammaCdf(x / 2, 0.5, sqrt(PI))],
  erlang: [(r) => r.erlang(3, 6), (x) => 1 - poissonCdf(2, x / 2)],
  weibull: [(r) => r.weibull(1.5, 4), (x) => 1 - exp(-((x / 4) ** 1.5))],
  pareto: [(r) => r.pareto(2.5, 3), (x) => 1 - (3 / x) ** 2.5],
};

const discrete: Record<string, Case> = {
  integer: [(r) => r.integer(-1, 4), (x) => (x + 2) / 6],
  'integer of a vast range': [(r) => r.integer(1, 3e15), (x) => x / 3e15],
  chance: [(r) => Number(r.chance(0.3)), (x) => [0.7, 1][x] ?? 0],
  poisson: [(r) => r.poisson(3), (x) => poissonCdf(x, 3)],
  'poisson where the method changes': [(r) => r.poisson(10), (x) => poissonCdf(x, 10)],
  'poisson with a large mean': [(r) => r.poisson(2000), (x) => poissonCdf(x, 2000)],
  'poisson with the largest mean': [(r) => r.poisson(1e12), (x) => normalCdf((x - 1e12) / 1e6)],
  weighted: [(r) => r.weighted(weights), weightsCdf],
  'weighted from a table': [(r) => r.weighted(table), weightsCdf],
  empirical: [(r) => r.empirical([3, 1, 3, 2]), (x) => [0, 0.25, 0.5, 1][x]],
  pick: [(r) => r.pick([1, 2, 3]), (x) => x / 3],
};

test.each(Object.entries(continuous))('%s fits its distribution function', (_, [draw, cdf]) => {
  const values = draws(30_000, draw);
  expect(misfit(values, cdf)).toBeLessThan(MISFIT_LIMIT);
  expect(misfit(values, (x) => cdf(x * 1.1))).toBeGreaterThan(MISFIT_LIMIT);
});

test.each(Object.entries(discrete))('%s fits its distribution function', (_, [draw, cdf]) => {
  const values = draws(30_000, draw);
  expect(values.every(Number.isInteger)).toBe(true);
  expect(misfit(values, cdf, 1)).toBeLessThan(MISFIT_LIMIT);
});

test('shuffle gives every order as often, and leaves its input alone', () => {
  const items = Object.freeze(['a', 'b', 'c']);
  const orders = ['abc', 'acb', 'bac', 'bca', 'cab', 'cba'];
  const ranks = draws(30_000, (r) => 1 + orders.indexOf(r.shuffle(items).join('')));
  expect(misfit(ranks, (rank) => rank / 6, 1)).toBeLessThan(MISFIT_LIMIT);
});

test('an item of weight 0 is never drawn', () => {
  expect([0, 0.1, 1 - 2 ** -32].map((fraction) => table.itemAt(fraction))).toEqual([1, 3, 4]);
});

test('a distribution with no spread gives its one value', () => {
  const r = new Random();
  const sevens = [r.uniform(7, 7), r.integer(7, 7), r.normal(7, 0), r.triangular(7, 7, 7)];
  expect([...sevens, r.lognormal({ mean: 7, sd: 0 })]).toEqual([7, 7, 7, 7, 7]);
  expect([r.exponential(0), r.poisson(0), r.erlang(2, 0), r.weibull(2, 0)]).toEqual([0, 0, 0, 0]);
  expect([r.chance(0), r.chance(1)]).toEqual([false, true]);
});

// What a seed gives is a promise to users: never update this snapshot's existing values.
test('the first values of each distribution stay the same', () => {
  const first = Object.entries({ ...continuous, ...discrete }).map(
    ([name, [draw]]) => `${name}: ${draws(4, draw).join(' ')}`,
  );
  first.push(`shuffle: ${new Random(1).shuffle('abcdefgh').join('')}`);
  expect(first.join('\n')).toMatchInlineSnapshot(`
   "next: 0.23982830275781453 0.35378404473885894 0.14180367649532855 0.23148253117688
   uniform: -0.08137357793748379 0.8302723579108715 -0.8655705880373716 -0.14813975058495998
   exponential: 1.371054768966652 2.1831076749706937 0.7646119519744349 1.3164599259863294
   normal: 6.242611618453413 8.403715496105484 10.040254274577563 10.59760894233759
   lognormal: 1.4532008453421756 2.083298766128541 2.736580219377603 3.0029690734286314
   lognormal by moments: 0.45648440812465363 1.1384687585512316 2.274457661455179 2.8789771562461985
   triangular: 1.9794453588798397 2.215293289566441 1.753136578570789 1.9622526303978183
   triangular with the mode at an end: 0.4897226794399199 0.5947974821221581 0.3765682892853945 0.4811263151989091
   gamma: 1.5930880368576643 1.1521946428535494 4.946623375231315 2.3747956986562233
   gamma with a shape below 1: 0.3181917220691418 0.09441582180667979 0.00764022370052618 3.841365775425761
   erlang: 2.1994621005793484 1.6639541628893695 6.010740662113759 3.1190020748845537
   weibull: 1.6883009217728246 2.302131316667625 1.1438630817943853 1.643179787269593
   pareto: 3.3477774241836706 3.572483108702193 3.189235538027216 3.333187597922848
   integer: 0 1 -1 0
   integer of a vast range: 719484908520559 425411029647675 1517011013883357 2670292008994208
   chance: 1 0 1 1
   poisson: 2 2 4 6
   poisson where the method changes: 7 6 10 15
   poisson with a large mean: 1964 1945 2001 2064
   poisson with the largest mean: 999999205468 999998776397 1000000015787 1000001432902
   weighted: 3 3 3 3
   weighted from a table: 3 3 3 3
   empirical: 3 1 3 3
   pick: 1 2 1 1
   shuffle: defghacb"
  `);
});

test.each<[string, (random: Random) => unknown]>([
  ['uniform: max must be a finite number, 2 or more, not 1', (r) => r.uniform(2, 1)],
  ['uniform: max - min must be a finite number', (r) => r.uniform(-1e308, 1e308)],
  ['integer: max must be a whole number, not 2.5', (r) => r.integer(1, 2.5)],
  ['integer: max must be a finite number, 3 or more', (r) => r.integer(3, 2)],
  ['chance: probability must be a number from 0 to 1, not 30', (r) => r.chance(30)],
  ['exponential: mean must be a finite number, 0 or more, not -1', (r) => r.exponential(-1)],
  ['not the text "5"', (r) => r.exponential('5' as never)],
  ['normal: sd', (r) => r.normal(0, NaN)],
  ['lognormal: sigma', (r) => r.lognormal(0, -1)],
  ['lognormal: mean', (r) => r.lognormal({ mean: 0, sd: 1 })],
  ['triangular(min, mode, max): mode must be a number from 1 to 2', (r) => r.triangular(1, 5, 2)],
  ['gamma: shape', (r) => r.gamma(0, 1)],
  ['erlang: stages', (r) => r.erlang(1.5, 1)],
  ['weibull: scale', (r) => r.weibull(1, Infinity)],
  ['pareto: scale', (r) => r.pareto(1, 0)],
  ['poisson: mean', (r) => r.poisson(1e13)],
  ['weighted: each weight', (r) => r.weighted([['a', -1]])],
  ['weighted: the sum of the weights', (r) => r.weighted([['a', 0]])],
  ['must be [item, weight] pairs', (r) => r.weighted({ a: 1 } as never)],
  ['must be [item, weight] pairs', (r) => r.weighted([1, 2] as never)],
  ['empirical needs an array that is not empty', (r) => r.empirical([])],
  ['empirical: each observation', (r) => r.empirical([NaN])],
  ['pick needs an array that is not empty', (r) => r.pick([])],
])('refuses a bad argument: %s', (message, draw) => {
  expect(() => draw(new Random())).toThrow(message);
});
