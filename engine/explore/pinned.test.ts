import { createHash } from 'node:crypto';
import { explore, Lock, simulate, type EventLoop } from 'seedloop';

// Users store seeds, so the run that a seed gives is a promise. These figures must never change.

async function workload(loop: EventLoop) {
  const lock = new Lock(loop);
  async function client() {
    await new Promise((resolve) => setTimeout(resolve, loop.choose(4)));
    await lock.acquire();
    await new Promise((resolve) => setImmediate(resolve));
    lock.release();
    await loop.sleep(Math.floor(3 * Math.random()));
  }
  function* stepper() {
    for (let i = loop.choose(6); i > 0; i--) yield* loop.checkpoint(i % 2 ? 'odd' : undefined);
  }
  await Promise.all(
    [client, client, client, stepper, stepper, stepper].map((body) => loop.addTask<void>(body)),
  );
  return [loop.fingerprint, loop.random.next(), crypto.randomUUID(), Date.now()].join();
}

const digest = (values: string[]) =>
  createHash('sha256').update(values.join()).digest('hex').slice(0, 12);

test('the runs of simulate are pinned', async () => {
  const values = [];
  for (const order of ['random', 'fifo'] as const) {
    for (let seed = 0; seed < 10; seed++)
      values.push((await simulate(workload, { seed, order })).value);
  }
  expect(digest(values)).toMatchInlineSnapshot(`"8ef312fbe9e4"`);
});

test('the runs of every strategy are pinned', async () => {
  const digests: Record<string, string> = {};
  for (const strategy of ['mix', 'uniform', 'pct', 'pos', 'hold-back', 'exhaustive'] as const) {
    const values: string[] = [];
    await explore(async (loop) => void values.push(await workload(loop)), {
      strategy,
      seed: 0,
      runs: 40,
      lateness: 1,
    });
    digests[strategy] = digest(values);
  }
  expect(digests).toMatchInlineSnapshot(`
   {
     "exhaustive": "b055a990b908",
     "hold-back": "be9bfdb3265d",
     "mix": "80e5e36b6a74",
     "pct": "59f408af3de4",
     "pos": "7c71b504a828",
     "uniform": "a390420c700a",
   }
  `);
});
