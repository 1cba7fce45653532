import { AsyncLocalStorage } from 'node:async_hooks';
import { explore, simulate } from '../../..';
import { sleep, valueOf } from '../fixtures/testing';

afterEach(() => jest.restoreAllMocks());

describe('immediates that are pending at the end', () => {
  test('run out, with those that they set, and change nothing in the result', async () => {
    const ran: string[] = [];
    const later = (): void =>
      void Promise.resolve().then(() => setImmediate(() => ran.push('ran')));
    const result = await simulate(() => void setImmediate(later));
    expect(ran).toEqual(['ran']);
    expect(result).toEqual({
      ...(await simulate(() => {})),
      pendingTimers: [{ call: 'setImmediate', time: 0, task: 'main', ref: true }],
    });
  });

  test('run out after a failure too, so that it repeats', async () => {
    let asked = false;
    const body = (): void => {
      if (asked) return;
      asked = true;
      setImmediate(() => (asked = false));
      throw new Error('wrong');
    };
    await expect(explore(body)).rejects.toMatchObject({ kind: 'error' });
  });

  test('count toward no coverage', async () => {
    const { coverage } = await explore(
      (loop) => void (loop.cover('early'), setImmediate(() => loop.cover('late'))),
      { runs: 1 },
    );
    expect(coverage).toEqual({ early: 1 });
  });

  test('end, even if they poll for ever', async () => {
    let polls = 0;
    const poll = (): void => void (polls++, setImmediate(poll));
    await simulate(poll);
    expect(polls).toBe(1002);
  });

  test('give a warning if they throw', async () => {
    const warn = jest.spyOn(console, 'warn').mockImplementation(() => {});
    await simulate(() => void setImmediate(() => Promise.reject(new Error('too late'))));
    expect(warn.mock.calls).toEqual([[expect.stringMatching(/left over.*too late/)]]);
  });
});

describe('drain', () => {
  test('lets the timers within its reach fire in order, after the result is taken', async () => {
    const fired: number[] = [];
    const body = (): void => {
      const note = (): number => fired.push(Date.now());
      for (const delay of [100, 30, 101]) setTimeout(note, delay);
      setInterval(note, 40);
    };
    const plain = await simulate(body, { startTime: 0 });
    expect(fired).toEqual([]);
    expect(await simulate(body, { startTime: 0, drain: 100 })).toEqual(plain);
    expect(fired).toEqual([30, 40, 80, 100]);
  });

  test('must be a delay', async () => {
    await expect(simulate(() => {}, { drain: true as never })).rejects.toThrow('drain must be');
  });
});

test("animation frames are the run's own, so one that is left over stops no other", async () => {
  const real = jest.fn();
  Object.assign(globalThis, { requestAnimationFrame: () => real(), cancelAnimationFrame() {} });
  const dom = globalThis as unknown as {
    requestAnimationFrame(paint: (time: number) => void): number;
    cancelAnimationFrame(id: number): void;
  };
  const frame = (): Promise<number> => new Promise((paint) => dom.requestAnimationFrame(paint));
  const times = await valueOf(async () => {
    dom.cancelAnimationFrame(dom.requestAnimationFrame(real));
    const seen = [...(await Promise.all([frame(), frame()])), await frame()];
    void frame();
    return seen;
  });
  expect([times, real.mock.calls]).toEqual([[1016, 1016, 1032], []]);
  for (const key of ['request', 'cancel']) Reflect.deleteProperty(dom, `${key}AnimationFrame`);
});

test('a timer that has fired is set again in the async context of whoever does that', async () => {
  const storage = new AsyncLocalStorage<number>();
  const stores = await valueOf(async () => {
    const seen: unknown[] = [];
    const timer = storage.run(1, () => setTimeout(() => seen.push(storage.getStore()), 1));
    storage.run(2, () => timer.refresh());
    await sleep(5);
    storage.run(3, () => timer.refresh());
    await sleep(5);
    return seen;
  });
  storage.disable();
  expect(stores).toEqual([1, 3]);
});

test('an error that a library has put off to a setTimeout(0) is not lost with the timer', async () => {
  const warn = jest.spyOn(console, 'warn').mockImplementation(() => {});
  const report = (error: Error): unknown =>
    setTimeout(() => {
      throw error;
    });
  await simulate(() => sleep(5).then(() => report(new Error('in a listener'))));
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/left over failed.*in a listener/)]]);
});
