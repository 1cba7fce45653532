import { explore, type EventLoop } from 'seedloop';
import { failureOf } from '../fixtures/testing';

/** The real clock as a search reads it: it moves only when a body moves it. */
const mockClock = { now: 0 };

jest.mock('../../node/context/real', () => ({
  ...jest.requireActual('../../node/context/real'),
  realNow: () => mockClock.now,
}));
jest.mock('../runners', () => ({
  ...jest.requireActual('../runners'),
  testTimeout: () => ({ timeout: 1000, left: 1000 - mockClock.now }),
}));

beforeEach(() => void (mockClock.now = 0));

test("a search stops, and fails, when its test's timeout is up", async () => {
  const body = (loop: EventLoop): void => void (loop.choose(2), (mockClock.now += 10));
  await expect(explore(body)).rejects.toThrow("timeout is up after 98 of the search's runs");
});

test('one that ends in time passes', async () => {
  const body = (loop: EventLoop): void => void (loop.choose(2), (mockClock.now += 10));
  expect((await explore(body, { runs: 98 })).runs).toBe(98);
});

test.each([false, true])('a failure is reported in time, with keepGoing %s', async (keepGoing) => {
  function body(loop: EventLoop): void {
    mockClock.now += 10;
    const sum = Array.from({ length: 100 }, () => loop.choose(10)).reduce((a, b) => a + b);
    if (sum > 300) throw new Error('too much');
  }
  const { message } = await failureOf(explore(body, { seed: 0, keepGoing }));
  expect(message).toMatch(/too much[^]*may not be shrunk as far/);
  expect(mockClock.now).toBeLessThan(1000);
});

test('a failure whose second run is stopped by the timeout is not called nondeterminism', async () => {
  let runs = 0;
  async function body(loop: EventLoop): Promise<void> {
    if (runs++ > 0) mockClock.now = 900;
    for (let i = 0; i < 20_000; i++) await loop.sleep(1);
    throw new Error('the real fault');
  }
  const { kind, message } = await failureOf(explore(body, { seed: 0 }));
  expect([kind, runs]).toEqual(['error', 2]);
  expect(message).toContain('the real fault');
  expect(message).not.toContain('Last steps');
});
