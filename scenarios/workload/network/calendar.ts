import type { EventLoop, Steps } from '../../../engine/loop';

/**
 * The sleeps of what goes on for ever: repeating shifts, and autoscalers. They would keep a run
 * that is stuck from ever being found so. So they stop when, for longer than any of them takes to
 * bring a consumer, nothing else has been due and no attempt has been made.
 */
export class Calendar {
  #sleepers = 0;
  #patience = 0;
  #attempts = 0;
  #lastSign = 0;

  constructor(
    private readonly loop: EventLoop,
    private readonly countAttempts: () => number,
  ) {}

  /** Something may take this long to bring a consumer. */
  allow(time: number): void {
    this.#patience = Math.max(this.#patience, 2 * time);
  }

  /** Sleeps until `time`, and gives whether there is any point in going on. */
  *sleepUntil(time: number): Steps<boolean> {
    const { loop } = this;
    this.#sleepers++;
    yield* loop.sleepUntil(time);
    this.#sleepers--;
    const attempts = this.countAttempts();
    const isAnythingDue = loop.kernel.timers.size > this.#sleepers;
    if (isAnythingDue || attempts > this.#attempts) this.#lastSign = loop.now;
    this.#attempts = attempts;
    return loop.now - this.#lastSign <= this.#patience;
  }
}
