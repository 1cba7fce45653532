import { exercise, explore, remote, simulate } from 'seedloop';
import { sleep } from '../node/fixtures/testing';

async function printedBy(work) {
  const warn = jest.spyOn(console, 'warn').mockImplementation(() => {});
  await work();
  const warnings = warn.mock.calls.flat();
  warn.mockRestore();
  return warnings;
}

const search = (body) => printedBy(() => explore(body, { seed: 0, runs: 60 }));

function warningsOf(
  operationsOf,
  apply = (state): { state: number; value?: unknown } => ({ state, value: undefined }),
) {
  const options = { expected: () => true, model: { initial: 0, apply } };
  return search((loop) => exercise(loop, operationsOf(loop), options));
}

test('an operation that is rejected in every run is named, since no model can refuse it', async () => {
  const operations = () => ({ set: () => {}, get: () => Promise.reject(new TypeError('a typo')) });
  expect(await warningsOf(operations)).toEqual([
    expect.stringContaining('every call of get was rejected'),
  ]);
});

test('one that is only often rejected is not', async () => {
  const operations = (loop) => ({ get: () => remote(loop, () => {}, { failures: true })() });
  expect(await warningsOf(operations)).toEqual([]);
});

test('a model that never asks for a value is named', async () => {
  expect(
    await warningsOf(
      () => ({ get: () => 1 }),
      (state) => ({ state }),
    ),
  ).toEqual([expect.stringContaining('only ever given { state }')]);
});

test('so is a failed assertion that `expected` lets through', async () => {
  const operations = (loop) => ({ get: () => expect(loop.choose(2)).toBe(0) });
  expect(await warningsOf(operations)).toEqual([
    expect.stringContaining('failed assertion in get'),
  ]);
});

describe('a body that ends before its first timer', () => {
  const forgetful = (loop) => void sleep(5 + loop.choose(2)).then(() => loop.fail('reached'));
  const warning = [expect.stringMatching(/ended at t=0 with setTimeout\([56]\) pending/)];

  test('gives a warning, whose advice works', async () => {
    expect(await search(forgetful)).toEqual(warning);
    expect(await printedBy(() => simulate(forgetful))).toEqual(warning);
    const mended = async (loop) => {
      forgetful(loop);
      await loop.idle({ for: Infinity });
    };
    await expect(simulate(mended)).rejects.toThrow('reached');
  });

  test('gives none if only some runs do, or the timer keeps nothing alive', async () => {
    expect(await search((loop) => Promise.race([loop.sleep(loop.choose(2)), sleep(9)]))).toEqual(
      [],
    );
    expect(await printedBy(() => simulate(() => void setTimeout(() => {}, 5).unref()))).toEqual([]);
  });
});

test('a range that is given to choose gives a warning, since it is not one', async () => {
  expect(await printedBy(() => simulate((loop) => loop.choose(1, 10 as never)))).toEqual([
    expect.stringContaining('choose takes one number'),
  ]);
});
