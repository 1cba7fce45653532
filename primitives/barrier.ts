import {
  checkCount,
  MUST_WAIT,
  Primitive,
  WaitQueue,
  type EventLoop,
  type Operation,
  type PrimitiveOptions,
  type WaitOptions,
} from '../engine/loop';

/** Holds tasks back until `parties` of them are waiting, then lets them all go. It can be reused. */
export class Barrier extends Primitive {
  readonly parties: number;
  readonly #waiters: WaitQueue<void, number>;

  constructor(loop: EventLoop, parties: number, options?: PrimitiveOptions) {
    super(loop, options);
    this.parties = checkCount('parties', parties, 1);
    this.#waiters = new WaitQueue<void, number>(this, {
      method: 'wait',
      wants: 'the others at',
      attempt: () => (this.waiting + 1 < parties ? MUST_WAIT : this.#open()),
    });
  }

  /** How many tasks are waiting. One that times out or is cancelled no longer counts. */
  get waiting(): number {
    return this.#waiters.size;
  }

  /** Waits for the others, and gives the caller's place in the order of arrival, from 0. */
  wait(options?: WaitOptions): Operation<number> {
    return this.#waiters.wait(undefined, options);
  }

  #open(): number {
    let place = 0;
    while (this.#waiters.wakeOne(place)) place++;
    return place;
  }
}
