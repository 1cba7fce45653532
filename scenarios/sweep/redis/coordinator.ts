// The side of Redis that `run` and `explore` take.
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Job, Queue } from 'bullmq';
import { printable } from '../../../engine/base/text';
import { InputError } from '../../input';
import * as schema from '../stored/schema';
import type { Executor, Timed } from '../work/dispatch';
import type { Identity } from '../work/identity';
import { runsIn } from '../work/ledger';
import { seedOf, type Batch } from '../work/work';
import { Connection, within, type Address } from './connection';
import {
  CALL_EVERY,
  CALLS,
  job as jobShape,
  openQueue,
  removeQueue,
  VERSION,
  type JobData,
} from './protocol';
import { Roster } from './roster';

/** How to use a Redis. */
export interface RedisOptions {
  address: Address;
  /** The real milliseconds without Redis, or without a worker, after which the sweep gives up. */
  maxWait?: number;
  /** Hears what the sweep is waiting for. */
  notify(message: string): void;
}

const POLL_EVERY = 20;
/** How often each job is looked for, in case Redis has lost it. */
const LOOK_EVERY = 3000;
/** A Redis that loses one job this often will not keep it the next time either. */
const MOST_LOSSES = 10;
const FAREWELL_TIME = 3000;
/** BullMQ logs each result in a stream that nobody here reads. */
const EVENTS_KEPT = 100;

interface Pending {
  batch: Batch;
  /** When its job was last known to be in Redis; `undefined` if it has to be offered. */
  seenAt: number | undefined;
  losses: number;
  /** One that is offered again holds up all those after it, so it goes to the front. */
  isLate?: boolean;
  resolve(outcome: Timed): void;
  reject(error: Error): void;
}

/** Whether `value` accounts for exactly the runs of `batch`. */
function isOutcomeOf({ work, from, to }: Batch, value: unknown): value is Timed {
  const { took, failure, entries } = Object(value) as Record<string, unknown>;
  if (typeof took !== 'number' || !(took >= 0)) return false;
  if (failure !== undefined) {
    return schema.fits(schema.failure, failure) && from <= failure.run && failure.run < to;
  }
  if (!Array.isArray(entries)) return false;
  const areSound = entries.every((entry) => schema.fits(schema.entryOf(work), entry));
  return areSound && entries.reduce((runs, entry) => runs + runsIn(entry), 0) === to - from;
}

/**
 * Runs batches as BullMQ jobs. A job may run twice, or vanish with its Redis. So the list of what is
 * pending is kept here: a batch is offered until it has an outcome, and only the first one counts.
 */
export class Coordinator implements Executor {
  readonly batchTime = 500;
  readonly #sweep = randomUUID();
  readonly #pending = new Map<string, Pending>();
  readonly #queue: Queue<JobData, unknown>;
  readonly #roster: Roster;
  #caller: NodeJS.Timeout | undefined;
  #polling: Promise<void> | undefined;
  #offers = 0;
  #isClosed = false;
  #error: Error | undefined;

  private constructor(
    private readonly connection: Connection,
    private readonly identity: Identity,
    options: RedisOptions,
  ) {
    this.#queue = openQueue(connection, this.#sweep);
    this.#roster = new Roster(identity, connection.name, options);
  }

