// Each sweep has a BullMQ queue of its own, so that it can be removed whole. The sweep calls for
// workers on a channel, again and again; each worker answers, and joins the queue if it runs the same
// code. Redis holds nothing that the sweep could not put back, so it need not persist anything.
import type { Queue } from 'bullmq';
import { z } from 'zod';
import * as schema from '../stored/schema';
import type { Connection } from './connection';

/** The version of the messages and jobs below. */
export const VERSION = 1;

/** The start of every key. */
export const PREFIX = 'seedloop';

/** The topic on which sweeps call. Each hears its answers on the topic that is its id. */
export const CALLS = 'calls';

/** Real milliseconds between two calls. */
export const CALL_EVERY = 1000;

const stamp = { version: z.number(), identity: schema.identity };

/** A sweep asks for workers or, when it `isOver`, sends them away. */
export const call = z.object({ ...stamp, sweep: z.uuid(), isOver: z.boolean() });
export type Call = z.infer<typeof call>;

/** A worker offers its `threads`: none if it refuses the sweep, or has left it. */
export const answer = z.object({ ...stamp, worker: z.string(), threads: schema.count });
export type Answer = z.infer<typeof answer>;

/** The data of a job: a batch, and the code that may run it. */
export const job = z.strictObject({
  ...stamp,
  work: schema.work,
  from: schema.count,
  to: schema.count,
  limits: schema.limits,
});
export type JobData = z.infer<typeof job>;

/** Opens the queue of a sweep. That writes nothing, so it can also be opened just to remove it. */
export function openQueue({ bullmq, client }: Connection, sweep: string): Queue<JobData, unknown> {
  const queue = new bullmq.Queue<JobData, unknown>(sweep, {
    connection: client,
    prefix: PREFIX,
    skipMetasUpdate: true,
  });
  // The same errors reach whoever made the call.
  return queue.on('error', () => {});
}

/** Removes every key of a queue, and closes it. */
export async function removeQueue(queue: Queue<JobData, unknown>): Promise<void> {
  await queue.obliterate({ force: true }).finally(() => queue.close());
}
