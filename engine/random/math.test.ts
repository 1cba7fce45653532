import { createHash } from 'node:crypto';
import { Random } from './random';
import { exp, log } from './math';

const EDGES = [0, -0, 1, -1, NaN, Infinity, -Infinity, Number.MAX_VALUE, Number.MIN_VALUE, 1e-310];

/** Numbers of every size, and close to 1, where the method has a case of its own. */
function samples(): number[] {
  const random = new Random(1);
  const bits = Uint32Array.from({ length: 40_000 }, () => random.next() * 2 ** 32);
  const near = [1e-5, 1, 4, 1500].flatMap((width) =>
    Array.from({ length: 10_000 }, () => 1 + (random.next() - 0.5) * width),
  );
  return [
    ...EDGES,
    709.782712893384,
    -745.1332191019411,
    ...new Float64Array(bits.buffer),
    ...near,
  ];
}

const digest = (fn: (x: number) => number): string =>
  createHash('sha256').update(samples().map(fn).join()).digest('hex').slice(0, 16);

// The digests are those of Math.log and Math.exp on Node 20.
test('log gives the bits that stored seeds depend on', () => {
  expect(digest(log)).toBe('61549cd2e61c4f1e');
});

test('exp gives the bits that stored seeds depend on', () => {
  expect(digest(exp)).toBe('35cf7a8ceb4a1a83');
});
