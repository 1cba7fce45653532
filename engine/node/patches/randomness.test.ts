import nodeCrypto from 'node:crypto';
import { promisify } from 'node:util';
import { simulate, type EventLoop } from '../../..';

const hex = (bytes: Uint8Array): string => Buffer.from(bytes).toString('hex');

test.each<[string, () => unknown]>([
  ['Math.random', () => Math.random()],
  ['the global randomUUID', () => crypto.randomUUID()],
  ['the global getRandomValues', () => hex(crypto.getRandomValues(new Uint8Array(8)))],
  ['randomUUID', () => nodeCrypto.randomUUID()],
  ['getRandomValues', () => hex(nodeCrypto.getRandomValues(new Uint8Array(8)))],
  ['randomBytes', () => hex(nodeCrypto.randomBytes(8))],
  ['randomFillSync', () => hex(nodeCrypto.randomFillSync(new Uint8Array(8)))],
  ['randomInt', () => nodeCrypto.randomInt(2 ** 40)],
  ['randomInt with a callback', () => promisify<number, number>(nodeCrypto.randomInt)(2 ** 40)],
])('%s comes from the seed inside a simulation, and never outside', async (_, draw) => {
  const drawFor = async (seed: number): Promise<unknown[]> => {
    const body = async (loop: EventLoop) => [await draw(), await loop.outside(draw)];
    return (await simulate(body, { seed })).value;
  };
  const [first, again, other] = [await drawFor(1), await drawFor(1), await drawFor(2)];
  expect(again[0]).toBe(first[0]);
  expect(other[0]).not.toBe(first[0]);
  expect(again[1]).not.toBe(first[1]);
});

test('seeded values have the form and the range of real ones', () =>
  simulate(() => {
    expect(crypto.randomUUID()).toMatch(
      /^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-.{12}$/,
    );
    const dice = new Set(Array.from({ length: 200 }, () => nodeCrypto.randomInt(1, 7)));
    expect([...dice].sort()).toEqual([1, 2, 3, 4, 5, 6]);
    const part = nodeCrypto.randomFillSync(new Uint32Array(4), 1, 2);
    expect([...part].map(Boolean)).toEqual([false, true, true, false]);
    expect(() => nodeCrypto.randomInt(5, 5)).toThrow('out of range');
    expect(() => crypto.getRandomValues(new Float64Array(1) as never)).toThrow('integer');
  }));
