import type { ParamSpec, Scenario } from '../definition';
import { ratio } from '../figures';
import { InputError, readArrivals, type Logs, type OnProgress } from '../input';
import {
  produceAndConsume,
  producerConsumer,
  type ProducerConsumerParams,
} from './producer-consumer';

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

  return {
    ...(producerConsumer as Scenario),
    params,
    inputFiles: [file].flat(),
    spreads: log.spreads,
    inputNotes: log.notes,
    inputWarnings: log.warnings,
    *run(loop, given, context) {
      for (const [name, value] of Object.entries(fixed)) {
        if (given[name] !== value)
          context.warn(`Setting ${name} has no effect: the log decides it.`);
      }
      const settings = { ...given, ...fixed } as ProducerConsumerParams;
      return yield* produceAndConsume(loop, settings, context, log.draw(loop.random));
    },
  };
}
