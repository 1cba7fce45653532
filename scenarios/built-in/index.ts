import type { Scenario } from '../definition';
import type { Logs, OnProgress } from '../input';

/** The built-in scenarios by name. Each is loaded when it is asked for. */
export const BUILT_IN: ReadonlyMap<string, () => Promise<Scenario>> = new Map(
  Object.entries({
    'producer-consumer': async () => (await import('./producer-consumer')).producerConsumer,
    pipeline: async () => (await import('./pipeline')).pipeline,
    'worker-pool': async () => (await import('./worker-pool')).workerPool,
    'runtime-limited': async () => (await import('./runtime-limited')).runtimeLimited,
    'dining-philosophers': async () => (await import('./dining-philosophers')).diningPhilosophers,
  } as Record<string, () => Promise<Scenario>>),
);

/** The warning of a log with no service times. It holds only while `service` is not given. */
export const DEFAULT_SERVICE =
  'The log gives no service times, so the figures rest on a default that has nothing to do with ' +
  'your system. Give their mean, as in --set service=50ms.';

/** `producer-consumer`, with a log in place of its producers. */
export async function loadLoggedTraffic(log: Logs, onProgress?: OnProgress): Promise<Scenario> {
  return (await import('./logged-traffic')).loadLoggedTraffic(log, onProgress);
}
