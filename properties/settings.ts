import fc from 'fast-check';

function fromEnvironment(name: string, fallback: number): number {
  const text = process.env[name];
  if (text === undefined || text === '') return fallback;
  if (!/^-?\d+$/.test(text)) throw new Error(`${name} must be a whole number, not "${text}"`);
  return Number(text);
}

/** Multiplies the runs of every property, for a soak. */
const factor = fromEnvironment('SEEDLOOP_PROPERTY_FACTOR', 1);
if (factor < 1) throw new Error(`SEEDLOOP_PROPERTY_FACTOR must be 1 or more, not ${factor}`);

/** Fixed by default, so that the suite gives the same answer every time. */
const seed = fromEnvironment('SEEDLOOP_PROPERTY_SEED', 1);

/** The parameters for `fc.assert`. A failure prints the seed and the shrunk counterexample. */
export function settings(runs = 200): { seed: number; numRuns: number } {
  return { seed, numRuns: runs * factor };
}

/** Seeds for a loop. */
export const seeds = fc.nat();

/** A seed with either order; mostly the random one, which has more to show. */
export const loopOptions = fc.record({
  seed: seeds,
  order: fc.constantFrom('random' as const, 'fifo' as const, 'random' as const),
});
