// What runs in each thread of a pool.
import { workerData } from 'piscina';
import type { Scenario } from '../../definition';
import { InputError, quote } from '../../input';
import { loadScenario } from '../../loading';
import { runBatch } from '../work/batch';
import { digestScenario } from '../work/digest';
import type { Timed } from '../work/dispatch';
import type { ThreadData } from '../work/subject';
import type { Batch } from '../work/work';
import { BEATS, POSITION, writeSuspect, type Pulse } from './guard';

let loading: Promise<Scenario> | undefined;

async function load({ ref, digest }: ThreadData): Promise<Scenario> {
  const scenario = await loadScenario(ref);
  if ((await digestScenario(ref, scenario)).digest === digest) return scenario;
  throw new InputError(`The files of ${quote(scenario.name)} have changed. Start again.`);
}

/** What a thread prints reaches the main thread later, and would be lost if the pool closed first. */
async function flush(stream: NodeJS.WriteStream): Promise<void> {
  if (stream.writableLength > 0) await new Promise((done) => stream.write('', done));
}

/** Runs a batch, and shows on `pulse` how far it has come. */
export async function run({ batch, pulse }: { batch: Batch; pulse: Pulse }): Promise<Timed> {
  const scenario = await (loading ??= load(workerData));
  const started = performance.now();
  const outcome = await runBatch(scenario, batch, {
    onStart() {
      pulse[BEATS]++;
      writeSuspect(pulse);
    },
    onVitals: ({ suspect }) => writeSuspect(pulse, suspect),
    onProgress: (position) => void (pulse[POSITION] = position),
  });
  const took = performance.now() - started;
  pulse[BEATS] = 0;
  await Promise.all([process.stdout, process.stderr].map(flush));
  return { ...outcome, took };
}
