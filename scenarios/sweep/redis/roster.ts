import { InputError } from '../../input';
import { fits, parseJson } from '../stored/schema';
import { describeDifference, type Identity } from '../work/identity';
import type { RedisOptions } from './coordinator';
import { answer, CALL_EVERY } from './protocol';

// All in real milliseconds, counted in calls, so that time for which this process slept is left out.
const GONE_AFTER = 5000;
const TELL_AFTER = 2000;
const TELL_EVERY = 30_000;
const DEFAULT_MAX_WAIT = 120_000;
/** If all who ever answered have refused, the likely cause is a slip, not a worker that is late. */
const MAX_WAIT_IF_REFUSED = 10_000;

/** Knows which workers a sweep has, and says so when it has none. */
export class Roster {
  #now = 0;
  #hadWorkers = false;
  #trouble = { message: '', since: 0, hasTold: false };
  #lastUsable = 0;
  #onEmpty: (() => void) | undefined;
  readonly #workers = new Map<string, { threads: number; heardAt: number }>();
  readonly #refusals = new Set<string>();

  constructor(
    private readonly identity: Identity,
    private readonly redis: string,
    private readonly options: Omit<RedisOptions, 'address'>,
  ) {}

  /** How many threads the workers have together. */
  get threads(): number {
    return [...this.#workers.values()].reduce((sum, { threads }) => sum + threads, 0);
  }

  /** Takes in a worker's answer. */
  hear(text: string): void {
    const heard = parseJson(text);
    if (!fits(answer, heard)) return;
    const { worker, threads, identity } = heard;
    const difference = describeDifference(identity, this.identity);
    if (difference !== undefined) {
      if (!this.#refusals.has(difference)) {
        this.options.notify(`A worker refuses this sweep. It has ${difference}.`);
      }
      this.#refusals.add(difference);
    } else if (threads > 0) {
      this.#hadWorkers = true;
      this.#workers.set(worker, { threads, heardAt: this.#now });
    } else {
      this.#workers.delete(worker);
      if (this.#workers.size === 0) this.#onEmpty?.();
    }
  }

  /** To be called with each call. Throws an {@link InputError} when the wait has been too long. */
  check(isUp: boolean): void {
    const { notify, maxWait } = this.options;
    const now = (this.#now += CALL_EVERY);
    for (const [worker, { heardAt }] of this.#workers) {
      if (now - heardAt > GONE_AFTER) this.#workers.delete(worker);
    }
    if (isUp && this.#workers.size > 0) {
      if (this.#trouble.hasTold) notify('Workers are there. Going on.');
      this.#trouble = { message: '', since: now, hasTold: false };
      this.#lastUsable = now;
      return;
    }
    const message = isUp
      ? `No worker for this sweep is connected to ${this.redis}.`
      : `The connection to ${this.redis} is lost.`;
    const isRefused = this.#refusals.size > 0 && !this.#hadWorkers;
    const waited = now - this.#lastUsable;
    if (waited >= (maxWait ?? (isRefused ? MAX_WAIT_IF_REFUSED : DEFAULT_MAX_WAIT))) {
      throw new InputError(`${message} Gave up after ${waited / 1000} s; see --max-wait.`);
    }
    if (message !== this.#trouble.message) {
      this.#trouble = { ...this.#trouble, message, since: now - CALL_EVERY };
    }
    if ((now - this.#trouble.since) % TELL_EVERY !== TELL_AFTER) return;
    this.#trouble.hasTold = true;
    notify(`${message} ${isUp ? 'Waiting for "seedloop worker" to start.' : 'Trying again.'}`);
  }

  /** Resolves when every worker has left. */
  emptied(): Promise<void> {
    return new Promise((resolve) =>
      this.#workers.size === 0 ? resolve() : (this.#onEmpty = resolve),
    );
  }
}
