import { explore, simulate, type EventLoop } from 'seedloop';
import { failureOf, withEnvironment } from '../fixtures/testing';

afterEach(() => jest.restoreAllMocks());

const passes = (loop: EventLoop): void => void loop.choose(2);
const fails = (loop: EventLoop): void => expect(loop.choose(50)).toBeLessThan(40);

test('the Replay line of a later call in a test says which, and only that one replays', async () => {
  await simulate(passes);
  const found = await failureOf(explore(fails, { seed: 0 }));
  expect(found.message).toContain(`SEEDLOOP_REPLAY=${found.token} SEEDLOOP_CALL=2 npx jest`);
  await withEnvironment({ SEEDLOOP_REPLAY: found.token, SEEDLOOP_CALL: '4' }, async () => {
    expect((await explore(passes, { runs: 3 })).runs).toBe(3);
    expect(await failureOf(explore(fails))).toMatchObject({ runs: 1, token: found.token });
  });
});

test('the count begins anew in each test, and leaves out what a body simulates', async () => {
  await simulate(() => simulate(passes));
  expect((await failureOf(explore(fails, { seed: 0 }))).message).toContain('SEEDLOOP_CALL=2 ');
});

test('a search that SEEDLOOP_REPLAY has cut to one passing run says so', async () => {
  const warn = jest.spyOn(console, 'warn').mockImplementation(() => {});
  const { token } = await failureOf(simulate(() => Promise.reject(new Error())));
  await withEnvironment({ SEEDLOOP_REPLAY: token }, () => explore(fails));
  expect(warn.mock.calls).toEqual([[expect.stringContaining('only that run')]]);
});

test('a token that is given as a seed gives a warning', async () => {
  const warn = jest.spyOn(console, 'warn').mockImplementation(() => {});
  const { token: seed } = await failureOf(explore(fails, { seed: 0 }));
  await simulate(passes, { seed });
  await explore(passes, { seed, runs: 1 });
  expect(warn.mock.calls).toEqual(Array(2).fill([expect.stringContaining('is a replay token')]));
});

test("the Replay line keeps the flag of Jest's ESM mode, if Node was given it", async () => {
  jest.replaceProperty(process, 'execArgv', ['--experimental-vm-modules']);
  await expect(explore(fails)).rejects.toThrow('NODE_OPTIONS=--experimental-vm-modules npx jest');
});
