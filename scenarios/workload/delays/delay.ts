import { log, type Random } from '../../../engine/random';
import type { Delay } from '../schema/schema';
import { lognormalThrough } from './percentiles';

const { max, sqrt } = Math;

/** A function that draws the delay, in milliseconds, from `random`. */
export function sampler(delay: Delay, random: Random): () => number {
  if (typeof delay === 'number') return () => delay;
  if (!('distribution' in delay)) {
    const { mu, sigma } = lognormalThrough(delay);
    return () => random.lognormal(mu, sigma);
  }
  switch (delay.distribution) {
    case 'constant':
      return () => delay.value;
    case 'exponential':
      return () => random.exponential(delay.mean);
    case 'uniform':
      return () => random.uniform(delay.min, delay.max);
    case 'normal':
      return () => max(0, random.normal(delay.mean, delay.sd));
    case 'lognormal': {
      // What `random.lognormal(delay)` does, with its logarithm and root taken only once.
      const { mean, sd } = delay;
      const variance = log(1 + (sd / mean) * (sd / mean));
      const [mu, sigma] = [-variance / 2, sqrt(variance)];
      return () => mean * random.lognormal(mu, sigma);
    }
    case 'triangular':
      return () => random.triangular(delay.min, delay.mode, delay.max);
    case 'gamma':
      return () => random.gamma(delay.shape, delay.mean / delay.shape);
    case 'erlang':
      return () => random.erlang(delay.stages, delay.mean);
    case 'weibull':
      return () => random.weibull(delay.shape, delay.scale);
    case 'pareto':
      return () => random.pareto(delay.shape, delay.scale);
    case 'empirical':
      return () => random.pick(delay.values);
  }
}
