// The metrics that only a workload with a caller's timeout, a pool, a batch and the like has.
import type { Measurements } from '../../definition';
import type { ProducerRecord } from '../actors/producer';
import type { Stage } from '../actors/stage';
import { Partitions } from '../keys/partitions';
import type { Network } from '../network/network';
import type { Workload } from '../schema/schema';
import { shareOfTime } from './active-time';

/** What a pool's metrics start with: its name, unless some other part has that too. */
function poolPrefix({ producers, queues, stages }: Workload, name: string): string {
  const isTaken = [producers, queues, stages].some((section) => Object.hasOwn(section, name));
  return isTaken ? `pools.${name}` : name;
}

/** The units of {@link metricsOfKeys}. */
export function unitsOfKeys(workload: Workload): Record<string, string> {
  const units: Record<string, string> = {};
  for (const name of Object.keys(workload.pools ?? {})) {
    units[`${poolPrefix(workload, name)}.utilization`] = '%';
    units[`${poolPrefix(workload, name)}.wait`] = 'ms';
  }
  for (const [name, { partitions }] of Object.entries(workload.queues)) {
    if (partitions !== undefined) units[`${name}.busiestPartition`] = '%';
  }
  for (const [name, { uses, rateLimit }] of Object.entries(workload.stages)) {
    if (uses ?? rateLimit) units[`${name}.stalled`] = '%';
    if (rateLimit) units[`${name}.rateLimit.wait`] = 'ms';
  }
  return units;
}

/** Reads them at the end of a run. */
export function metricsOfKeys(
  { loop, accounts, pools, lines, workload }: Network,
  producers: ProducerRecord[],
  stages: Stage[],
): Measurements {
  const metrics: Measurements = {};
  const elapsed = loop.now - accounts.warmup;
  for (const { name, spec, tries } of producers) {
    if (spec.retry !== undefined) metrics[`${name}.retries`] = tries.retries;
    if (spec.timeout === undefined) continue;
    for (const key of ['timedOut', 'timeouts', 'late'] as const)
      metrics[`${name}.${key}`] = tries[key];
  }
  for (const [name, line] of lines) {
    if (line instanceof Partitions) metrics[`${name}.busiestPartition`] = line.mostWork / elapsed;
  }
  for (const stage of stages) {
    const { name, crew, batcher, gate } = stage;
    if (crew) metrics[`${name}.consumers`] = crew.level;
    if (batcher) metrics[`${name}.batches`] = batcher.sizes.count;
    if (batcher?.sizes.count) metrics[`${name}.batchSize`] = batcher.sizes;
    if (gate)
      metrics[`${name}.stalled`] = shareOfTime([stage], elapsed, ({ stalled }) => stalled.time);
    if (gate?.limit?.statistics.wait.count)
      metrics[`${name}.rateLimit.wait`] = gate.limit.statistics.wait;
  }
  for (const [name, { statistics }] of pools) {
    const prefix = poolPrefix(workload, name);
    metrics[`${prefix}.utilization`] = statistics.utilization;
    if (statistics.wait.count > 0) metrics[`${prefix}.wait`] = statistics.wait;
  }
  return metrics;
}
