import { monitor, Quantiles, Queue } from '../../primitives';
import { defineScenario } from '../definition';
import type { Shape, Trail } from '../flow';
import {
  addTasks,
  count,
  duration,
  followingItems,
  Spells,
  startRecording,
  taskCount,
} from './parts';

interface Job {
  /** How long each of its remaining attempts takes. All but the final one fail. */
  attempts: number[];
  trail: Trail | undefined;
}

/** A failed job goes back in before `taskDone`, so `join` waits for the retries as well. */
export const workerPool = followingItems(
  defineScenario({
    name: 'worker-pool',
    description: 'A pool that works through batches of jobs, with retries, using taskDone and join',
    params: {
      workers: taskCount(4, 'how many workers'),
      batches: count(20, 'how many batches; each starts when the one before is done'),
      jobs: { ...count(50, 'jobs in each batch'), max: 1_000_000 },
      service: duration(20, 'mean time for one attempt at a job (exponential)'),
      failureRate: {
        type: 'number',
        default: 0.1,
        min: 0,
        max: 0.99,
        description: 'the chance that an attempt fails, and the job is queued again',
      },
    },
    units: { throughput: '/ms', utilization: '%', batchTime: 'ms', wait: 'ms' },

    *run(loop, { workers, batches, jobs, service, failureRate }, context) {
      const { warmup, watch, progress, recording, outline } = context;
      const queue = new Queue<Job>(loop, { name: 'jobs' });
      const { length, wait } = monitor(queue, { warmup });
      const attempts = new Spells(loop, warmup);
      const completed = new Spells(loop, warmup);
      const batchTime = new Quantiles();
      const shape: Shape = {
        producers: ['batches'],
        queues: ['jobs'],
        stages: [{ name: 'worker', from: 'jobs', consumers: [workers, workers] }],
      };
      const recorder = startRecording(loop, shape, recording);

      function enqueue(job: Job): void {
        job.trail?.offered('jobs');
        queue.putNowait(job);
      }

      addTasks(loop, { name: 'worker', count: workers, daemon: true }, function* () {
        for (;;) {
          const job = yield* queue.get();
          const cost = job.attempts.pop() as number;
          job.trail?.started('worker');
          yield* loop.sleep(cost);
          attempts.ended(cost);
          job.trail?.ended('worker', job.attempts.length === 0);
          if (job.attempts.length > 0) enqueue(job);
          else {
            completed.ended(cost);
            job.trail?.closed('completed');
          }
          queue.taskDone();
        }
      });

      const costs = loop.random.stream('service');
      const failures = loop.random.stream('failures');
      const retryCosts = loop.random.stream('retry service');
      for (let batch = 1; batch <= batches; batch++) {
        const start = loop.now;
        for (let added = 0; added < jobs; added++) {
          const times = [costs.exponential(service)];
          while (failures.chance(failureRate)) times.push(retryCosts.exponential(service));
          enqueue({ attempts: times, trail: recorder?.arrived('batches', start) });
        }
        yield* queue.join();
        if (start >= warmup) batchTime.add(loop.now - start);
        progress(batch, batches);
      }

      const utilization = attempts.shareOf(workers);
      // Each batch waits for the one before, so no backlog outlives its batch.
      watch(queue.name, { length, wait, utilization, growing: false });
      // The work comes as fast as it is done, so there is no headroom to speak of.
      outline({ ...shape, limits: [] });
      return {
        completed: completed.count,
        retried: attempts.count - completed.count,
        throughput: completed.rate,
        utilization,
        batchTime,
        wait,
      };
    },
  }),
);
