import { Quantiles } from '../../primitives';
import { defineScenario } from '../definition';
import { addTasks, count, duration, Spells, taskCount } from './parts';

/** `lag` is how late a task wakes, because others were computing or the window was spent. */
export const runtimeLimited = defineScenario({
  name: 'runtime-limited',
  description: 'Tasks that compute on a loop with a budget of runtime for each window',
  params: {
    tasks: taskCount(8, 'how many tasks'),
    jobs: count(200, 'jobs for each task'),
    work: duration(2, 'mean computing time of a job (exponential)'),
    pause: duration(30, 'mean sleep before each job (exponential)'),
    runtime: { ...duration(20, 'the computing allowed in each window'), min: 0.001 },
    reset: { ...duration(50, 'the length of a window'), min: 0.001 },
    order: {
      type: 'choice',
      choices: ['fifo', 'random'],
      default: 'fifo',
      description: 'which ready task goes first',
    },
  },
  units: { throughput: '/ms', utilization: '%', lag: 'ms' },
  options: ({ runtime, reset, order }) => ({ order, limit: { runtime, reset } }),

  *run(loop, { tasks, jobs, work, pause }, { warmup, progress }) {
    const computing = new Spells(loop, warmup);
    const lag = new Quantiles();
    let finished = 0;

    const started = addTasks(loop, { name: 'task', count: tasks }, function* (name) {
      const pauses = loop.random.stream(`${name} pauses`);
      const costs = loop.random.stream(`${name} work`);
      for (let job = 0; job < jobs; job++) {
        const due = loop.now + pauses.exponential(pause);
        yield* loop.sleepUntil(due);
        if (due >= warmup) lag.add(loop.now - due);
        const cost = costs.exponential(work);
        loop.work(cost);
        computing.ended(cost);
        progress(++finished, tasks * jobs);
      }
    });
    for (const task of started) yield* task;

    const { count: completed, rate: throughput } = computing;
    return { completed, throughput, utilization: computing.shareOf(1), lag };
  },
});
