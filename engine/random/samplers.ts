// The distributions that take more than a formula. They use only log, exp and sqrt, since the last
// digit of Math.pow, sin and cos depends on the version of Node.
import { exp, log } from './math';

const { abs, floor, sqrt, PI } = Math;

/** Gives uniform numbers in [0, 1). */
export interface Source {
  next(): number;
}

/** An exponential number with mean 1. */
export function unitExponential(source: Source): number {
  return 0 - log(1 - source.next());
}

/** A normal number with mean 0 and standard deviation 1, by Marsaglia's polar method. */
export function unitNormal(source: Source): number {
  for (;;) {
    const x = 2 * source.next() - 1;
    const y = 2 * source.next() - 1;
    const square = x * x + y * y;
    if (square > 0 && square < 1) return x * sqrt((-2 * log(square)) / square);
  }
}

/** A gamma number with scale 1, by Marsaglia and Tsang's method. The names are the paper's. */
export function unitGamma(source: Source, shape: number): number {
  if (shape < 1) return unitGamma(source, shape + 1) * exp(-unitExponential(source) / shape);
  const d = shape - 1 / 3;
  const c = 1 / sqrt(9 * d);
  for (;;) {
    const x = unitNormal(source);
    const root = 1 + c * x;
    if (root <= 0) continue;
    const v = root * root * root;
    if (-unitExponential(source) < (x * x) / 2 + d * (1 - v + log(v))) return d * v;
  }
}

/** Beyond this mean, rounding would distort the acceptance test of {@link poisson}. */
export const MAX_POISSON_MEAN = 1e12;

/** A Poisson count, in a time that does not grow with the mean. */
export function poisson(source: Source, mean: number): number {
  return mean < 10 ? poissonByProducts(source, mean) : poissonByRejection(source, mean);
}

function poissonByProducts(source: Source, mean: number): number {
  const limit = exp(-mean);
  let count = 0;
  for (let product = source.next(); product > limit; product *= source.next()) count++;
  return count;
}

/** Hörmann's transformed rejection with squeeze (PTRS), with the paper's constants. */
function poissonByRejection(source: Source, mean: number): number {
  const b = 0.931 + 2.53 * sqrt(mean);
  const a = -0.059 + 0.02483 * b;
  const hatScale = 1.1239 + 1.1328 / (b - 3.4);
  const squeeze = 0.9277 - 3.6224 / (b - 2);
  for (;;) {
    const u = source.next() - 0.5;
    const v = 1 - source.next();
    const margin = 0.5 - abs(u);
    const count = floor(((2 * a) / margin + b) * u + mean + 0.43);
    if (margin >= 0.07 && v <= squeeze) return count;
    if (count < 0 || (margin < 0.013 && v > margin)) continue;
    const logHeight = log((v * hatScale) / (a / (margin * margin) + b));
    if (logHeight <= count * log(mean) - mean - logFactorial(count)) return count;
  }
}

function logFactorial(n: number): number {
  if (n < 2) return 0;
  if (n < 16) return log(n) + logFactorial(n - 1);
  // Stirling's series.
  return n * log(n) - n + log(2 * PI * n) / 2 + 1 / (12 * n) - 1 / (360 * n * n * n);
}
