// The combinations of keys that make no sense.
import { didYouMean, quote } from '../../input';
import type { Path } from '../document/document';
import type { Problem } from '../document/problems';
import { byName, isFanOut, queuesBehind } from '../schema/routes';
import { MAX_TASKS, type QueueSpec, type StageSpec, type Workload } from '../schema/schema';

/** A key, whether it is wrong, and why. */
type Rule = [key: string, isBroken: boolean, message: string];

function broken(path: Path, rules: Rule[]): Problem[] {
  return rules
    .filter(([, isBroken]) => isBroken)
    .map(([key, , message]) => ({ path: [...path, ...key.split('.').filter(Boolean)], message }));
}

/** The problems of a workload whose routes all lead somewhere. */
export function* checkCombinations(workload: Workload): Generator<Problem> {
  for (const [name, queue] of byName(workload.queues)) {
    yield* broken(['queues', name], queueRules(queue));
  }
  for (const [name, stage] of byName(workload.stages)) {
    const path = ['stages', name];
    const queue = workload.queues[stage.from];
    yield* checkShifts(path, stage);
    yield* broken(path, [
      ...poolRules(stage, Object.keys(workload.pools ?? {})),
      ...batchRules(stage, queue),
      ...autoscaleRules(stage, queue),
      [
        'to.all',
        isFanOut(stage.to) && queuesBehind(stage.to.all, workload).includes(stage.from),
        `a copy can come back to ${quote(stage.from)}, and be copied again without end.`,
      ],
    ]);
  }
}

function queueRules({ capacity, partitions, skew, discipline, maxWait }: QueueSpec): Rule[] {
  const hasNoRoom = capacity === 'none';
  const noRoom = 'with "capacity: none" no item ever waits, so';
  return [
    ['skew', skew !== undefined && partitions === undefined, 'a skew needs partitions.'],
    [
      'discipline',
      partitions !== undefined && discipline !== 'fifo',
      'each partition keeps its order, so a queue with partitions is fifo.',
    ],
    ['partitions', hasNoRoom && partitions !== undefined, `${noRoom} none can be in a partition.`],
    ['discipline', hasNoRoom && discipline !== 'fifo', `${noRoom} there is nothing to order.`],
    ['maxWait', hasNoRoom && maxWait > 0, `${noRoom} none can expire.`],
  ];
}

function poolRules({ uses = [] }: StageSpec, pools: string[]): Rule[] {
  const hint = (name: string): string =>
    pools.length > 0 ? didYouMean(name, pools) : 'Give its size under "pools", at the top level.';
  return [uses].flat().flatMap((name, index, all): Rule[] => [
    ['uses', !pools.includes(name), `there is no pool ${quote(name)}. ${hint(name)}`],
    ['uses', all.indexOf(name) < index, `${quote(name)} is listed twice.`],
  ]);
}

function batchRules({ batch, from }: StageSpec, { capacity, maxWait }: QueueSpec): Rule[] {
  if (batch === undefined || batch.size === 1) return [];
  return [
    ['batch', capacity === 'none', `${quote(from)} has no room in which a batch could gather.`],
    [
      'batch.linger',
      maxWait > 0 && batch.linger >= maxWait,
      `items would expire while their batch lingers. Keep it below the maxWait of ${quote(from)}.`,
    ],
  ];
}

function autoscaleRules({ autoscale, consumers, from }: StageSpec, queue: QueueSpec): Rule[] {
  if (autoscale === undefined) return [];
  const { min, max, utilization, backlog } = autoscale;
  const hasNoRoom = queue.capacity === 'none';
  const noBacklog = `${quote(from)} has no waiting room, so no backlog can call for a consumer.`;
  return [
    ['autoscale', Array.isArray(consumers), 'a stage has either shifts or autoscale, not both.'],
    [
      'autoscale',
      (utilization === undefined) === (backlog === undefined),
      'this needs exactly one target: utilization or backlog.',
    ],
    ['autoscale.max', max < min, 'this is less than min.'],
    [
      'consumers',
      typeof consumers === 'number' && consumers > max,
      'the stage would start with more than the max of its autoscale.',
    ],
    ['autoscale.backlog', hasNoRoom && backlog !== undefined, noBacklog],
    ['autoscale.min', hasNoRoom && min === 0, noBacklog],
  ];
}

function* checkShifts(path: Path, { consumers, period, autoscale }: StageSpec): Generator<Problem> {
  const shifts = typeof consumers === 'number' ? [] : consumers;
  yield* broken(path, [
    [
      'consumers',
      consumers === 0 && autoscale === undefined,
      `"0" is not a whole number from 1 to ${MAX_TASKS}. Only a stage with autoscale starts empty.`,
    ],
    [
      'consumers',
      shifts.length > 0 && shifts.every(({ count }) => count === 0),
      'no shift has any consumers.',
    ],
    [
      'period',
      period !== undefined && !(period > (shifts.at(-1)?.from ?? Infinity)),
      'a period needs shifts of consumers that all start within it.',
    ],
  ]);
  for (let i = 1; i < shifts.length; i++) {
    if (shifts[i].from > shifts[i - 1].from) continue;
    const message = 'this is not later than the shift before.';
    yield { path: [...path, 'consumers', i, 'from'], message };
  }
}
