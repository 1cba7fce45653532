import { once } from 'node:events';
import { createServer } from 'node:net';
import { explore, simulate, type EventLoop } from '../../..';
import { failureOf, never, runModule, sleep } from '../../node/fixtures/testing';

afterEach(() => jest.restoreAllMocks());

describe('a fixture that was made before the run', () => {
  test('is hinted at if it holds a timer', async () => {
    const timer = setInterval(() => {}, 250);
    const { message } = await failureOf(() => sleep(500).then(() => Promise.reject(new Error())));
    clearInterval(timer);
    expect(message).toMatch(/Hint: setInterval\(250\) was set before the run.*inside the body/);
  });

  test('is hinted at if it may hold a date, unless startTime is given', async () => {
    const madeAt = Date.now();
    const body = (): void => expect(Date.now()).toBeGreaterThan(madeAt);
    expect((await failureOf(body)).message).toContain('Hint: Date starts at 2025-01-01');
    await expect(explore(body)).rejects.toThrow('Hint: Date starts at');
    expect((await failureOf(body, { startTime: 0 })).message).not.toContain('Hint');
  });

  test('is not blamed for a failure that shows no sign of one, or that needs a choice', async () => {
    expect((await failureOf(() => Promise.reject(new Error()))).message).not.toContain('Hint');
    const body = (loop: EventLoop): void => expect(Date.now() * loop.choose(2)).toBe(0);
    await expect(explore(body)).rejects.not.toThrow('Hint');
  });

  test('gives a warning if a passing run clears its timer', async () => {
    const warn = jest.spyOn(console, 'warn').mockImplementation(() => {});
    const timer = setInterval(() => {}, 77);
    await simulate(() => clearInterval(timer));
    await simulate(() => clearInterval(timer));
    expect(warn.mock.calls).toEqual([[expect.stringContaining('cleared a setInterval(77)')]]);
  });
});

test('a deadlock on a timer that an earlier run has dropped names drain, which mends it', async () => {
  let shared: Promise<void> | undefined;
  const throttled = (): Promise<void> => (shared ??= sleep(40).then(() => (shared = undefined)));
  await simulate(() => void throttled());
  expect((await failureOf(throttled)).message).toMatch(
    /in the test "a deadlock on a timer.*setTimeout\(40\) pending.*`drain: ms`/,
  );
  shared = undefined;
  await simulate(() => void throttled(), { drain: 40 });
  expect((await simulate(throttled)).time).toBe(40);
});

test('work outside that reads the real date gives a warning once time has passed', async () => {
  const warn = jest.spyOn(console, 'warn').mockImplementation(() => {});
  const stamp = (): Promise<Date> => sleep(1).then(() => new Date());
  await simulate((loop) => loop.outside(stamp));
  await simulate((loop) => sleep(5).then(() => loop.outside(() => sleep(1))));
  expect(warn).not.toHaveBeenCalled();
  await simulate((loop) => sleep(5).then(() => loop.outside(stamp)));
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/real date \(hints\.test\.ts:\d+\)/)]]);
});

describe('a hang beside a heartbeat', () => {
  async function hangs(): Promise<void> {
    setInterval(() => {}, 1000);
    await never();
  }

  test('names the heartbeat, and with maxTime the line that waits', async () => {
    await expect(explore(hangs, { maxTime: 60_000 })).rejects.toThrow(
      /hangs had not ended, while setInterval\(1000\) kept.*Still waiting: hints\.test\.ts:\d+/,
    );
  });

  test('is run only once if it took every step', async () => {
    const seen = await runModule(`
      import { explore } from 'seedloop';
      let runs = 0;
      const body = () => new Promise(() => setInterval(() => {}, 1000, runs++));
      console.log(JSON.stringify([await explore(body, { seed: 0 }).catch(({ kind }) => kind), runs]));`);
    expect(seen).toEqual(['limit', 1]);
  });

  test("is reported before the test's timeout is up", async () => {
    await expect(explore(hangs, { maxSteps: Infinity })).rejects.toThrow(
      /timeout was nearly up[^]*setInterval\(1000\)/,
    );
  }, 3000);
});

test('loop.idle beside a heartbeat is named, with advice that works', async () => {
  const waits = (quiet: number) => async (loop: EventLoop) => {
    setInterval(() => {}, 100);
    await loop.idle({ for: quiet });
  };
  const { message } = await failureOf(waits(500), { maxTime: 5000 });
  expect(message).toContain('Hint: loop.idle was waiting for quiet, which setInterval(100)');
  expect((await simulate(waits(99))).time).toBe(99);
});

test('a deadlock beside an open socket is not put down to a timer of an earlier run', async () => {
  await simulate(() => Promise.race([sleep(1), sleep(40)]));
  const body = () => once(createServer().listen(80), 'connection');
  expect((await failureOf(body, { io: true })).message).not.toContain('drain');
});

test('a refused fetch shows its cause, and is not put down to the date', async () => {
  const { message } = await failureOf(() => fetch('http://127.0.0.1:3000'), { io: true });
  expect(message).toMatch(/fetch failed[^]*Caused by .*ECONNREFUSED[^]*Hint: A run with `io`/);
  expect(message).not.toContain('Date starts');
});

test('a failure that leaves state behind is still shown, when it does not repeat', async () => {
  let busy = false;
  async function body(): Promise<void> {
    if (busy) await sleep(1);
    busy = true;
    await sleep(2);
    throw new Error('the real fault');
  }
  await expect(explore(body)).rejects.toThrow(
    /^Nondeterminism[^]*first run failed.*\s+Error: the real fault/,
  );
});
