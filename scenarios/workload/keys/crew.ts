import type { Steps, Task } from '../../../engine/loop';
import { Level } from '../../../primitives';
import { Headcount } from '../network/headcount';
import type { Job, Network, Waitable } from '../network/network';

/** Thrown at the wait of a consumer that has no item, to make it see whether it is still wanted. */
const RECALL = Object.freeze(new Error('recalled'));

/** The consumers of a stage, whose number may change. One that goes off finishes its item first. */
export class Crew {
  /** How many there are, with those that are finishing. */
  readonly level: Level;
  readonly present: Headcount;
  /** How many there should be. */
  wanted = 0;
  readonly #idle = new Set<Task>();
  readonly #recalled = new Set<Task>();
  #hired = 0;

  constructor(
    private readonly network: Network,
    private readonly stage: string,
    private readonly take: () => Waitable<Job>,
    private readonly serve: (job: Job) => Steps<void>,
  ) {
    const { loop, accounts } = network;
    this.level = new Level(loop, { warmup: accounts.warmup });
    this.present = new Headcount(loop, accounts.warmup);
  }

  resize(count: number): void {
    const newcomers = Math.max(0, count - this.level.value);
    this.wanted = count;
    this.#count(newcomers);
    for (let i = 0; i < newcomers; i++) {
      const name = `${this.stage}-${++this.#hired}`;
      this.network.loop.addTask(() => this.#work(), { name, daemon: true });
    }
    this.#recallSurplus();
  }

  *#work(): Steps<void> {
    const task = this.network.loop.currentTask!;
    while (this.level.value <= this.wanted) {
      let job: Job | undefined;
      this.#idle.add(task);
      try {
        job = yield* this.take();
      } catch (error) {
        if (error !== RECALL) throw error;
      }
      if (!this.#idle.delete(task)) {
        this.#recalled.delete(task);
        // If an item came first, that one stays and another may have to go.
        task.retractInterrupt(RECALL);
        if (job !== undefined) this.#recallSurplus();
      }
      if (job !== undefined) yield* this.serve(job);
    }
    this.#count(-1);
  }

  #recallSurplus(): void {
    for (const task of this.#idle) {
      if (this.level.value - this.#recalled.size <= this.wanted) return;
      this.#idle.delete(task);
      this.#recalled.add(task);
      task.interrupt(RECALL);
    }
  }

  #count(change: number): void {
    this.level.add(change);
    this.present.add(change);
    this.network.accounts.recorder?.staffed(this.stage, this.level.value);
  }
}
