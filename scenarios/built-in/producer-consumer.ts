import type { EventLoop, Steps } from '../../engine/loop';
import { LifoQueue, monitor, PriorityQueue, Quantiles, Queue } from '../../primitives';
import {
  defineScenario,
  type Measurements,
  type ParamsOf,
  type ScenarioContext,
} from '../definition';
import {
  asksTooMuch,
  backlogWarning,
  heldWarning,
  keepsGrowing,
  Lag,
  outpacedWarning,
  shortRunWarnings,
  slowedWarning,
  Traffic,
} from '../figures';
import { Loads, type Shape, type Trail } from '../flow';
import type { Arrivals } from '../input';
import {
  addTasks,
  count,
  duration,
  followingItems,
  Spells,
  startRecording,
  taskCount,
} from './parts';

interface Item {
  /** When its producer had it ready, or its log has it arrive: before a full queue let it in. */
  due: number;
  cost: number;
  trail: Trail | undefined;
}

const NOTHING_DROPPED =
  'whenFull=drop drops nothing, because capacity=0 is unbounded. Set a capacity. For no waiting ' +
  'room at all, write a workload file whose queue has "capacity: none".';

const PARAMS = {
  producers: taskCount(1, 'how many producers'),
  consumers: taskCount(1, 'how many consumers'),
  items: count(10_000, 'how many items each producer offers'),
  interval: duration(10, "mean time between one producer's items (exponential)"),
  service: duration(8, 'mean time to serve an item (exponential)'),
  capacity: count(0, 'waiting places in the queue; 0 is unbounded'),
  whenFull: {
    type: 'choice',
    choices: ['block', 'drop'],
    default: 'block',
    description: 'whether a producer waits for room or loses the item',
  },
  discipline: {
    type: 'choice',
    choices: ['fifo', 'lifo', 'priority'],
    default: 'fifo',
    description: 'which item goes next: the oldest, the newest or the shortest',
  },
} as const;

/** The parameters of producer-consumer. */
export type ProducerConsumerParams = ParamsOf<typeof PARAMS>;

function makeQueue(loop: EventLoop, { discipline, capacity }: ProducerConsumerParams): Queue<Item> {
  const options = { maxsize: capacity, name: 'queue' };
  if (discipline === 'fifo') return new Queue(loop, options);
  if (discipline === 'lifo') return new LifoQueue(loop, options);
  return new PriorityQueue<Item>(loop, { ...options, compare: (a, b) => a.cost - b.cost });
}

/**
 * An item carries its service time, which its producer draws. The same seed therefore gives the
 * same items whoever serves them and whichever are dropped, and settings compare fairly.
 * With a `log`, each producer takes its times, and any services, from that.
 */
export function* produceAndConsume(
  loop: EventLoop,
  params: ProducerConsumerParams,
  { warmup, watch, warn, progress, recording, outline }: ScenarioContext,
  log?: Arrivals,
): Steps<Measurements> {
  const { producers, consumers, items, interval, service } = params;
  const drops = params.whenFull === 'drop';
  const queue = makeQueue(loop, params);
  const { length, wait } = monitor(queue, { warmup });
  const traffic = new Traffic(loop, warmup);
  const served = new Spells(loop, warmup, traffic);
  const blocked = new Spells(loop, warmup, traffic);
  const latency = new Quantiles();
  const lag = new Lag(warmup);
  const shape: Shape = {
    producers: ['producer'],
    queues: ['queue'],
    stages: [{ name: 'consumer', from: 'queue', consumers: [consumers, consumers] }],
  };
  const recorder = startRecording(loop, shape, recording);
  const loads = new Loads(loop, warmup, [
    served.gauge('consumer', consumers, 'utilization.active'),
  ]);
  let offered = 0;
  let produced = 0;
  let dropped = 0;

  addTasks(loop, { name: 'consumer', count: consumers, daemon: true }, function* () {
    for (;;) {
      const item = yield* queue.get();
      item.trail?.started('consumer');
      yield* loop.sleep(item.cost);
      const { due, cost, trail } = item;
      served.ended(cost);
      trail?.ended('consumer', true);
      trail?.closed('completed');
      if (due >= warmup) latency.add(loop.now - due);
      queue.taskDone();
    }
  });
  const sources = addTasks(loop, { name: 'producer', count: producers }, function* (name) {
    const gaps = loop.random.stream(`${name} arrivals`);
    const costs = loop.random.stream(`${name} service`);
    for (let index = 0; index < items; index++) {
      if (log === undefined) yield* loop.sleep(gaps.exponential(interval));
      else if (log.times[index] > loop.now) yield* loop.sleepUntil(log.times[index]);
      const { now } = loop;
      // The clock rounds, and may stand a hair before the time in the log.
      const due = log === undefined || log.times[index] > now ? now : log.times[index];
      const trail = recorder?.arrived('producer', due);
      const item = { due, cost: log?.services?.[index] ?? costs.exponential(service), trail };
      trail?.offered('queue');
      loads.arrived();
      traffic.arrived(due);
      if (log !== undefined) lag.record(due, now);
      if (now >= warmup) produced++;
      if (!drops) yield* queue.put(item);
      else if (!queue.tryPut(item)) {
        if (now >= warmup) dropped++;
        trail?.closed('dropped');
      }
      if (loop.now > now) blocked.ended(loop.now - now);
      progress(++offered, producers * items);
    }
  });
  for (const source of sources) yield* source;
  traffic.checkWarmup();
  traffic.stop(served.count);
  if (traffic.end < Infinity) loads.stop();
  // Random traffic is steady, but a log may end on the far side of a peak.
  const growing = log === undefined ? length.growing : keepsGrowing(length);
  yield* queue.join();

  const utilization = served.shareOf(consumers);
  const activeUtilization = served.activeShareOf(consumers);
  watch(queue.name, { length, wait, utilization, activeUtilization, growing });
  outline({ ...shape, limits: loads.limits() });
  if (drops && params.capacity === 0) warn(NOTHING_DROPPED);
  if (keepsGrowing(lag.level)) warn(backlogWarning('producer'));
  else if (lag.dominates(latency.count, latency.mean)) warn(heldWarning('producer'));
  // With no interval the items are one batch, which has no pace to keep.
  if (log === undefined && interval > 0) {
    const share = blocked.activeShareOf(producers);
    if (asksTooMuch(share, activeUtilization, produced)) warn(slowedWarning('producer'));
    const isOutpaced = params.capacity === 0 && producers * service >= consumers * interval;
    if (isOutpaced && !growing) warn(outpacedWarning('consumer'));
    shortRunWarnings(latency).forEach(warn);
  }
  return {
    produced,
    consumed: served.count,
    dropped,
    throughput: served.rate,
    utilization,
    queueLength: length,
    wait,
    latency,
    blocked: blocked.shareOf(producers),
    'throughput.active': served.activeRate,
    'utilization.active': activeUtilization,
  };
}

/** The built-in scenario, on random traffic. */
export const producerConsumer = followingItems(
  defineScenario({
    name: 'producer-consumer',
    description: 'Producers and consumers around one queue',
    params: PARAMS,
    units: {
      throughput: '/ms',
      utilization: '%',
      queueLength: 'items',
      wait: 'ms',
      latency: 'ms',
      blocked: '%',
    },
    run: produceAndConsume,
  }),
);
