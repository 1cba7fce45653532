// A producer's `timeout` and `retry`.
import { Alarm, type Steps } from '../../../engine/loop';
import type { Random } from '../../../engine/random';
import type { Fate } from '../../flow';
import { pauseAfter } from '../delays/backoff';
import type { Item } from '../network/item';
import type { Destination, Network, Waitable } from '../network/network';
import type { ProducerSpec } from '../schema/schema';

/** What became of the tries of one producer's items. */
export interface Tries {
  /** Items whose last try ran out. */
  timedOut: number;
  timeouts: number;
  retries: number;
  /** Tries that were completed for a caller who had given up on them. */
  late: number;
}

/**
 * Sends tries on behalf of each item, until one completes in time or none is left. A try that has
 * run out is not called back: nobody along its way knows that its caller has gone.
 */
export class Caller implements Destination {
  constructor(
    private readonly network: Network,
    private readonly name: string,
    private readonly spec: ProducerSpec,
    private readonly counts: Tries,
    private readonly route: Destination,
    private readonly jitter: Random,
  ) {}

  offer(item: Item): Waitable | undefined {
    return this.#try(item, 1, item.born);
  }

  #try(item: Item, number: number, start: number): Waitable | undefined {
    const { loop, accounts } = this.network;
    const { timeout } = this.spec;
    let alarm: Alarm | undefined;
    let isOpen = true;
    const end = (fate: Fate): undefined => {
      if (fate === 'timedOut' && isOpen) attempt.trail?.abandoned();
      if (isOpen) this.#conclude(item, number, fate);
      else if (fate === 'completed') this.counts.late += item.weight;
      isOpen = false;
      alarm?.clear();
    };
    function* expire(): Steps<void> {
      // A reply that comes at the very deadline is in time.
      yield* loop.idle();
      end('timedOut');
    }

    const attempt = accounts.fork(item, 'try', end);
    if (timeout) {
      // A full queue may have kept the producer from this item until its time was up.
      const left = timeout - (loop.now - start);
      if (left < 0) end('timedOut');
      else alarm = new Alarm(loop.kernel, left, () => loop.addTask(expire, this.#task('timeout')));
    }
    return this.route.offer(attempt);
  }

  #conclude(item: Item, number: number, fate: Fate): void {
    const { loop, accounts } = this.network;
    const { counts } = this;
    const { retry } = this.spec;
    if (fate === 'timedOut') counts.timeouts += item.weight;
    if (fate === 'completed' || retry === undefined || number >= retry.attempts) {
      if (fate === 'timedOut') counts.timedOut += item.weight;
      accounts.close(item, fate);
      return;
    }
    counts.retries += item.weight;
    const pause = pauseAfter(number, retry, this.jitter);
    loop.callSoon(pause, this.#tryAgain(item, number + 1), this.#task('retry'));
  }

  *#tryAgain(item: Item, number: number): Steps<void> {
    const room = this.#try(item, number, this.network.loop.now);
    if (room !== undefined) yield* room;
  }

  #task(what: string): { name: string } {
    return { name: `${this.name} ${what}` };
  }
}
