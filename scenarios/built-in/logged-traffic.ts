import type { ParamSpec, Scenario } from '../definition';
import { ignoredWarning, ratio } from '../figures';
import { flagOf, InputError, setting, readArrivals, type Logs, type OnProgress } from '../input';
import { DEFAULT_SERVICE } from '.';
import {
  produceAndConsume,
  producerConsumer,
  type ProducerConsumerParams,
} from './producer-consumer';

const FOR_MORE_TRAFFIC = 'For more or less traffic, give the log to a workload file and set load.';
const INSTEAD: Record<string, string> = {
  producers: FOR_MORE_TRAFFIC,
  items: FOR_MORE_TRAFFIC,
  interval: FOR_MORE_TRAFFIC,
  service: `To draw service times instead, give ${setting('serviceColumn', 'none')}.`,
};

const shownMean = (total: number, count: number): number =>
  Number(ratio(total, count).toPrecision(4));

/** producer-consumer with a log for its producers. The parameters that the log fixes describe it. */
export async function loadLoggedTraffic(
  { file, ...options }: Logs,
  onProgress?: OnProgress,
): Promise<Scenario> {
  if (file === undefined) throw new InputError('The options for a log need --arrivals FILE.');
  const log = await readArrivals(file, options, onProgress);
  const { times, services } = log;
  const items = times.length;
  const fixed = {
    producers: 1,
    items,
    interval: shownMean(times[items - 1], items - 1),
    ...(services && {
      service: shownMean(
        services.reduce((sum, cost) => sum + cost),
        items,
      ),
    }),
  };
  const params = { ...producerConsumer.params };
  for (const [name, value] of Object.entries(fixed)) {
    params[name] = { ...params[name], default: value } as ParamSpec;
  }
  // Using that column is the better advice.
  const hasUnusedColumn = log.warnings.some((text) => text.includes(flagOf('serviceColumn')));

  return {
    ...(producerConsumer as Scenario),
    params,
    inputFiles: [file].flat(),
    spreads: log.spreads,
    inputNotes: log.notes,
    inputWarnings: services || hasUnusedColumn ? log.warnings : [...log.warnings, DEFAULT_SERVICE],
    *run(loop, given, context) {
      for (const [name, value] of Object.entries(fixed)) {
        if (given[name] !== value) context.warn(`${ignoredWarning(name)} ${INSTEAD[name]}`);
      }
      const settings = { ...given, ...fixed } as ProducerConsumerParams;
      return yield* produceAndConsume(loop, settings, context, log.draw(loop.random));
    },
  };
}
