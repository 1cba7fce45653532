import {
  MUST_WAIT,
  Primitive,
  WaitQueue,
  type EventLoop,
  type Operation,
  type PrimitiveOptions,
  type WaitOptions,
} from '../engine/loop';

/** A flag that tasks can wait for. */
export class Event extends Primitive {
  readonly #waiters: WaitQueue;
  #isSet = false;

  constructor(loop: EventLoop, options?: PrimitiveOptions) {
    super(loop, options);
    this.#waiters = new WaitQueue<void, void>(this, {
      method: 'wait',
      attempt: () => (this.#isSet ? undefined : MUST_WAIT),
    });
  }

  get isSet(): boolean {
    return this.#isSet;
  }

  /** Waits until the flag is set. */
  wait(options?: WaitOptions): Operation<void> {
    return this.#waiters.wait(undefined, options);
  }

  /** Wakes every waiter, even if the flag is cleared again before they run. */
  set(): void {
    this.#isSet = true;
    this.note('set');
    this.#waiters.wakeAll();
  }

  clear(): void {
    this.#isSet = false;
    this.note('cleared');
  }
}
