// What reports are told of a workload, besides its metrics.
import type { FlowStage, Gauge, Limit, Shape } from '../../flow';
import type { Stage } from '../actors/stage';
import { Partitions } from '../keys/partitions';
import { shiftsOf } from '../keys/shifts';
import type { Network } from '../network/network';
import { byName, queuesInFlowOrder } from '../schema/routes';
import type { StageSpec, Workload } from '../schema/schema';

function outlineOf(name: string, spec: StageSpec): FlowStage {
  const { from, autoscale, uses } = spec;
  const counts = autoscale
    ? [autoscale.min, autoscale.max]
    : shiftsOf(spec).map(({ count }) => count);
  const consumers: FlowStage['consumers'] = [
    counts.reduce((a, b) => Math.min(a, b)),
    counts.reduce((a, b) => Math.max(a, b)),
  ];
  return { name, from, consumers, ...(uses !== undefined && { uses: [uses].flat() }) };
}

/** The parts of a workload. */
export function shapeOf(workload: Workload): Shape {
  const queues = queuesInFlowOrder(workload);
  const places = new Map(queues.map((name, index) => [name, index]));
  const stages = byName(workload.stages)
    .sort(([, a], [, b]) => places.get(a.from)! - places.get(b.from)!)
    .map(([name, spec]) => outlineOf(name, spec));
  return { producers: byName(workload.producers).map(([name]) => name), queues, stages };
}

const sum = (stages: Stage[], of: (stage: Stage) => number): number =>
  stages.reduce((total, stage) => total + of(stage), 0);

const attemptsOf = (stages: Stage[]): number => sum(stages, ({ attempts }) => attempts);

/** Small batches keep a stage busy at any load, so it is judged as if they were full. */
const batching = (stages: Stage[]): Pick<Limit, 'assumes'> =>
  stages.some(({ batcher }) => batcher) ? { assumes: ['fullBatches'] } : {};

function stageGauges({ loop }: Network, stage: Stage): Gauge[] {
  const { name, spec, busy, crew, gate, counts } = stage;
  const assumes = [
    ...(batching([stage]).assumes ?? []),
    ...(spec.autoscale ? (['mostConsumers'] as const) : []),
  ];
  const most = spec.autoscale?.max ?? (crew ? undefined : (spec.consumers as number));
  const own: Gauge = {
    kind: 'stage',
    name,
    ...(assumes.length > 0 ? { assumes } : { metric: `${name}.utilization.active` }),
    read: () => ({
      used: busy.time - stage.reserve,
      capacity: most === undefined ? crew!.present.time : most * loop.now,
      items: stage.attempts,
    }),
  };
  if (gate?.limit === undefined) return [own];
  const { rate } = gate.limit;
  const read: Gauge['read'] = () => ({
    used: spec.batch
      ? (counts.served + counts.errors + counts.timeouts) / spec.batch.size
      : stage.attempts,
    capacity: rate * loop.now,
    items: stage.attempts,
  });
  return [own, { kind: 'rateLimit', name, ...batching([stage]), read }];
}

/** A gauge for everything in a run that could be the bottleneck. */
export function gaugesOf(network: Network, stages: Stage[]): Gauge[] {
  const { loop, pools, lines } = network;
  const gauges = stages.flatMap((stage) => stageGauges(network, stage));
  for (const [name, pool] of pools) {
    const users = stages.filter(({ gate }) => gate?.pools.includes(pool));
    const read: Gauge['read'] = () => ({
      used: pool.held.time - sum(users, ({ reserve }) => reserve),
      capacity: pool.size * loop.now,
      items: attemptsOf(users),
    });
    gauges.push({ kind: 'pool', name, ...batching(users), read });
  }
  for (const [name, line] of lines) {
    if (!(line instanceof Partitions)) continue;
    const servers = stages.filter(({ spec }) => spec.from === name);
    // The busiest has at least its share of the attempts.
    const read: Gauge['read'] = () => ({
      used: line.mostWork,
      capacity: loop.now,
      items: attemptsOf(servers) / line.count,
    });
    gauges.push({ kind: 'partition', name, ...batching(servers), read });
  }
  return gauges;
}
