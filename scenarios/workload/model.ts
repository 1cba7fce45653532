import type { EventLoop, Steps } from '../../engine/loop';
import type { Measurements, ScenarioContext } from '../definition';
import { Loads } from '../flow';
import type { ArrivalLog } from '../input';
import { startProducer, tasksOf, type ProducerRecord } from './actors/producer';
import { Stage } from './actors/stage';
import { WaitingLine } from './actors/waiting-line';
import type { Problem } from './document/problems';
import { NoRoom } from './keys/no-room';
import { Partitions } from './keys/partitions';
import { ActiveTime, shareOfTime } from './measures/active-time';
import { Audit } from './measures/audit';
import { metricsOfKeys, unitsOfKeys } from './measures/metrics';
import { gaugesOf, shapeOf } from './measures/outline';
import { Calendar } from './network/calendar';
import { Accounts } from './network/item';
import type { Network } from './network/network';
import { Pool } from './network/pool';
import { byName, queuesInFlowOrder } from './schema/routes';
import type { Workload } from './schema/schema';

/** The units of the metrics that {@link runWorkload} gives. */
export function unitsOf(workload: Workload): Record<string, string> {
  const { producers, queues, stages } = workload;
  const units: Record<string, string> = { throughput: '/ms' };
  // Spelled out, so that a queue which happens to be called "latency" does not count in ms.
  for (const figure of ['mean', 'p50', 'p95', 'p99']) units[`latency.${figure}`] = 'ms';
  for (const name of Object.keys(queues)) {
    units[`${name}.queueLength`] = 'items';
    units[`${name}.wait`] = 'ms';
  }
  for (const name of Object.keys(stages))
    units[`${name}.utilization`] = units[`${name}.blocked`] = '%';
  for (const name of Object.keys(producers)) {
    units[`${name}.blocked`] = '%';
    units[`${name}.latency`] = 'ms';
  }
  return { ...units, ...unitsOfKeys(workload) };
}

function prefixed(name: string, measurements: Measurements): Measurements {
  const entries = Object.entries(measurements);
  return Object.fromEntries(entries.map(([key, value]) => [`${name}.${key}`, value]));
}

/** Measures progress in items where their number is known, and otherwise in time. */
function progressReporter(
  loop: EventLoop,
  { producers, duration = Infinity }: Workload,
  logs: ReadonlyMap<string, ArrivalLog>,
  { progress }: ScenarioContext,
): () => void {
  let total = 0;
  for (const [name, { count, items = Infinity }] of Object.entries(producers)) {
    total += count * Math.min(items, logs.get(name)?.times.length ?? Infinity);
  }
  let arrived = 0;
  return total < Infinity ? () => progress(++arrived, total) : () => progress(loop.now, duration);
}

/** Makes the queues and the pools. */
function fill({ loop, accounts, lines, pools, workload }: Network): void {
  for (const name of queuesInFlowOrder(workload)) {
    const spec = workload.queues[name];
    const Kind = spec.capacity === 'none' ? NoRoom : spec.partitions ? Partitions : WaitingLine;
    lines.set(name, new Kind(loop, name, spec, accounts));
  }
  for (const [name, size] of byName(workload.pools ?? {})) {
    pools.set(name, new Pool(loop, name, size, accounts.warmup));
  }
}

/**
 * Runs a workload until every item has met its fate. `logs` holds arrivals by producer. `toError`
 * words a mistake in the workload that only the run shows.
 */
export function* runWorkload(
  loop: EventLoop,
  workload: Workload,
  logs: ReadonlyMap<string, ArrivalLog>,
  context: ScenarioContext,
  toError: (problem: Problem) => Error,
): Steps<Measurements> {
  const shape = shapeOf(workload);
  const names = shape.producers;
  const accounts = new Accounts(loop, context.warmup, names, context.recording?.(loop, shape));
  const reportProgress = progressReporter(loop, workload, logs, context);
  function onArrival(): void {
    reportProgress();
    loads.arrived();
    active.arrived();
  }
  const calendar = new Calendar(loop, () =>
    stages.reduce((sum, { attempts }) => sum + attempts, 0),
  );
  const network: Network = {
    loop,
    workload,
    accounts,
    lines: new Map(),
    pools: new Map(),
    calendar,
    onArrival,
  };
  fill(network);
  const stages: Stage[] = byName(workload.stages).map(
    ([name, spec]) => new Stage(network, name, spec),
  );
  const active = new ActiveTime(network, stages);
  const loads = new Loads(loop, context.warmup, gaugesOf(network, stages));
  const audit = new Audit(network, workload, stages, context.warn);

  let running = Object.values(workload.producers).filter(tasksOf).length;
  function onEnd(producer: ProducerRecord): void {
    audit.producerEnded(producer);
    if (--running === 0) active.stop();
    if (accounts.traffic.end < Infinity) loads.stop();
  }
  accounts.hold();
  const producers = names.map((name) =>
    startProducer(network, workload, name, logs.get(name), onEnd),
  );
  accounts.release();
  yield* accounts.settled.wait();
  if (accounts.problem !== undefined) throw toError(accounts.problem);
  accounts.traffic.checkWarmup();

  context.outline({ ...shape, limits: loads.limits() });

  const { counts, latency } = accounts;
  const elapsed = loop.now - context.warmup;
  const serversOf = (queue: string): Stage[] => stages.filter(({ spec }) => spec.from === queue);
  const share = (of: Stage[], state: 'busy' | 'blocked'): number =>
    shareOfTime(of, elapsed, (stage) => stage[state].time);
  const growing = audit.conclude(producers, (queue) => active.occupancy(serversOf(queue)));

  const metrics: Measurements = { ...counts, throughput: counts.completed / elapsed, latency };
  if (producers.every(({ spec }) => spec.timeout === undefined)) delete metrics.timedOut;
  // These come last, so that the columns of a CSV file keep their places.
  const further: Measurements = { 'throughput.active': active.throughput };
  for (const { name, spec, produced, blocked } of producers) {
    metrics[`${name}.produced`] = produced;
    if (tasksOf(spec) > 0) further[`${name}.blocked`] = blocked / (tasksOf(spec) * elapsed);
  }
  for (const [name, line] of network.lines) {
    const { length, wait } = line.statistics;
    const servers = serversOf(name);
    context.watch(name, {
      length,
      wait,
      utilization: share(servers, 'busy'),
      activeUtilization: active.share(servers, 'busy'),
      growing: growing.has(name),
    });
    Object.assign(metrics, prefixed(name, { queueLength: length, wait, ...line.counts }));
    for (const stage of servers) {
      const [utilization, blocked] = [share([stage], 'busy'), share([stage], 'blocked')];
      Object.assign(metrics, prefixed(stage.name, { utilization, blocked, ...stage.counts }));
      further[`${stage.name}.utilization.active`] = active.share([stage], 'busy');
    }
  }
  for (const [name, own] of accounts.latencies ?? []) {
    if (own.count > 0) further[`${name}.latency`] = own;
  }
  return { ...metrics, ...further, ...metricsOfKeys(network, producers, stages) };
}
