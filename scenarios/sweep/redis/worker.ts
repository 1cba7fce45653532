// The side of Redis that `seedloop worker` takes.
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import type { Job, Worker } from 'bullmq';
import { fits, parseJson } from '../stored/schema';
import { Threads } from '../threads/threads';
import type { Timed } from '../work/dispatch';
import { describeDifference, type Identity } from '../work/identity';
import type { Subject } from '../work/subject';
import { Connection, within, type Address } from './connection';
import * as protocol from './protocol';
import { CALL_EVERY, CALLS, openQueue, PREFIX, removeQueue, VERSION } from './protocol';

/**
 * BullMQ renews a job's lock from this thread's event loop, every half `lockDuration`, and gives
 * the job to another worker once the lock has lapsed. Simulations run in other threads and never
 * hold up that loop, so the lock can be short, and a dead worker's jobs come back soon.
 */
const LOCKS = { lockDuration: 10_000, stalledInterval: 3000, maxStalledCount: 5 };

/** BullMQ would wait 15 s after a lost connection. */
const RETRY_AFTER = 1000;
/** After this many real milliseconds with no call, a sweep's command is taken to be dead. */
const ABANDONED_AFTER = 20_000;
const HAND_BACK_TIME = 2000;

/** How to serve. */
interface ServeOptions {
  address: Address;
  threads: number;
  /** Hears what the worker is doing. */
  notify(message: string): void;
  /** Ends the service. Jobs under way are handed back. */
  signal: AbortSignal;
}

/** A sweep that has been heard of. One that was refused has no `worker`. */
interface Known {
  silence: number;
  stop: AbortController;
  worker?: Worker;
}

const label = (sweep: string): string => `sweep ${sweep.slice(0, 8)}`;

class Service {
  readonly #id = randomUUID();
  readonly #sweeps = new Map<string, Known>();
  #wasUp = true;
  /** Aborted, with the error, if the threads can no longer make runs. */
  readonly broken = new AbortController();

  constructor(
    private readonly connection: Connection,
    private readonly identity: Identity,
    private readonly threads: Threads,
    private readonly notify: ServeOptions['notify'],
  ) {}

  async hear(text: string): Promise<void> {
    const call = parseJson(text);
    if (!fits(protocol.call, call)) return;
    const { sweep } = call;
    if (call.isOver) return this.#leave(sweep, 'it is over');
    const known = this.#sweeps.get(sweep) ?? this.#meet(call);
    this.#sweeps.set(sweep, known);
    known.silence = 0;
    await this.#answer(sweep, known.worker ? this.threads.capacity : 0);
  }

  /** To be called as often as sweeps call. */
  async check(): Promise<void> {
    const { isUp, name } = this.connection;
    if (isUp !== this.#wasUp) {
      this.notify(isUp ? `${name} is back.` : `The connection to ${name} is lost. Trying again.`);
    }
    this.#wasUp = isUp;
    if (!isUp) return;
    for (const [sweep, known] of this.#sweeps) {
      known.silence += CALL_EVERY;
      if (known.silence > ABANDONED_AFTER) await this.#leave(sweep, 'its command has gone');
    }
  }

  /** Takes no more jobs, and hands back those under way. */
  async stop(): Promise<void> {
    const leaving = [...this.#sweeps].map(async ([sweep, { worker, stop }]) => {
      const closing = worker?.close();
      stop.abort();
      await closing;
      await this.#answer(sweep, 0);
    });
    await within(HAND_BACK_TIME, Promise.all(leaving));
  }

  #meet({ sweep, identity }: protocol.Call): Known {
    const known = { silence: 0, stop: new AbortController() };
    const difference = describeDifference(identity, this.identity);
    if (difference !== undefined) {
      this.notify(`Refused ${label(sweep)}. It has ${difference}.`);
      return known;
    }
    const { bullmq, client } = this.connection;
    const worker = new bullmq.Worker(sweep, (job) => this.#process(job, known.stop.signal), {
      ...LOCKS,
      connection: client,
      prefix: PREFIX,
      concurrency: this.threads.capacity,
      runRetryDelay: RETRY_AFTER,
    });
    // A lost connection is told once, by `check`; a lost job is offered again by its sweep.
    worker.on('error', () => {});
    // BullMQ gives up if Redis goes at this very moment. The next call then brings a new worker.
    worker.waitUntilReady().catch(() => {
      this.#sweeps.delete(sweep);
      return worker.close(true);
    });
    this.notify(`Joined ${label(sweep)}.`);
    return { ...known, worker };
  }

  async #process({ data }: Job<unknown>, signal: AbortSignal): Promise<Timed | null> {
    if (!fits(protocol.job, data) || data.version !== VERSION) {
      throw new Error('A worker refuses the job, which is damaged.');
    }
    const difference = describeDifference(this.identity, data.identity);
    if (difference !== undefined)
      throw new Error(`A worker refuses the job. It has ${difference}.`);
    try {
      return await this.threads.run(data, () => {}, signal);
    } catch (error) {
      // The fault is this worker's, so the job goes back for another to take.
      if (!signal.aborted) this.broken.abort(error);
      return null;
    }
  }

  async #leave(sweep: string, reason: string): Promise<void> {
    const { worker, stop } = this.#sweeps.get(sweep) ?? {};
    this.#sweeps.delete(sweep);
    if (worker === undefined) return;
    const closing = worker.close(true);
    stop?.abort();
    await closing;
    // Another worker may be removing it at the same moment, which BullMQ takes for a mistake.
    await removeQueue(openQueue(this.connection, sweep)).catch(() => {});
    await this.#answer(sweep, 0);
    this.notify(`Left ${label(sweep)}: ${reason}.`);
  }

  #answer(sweep: string, threads: number): Promise<void> {
    const { identity } = this;
    const answer: protocol.Answer = { version: VERSION, identity, worker: this.#id, threads };
    return this.connection.publish(sweep, answer);
  }
}

/** Makes runs for every sweep of `subject` that calls on a Redis, until the signal comes. */
export async function serve(subject: Subject, options: ServeOptions): Promise<void> {
  const { notify } = options;
  const identity = await subject.identity();
  const connection = await Connection.open(options.address);
  const threads = new Threads(await subject.threadData(), options.threads);
  const service = new Service(connection, identity, threads, notify);
  const signal = AbortSignal.any([options.signal, service.broken.signal]);
  const complain = (error: unknown): void => notify(connection.explain(error).message);
  const checker = setInterval(() => service.check().catch(complain), CALL_EVERY);
  try {
    await connection.subscribe(
      CALLS,
      (text) => signal.aborted || service.hear(text).catch(complain),
    );
    notify(`Waiting for work on ${connection.name}. Threads: ${options.threads}.`);
    if (!signal.aborted) await once(signal, 'abort');
    await service.stop().catch(complain);
    service.broken.signal.throwIfAborted();
  } finally {
    clearInterval(checker);
    connection.close();
    await threads.close();
  }
}
