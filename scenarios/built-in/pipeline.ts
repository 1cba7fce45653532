import type { Steps } from '../../engine/loop';
import { monitor, Quantiles, Queue } from '../../primitives';
import { defineScenario, type Measurements } from '../definition';
import { asksTooMuch, shortRunWarnings, slowedWarning, Traffic } from '../figures';
import { Loads, type Shape, type Trail } from '../flow';
import {
  addTasks,
  count,
  duration,
  followingItems,
  Spells,
  startRecording,
  taskCount,
} from './parts';

const MAX_STAGES = 100;

interface Item {
  offeredAt: number;
  /** The service time at each stage, drawn at the source so that no setting changes it. */
  costs: number[];
  trail: Trail | undefined;
}

/** A worker keeps its finished item until the next queue has room, so a slow stage holds up all. */
export const pipeline = followingItems(
  defineScenario({
    name: 'pipeline',
    description:
      'Stages joined by bounded queues, where a slow last stage pushes back to the source',
    params: {
      stages: { ...taskCount(3, 'how many stages'), max: MAX_STAGES },
      workers: { ...taskCount(1, 'workers at each stage'), max: 10_000 },
      items: count(5000, 'how many items the source offers'),
      interval: duration(10, 'mean time between items (exponential)'),
      service: duration(5, 'mean time at each stage but the last (exponential)'),
      lastService: duration(12, 'mean time at the last stage (exponential)'),
      capacity: count(4, 'waiting places before each stage; 0 is unbounded'),
    },
    units: {
      throughput: '/ms',
      latency: 'ms',
      utilization: '%',
      blocked: '%',
      queueLength: 'items',
    },

    *run(loop, params, { warmup, watch, warn, progress, recording, outline }) {
      const { workers, items } = params;
      const traffic = new Traffic(loop, warmup);
      const stages = Array.from({ length: params.stages }, (_, index) => {
        const name = `stage${index + 1}`;
        const queue = new Queue<Item>(loop, { maxsize: params.capacity, name });
        return {
          name,
          queue,
          statistics: monitor(queue, { warmup }),
          costs: loop.random.stream(`${name} service`),
          service: index === params.stages - 1 ? params.lastService : params.service,
          busy: new Spells(loop, warmup, traffic),
          blocked: new Spells(loop, warmup, traffic),
        };
      });
      const latency = new Quantiles();
      const sourceBlocked = new Spells(loop, warmup, traffic);
      const last = stages[stages.length - 1];
      const shape: Shape = {
        producers: ['source'],
        queues: stages.map(({ name }) => name),
        stages: stages.map(({ name }) => ({ name, from: name, consumers: [workers, workers] })),
      };
      const recorder = startRecording(loop, shape, recording);
      const gauges = stages.map(({ name, busy }) =>
        busy.gauge(name, workers, `utilization.${name}.active`),
      );
      const loads = new Loads(loop, warmup, gauges);

      function* handOn(item: Item, stage: number, blocked: Spells): Steps<void> {
        const since = loop.now;
        item.trail?.offered(stages[stage].name);
        yield* stages[stage].queue.put(item);
        blocked.ended(loop.now - since);
      }

      stages.forEach(({ name, queue, busy, blocked }, stage) => {
        addTasks(loop, { name: `${name}-worker`, count: workers, daemon: true }, function* () {
          for (;;) {
            const item = yield* queue.get();
            item.trail?.started(name);
            yield* loop.sleep(item.costs[stage]);
            busy.ended(item.costs[stage]);
            item.trail?.ended(name, true);
            if (stage + 1 < stages.length) yield* handOn(item, stage + 1, blocked);
            else {
              if (item.offeredAt >= warmup) latency.add(loop.now - item.offeredAt);
              item.trail?.closed('completed');
            }
            queue.taskDone();
          }
        });
      });
      yield* loop.addTask(function* source() {
        const gaps = loop.random.stream('arrivals');
        for (let offered = 1; offered <= items; offered++) {
          yield* loop.sleep(gaps.exponential(params.interval));
          const costs = stages.map(({ costs, service }) => costs.exponential(service));
          traffic.arrived(loop.now);
          loads.arrived();
          const trail = recorder?.arrived('source', loop.now);
          yield* handOn({ offeredAt: loop.now, costs, trail }, 0, sourceBlocked);
          progress(offered, items);
        }
      });
      traffic.checkWarmup();
      traffic.stop(last.busy.count);
      if (traffic.end < Infinity) loads.stop();
      for (const { queue } of stages) yield* queue.join();
      outline({ ...shape, limits: loads.limits() });

      // With no interval the items are one batch, which has no pace to keep.
      const isBatch = params.interval === 0;
      if (!isBatch) {
        const occupied = Math.max(
          ...stages.map(
            ({ busy, blocked }) => busy.activeShareOf(workers) + blocked.activeShareOf(workers),
          ),
        );
        if (asksTooMuch(sourceBlocked.activeShareOf(1), occupied, sourceBlocked.count)) {
          warn(slowedWarning('source'));
        }
        shortRunWarnings(latency).forEach(warn);
      }

      const utilization: Measurements = {};
      const blocked: Measurements = { source: sourceBlocked.shareOf(1) };
      const queueLength: Measurements = {};
      const active: Measurements = { 'throughput.active': last.busy.activeRate };
      for (const stage of stages) {
        const { length, wait } = stage.statistics;
        const share = stage.busy.shareOf(workers);
        const activeUtilization = stage.busy.activeShareOf(workers);
        const growing = !isBatch && length.growing;
        watch(stage.name, { length, wait, utilization: share, activeUtilization, growing });
        active[`utilization.${stage.name}.active`] = activeUtilization;
        utilization[stage.name] = share;
        if (stage !== last) blocked[stage.name] = stage.blocked.shareOf(workers);
        queueLength[stage.name] = length.mean;
      }
      const { count: consumed, rate: throughput } = last.busy;
      return { consumed, throughput, latency, utilization, blocked, queueLength, ...active };
    },
  }),
);