  /** Rejects with an {@link InputError} if Redis cannot be used. */
  static async open(identity: Identity, options: RedisOptions): Promise<Coordinator> {
    const connection = await Connection.open(options.address);
    const coordinator = new Coordinator(connection, identity, options);
    await connection.subscribe(coordinator.#sweep, (text) => coordinator.#roster.hear(text));
    coordinator.#start();
    return coordinator;
  }

  /** Each thread has a job in hand and one waiting, so it never idles for a round trip. */
  get capacity(): number {
    return Math.max(1, 2 * this.#roster.threads);
  }

  run(batch: Batch): Promise<Timed> {
    return new Promise((resolve, reject) => {
      if (this.#error) return reject(this.#error);
      this.#enlist({ batch, seenAt: undefined, losses: 0, resolve, reject });
    });
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    clearInterval(this.#caller);
    const attempt = async (step: () => Promise<unknown>): Promise<void> => {
      // With Redis gone there is no tidying up. The workers do it when they hear no more calls.
      if (this.connection.isUp) await within(FAREWELL_TIME, step()).catch(() => {});
    };
    await attempt(async () => {
      await this.#polling;
      await this.#call(true);
      // A worker writes to the queue until it has left, so the queue goes after the workers.
      await this.#roster.emptied();
    });
    await attempt(() => removeQueue(this.#queue));
    this.connection.close();
  }

  #start(): void {
    const fail = (error: unknown): void => {
      this.#error ??= error instanceof InputError ? error : this.connection.explain(error);
      for (const { reject } of this.#pending.values()) reject(this.#error);
    };
    const callAndCheck = async (): Promise<void> => {
      this.#roster.check(this.connection.isUp);
      if (this.connection.isUp) await this.#call(false);
    };
    this.#caller = setInterval(() => callAndCheck().catch(fail), CALL_EVERY);
    this.#polling = this.#poll().catch(fail);
  }

  #call(isOver: boolean): Promise<void> {
    const { identity } = this;
    return this.connection.publish(CALLS, {
      version: VERSION,
      identity,
      sweep: this.#sweep,
      isOver,
    });
  }

  async #poll(): Promise<void> {
    await this.#call(false);
    while (!this.#isClosed) {
      await this.#lookForLost();
      await this.#offer();
      // A job whose data was evicted is listed as nothing.
      const finished = (await this.#queue.getJobs(['completed', 'failed'])).filter(Boolean);
      await Promise.all(finished.map((job) => this.#collect(job)));
      if (finished.length > 0) await this.#queue.trimEvents(EVENTS_KEPT);
      else await sleep(POLL_EVERY);
    }
  }

  /** BullMQ ignores a job whose id it still has any trace of, so each offer has an id of its own. */
  #enlist(pending: Pending): void {
    this.#pending.set(`runs-${pending.batch.from}-${this.#offers++}`, pending);
  }

  #offerAgain(id: string, pending: Pending): void {
    this.#pending.delete(id);
    this.#enlist({ ...pending, seenAt: undefined, isLate: true });
  }

  #noteLost(id: string, pending: Pending): void {
    if (++pending.losses < MOST_LOSSES) return this.#offerAgain(id, pending);
    throw new InputError(
      `${this.connection.name} keeps losing jobs. Set its maxmemory-policy to noeviction.`,
    );
  }

  /** A job is two things in Redis, its data and its place in a list, and either can go alone. */
  async #lookForLost(): Promise<void> {
    const now = performance.now();
    const due = [...this.#pending].filter(([, { seenAt = now }]) => now - seenAt > LOOK_EVERY);
    const looks = due.map(async ([id, pending]) => {
      const [job, state] = await Promise.all([this.#queue.getJob(id), this.#queue.getJobState(id)]);
      pending.seenAt = now;
      if (state !== 'unknown' && schema.fits(jobShape, job?.data)) return;
      await this.#queue.remove(id);
      this.#noteLost(id, pending);
    });
    await Promise.all(looks);
  }

  async #offer(): Promise<void> {
    const due = [...this.#pending].filter(([, { seenAt }]) => seenAt === undefined);
    const jobs = due.map(([jobId, pending]) => {
      const data = { version: VERSION, identity: this.identity, ...pending.batch };
      pending.seenAt = performance.now();
      return { name: 'batch', data, opts: { jobId, lifo: pending.isLate } };
    });
    if (jobs.length > 0) await this.#queue.addBulk(jobs);
  }

  async #collect(job: Job<JobData, unknown>): Promise<void> {
    const { id = '', data, returnvalue, failedReason } = job;
    const pending = this.#pending.get(id);
    await this.#queue.remove(id);
    if (pending === undefined) return;
    if (!schema.fits(jobShape, data)) return this.#noteLost(id, pending);
    // A worker that is shutting down hands its job back, with no outcome.
    if (returnvalue === null && !failedReason) return this.#offerAgain(id, pending);
    const { work, from, to } = pending.batch;
    if (!isOutcomeOf(pending.batch, returnvalue)) {
      const seeds = `${seedOf(work, from)} to ${seedOf(work, to - 1)}`;
      const cause = failedReason ?? 'Its result is damaged.';
      throw new InputError(printable(`No worker could finish the job of seeds ${seeds}: ${cause}`));
    }
    this.#pending.delete(id);
    pending.resolve(returnvalue);
  }
}
