import { executionAsyncResource, type AsyncResource } from 'node:async_hooks';
import { deadlock } from '../loop/deadlock';
import { mainName } from '../loop/event-loop';
import { cleanUpSteps } from '../loop/sync-run';
import type { Body, Task } from '../loop/task';
import type { NodeHost } from './host';
import { realSetImmediate } from './real';
import { scopeOf, setScope, type Scope } from './scope';

const LARGEST_BATCH = 256;

/** How many steps may run in a row, when no promise needs Node to have a turn in between. */
const LONGEST_BURST = 10_000;

/**
 * Takes a simulation's steps, one in each of a batch of real immediates. Between two immediates
 * Node drains ticks and microtasks and reports rejections, just as between two real timers.
 */
export class Driver {
  readonly main: Task;
  private readonly scope: Scope;

  constructor(
    private readonly host: NodeHost,
    body: Body<unknown>,
  ) {
    const main = (this.main = host.loop.addTask(body, { name: mainName(body) }));
    this.scope = scopeOf(main.scope as AsyncResource) as Scope;
    main.observed = true;
    main.whenDone(() => main.status === 'fulfilled' || host.kernel.failWith(main.outcome, main));
  }

  /** Runs until the body and its non-daemon tasks have ended, or the kernel has a failure. */
  run(): Promise<void> {
    return this.repeat(() => this.step());
  }

  /** Cancels the daemons that are left, and runs as much of their clean-up as takes no time. */
  cleanUp(): Promise<void> {
    const { kernel } = this.host;
    const lastStep = kernel.steps + cleanUpSteps(kernel.tasks.size);
    let left = kernel.tasks.toArray();
    kernel.until = kernel.now;
    return this.repeat(() => {
      if (left.length === 0) return kernel.steps < lastStep && kernel.tick();
      for (const task of left) task.cancel();
      left = [];
      return true;
    });
  }

  /** Returns whether there is more to do. */
  private step(): boolean {
    const { host } = this;
    const { kernel } = host;
    if (kernel.active > 0 && (kernel.ready.size > 0 || host.alive) && kernel.tick()) return true;
    kernel.watchdog.checkInvariants();
    kernel.watchdog.allows(kernel.now);
    if (kernel.failures.any) {
      kernel.failures.report();
      return kernel.failure === null;
    }
    if (kernel.failure === null && kernel.active > 0) kernel.fail(deadlock(kernel, this.hints()));
    return false;
  }

  private hints(): string[] {
    const unreferenced = new Set(this.host.timeouts.pending.map((timeout) => timeout.describe()));
    if (unreferenced.size === 0) return [];
    const timers = [...unreferenced].slice(0, 5).join(', ');
    return [`Only unref'd timers are left, and as in Node they keep nothing alive: ${timers}.`];
  }

  private repeat(step: () => boolean): Promise<void> {
    const { host } = this;
    return new Promise((resolve, reject) => {
      let batch = 1;
      let left = 0;
      let over = false;

      const fill = (): void => {
        const { held } = host;
        host.held = null;
        if (held !== null) return void held.then(fill);
        for (left = 0; left < batch; left++) realSetImmediate(turn);
        if (batch < LARGEST_BATCH) batch *= 4;
      };

      const turn = (): void => {
        if (over) return;
        try {
          if (host.held === null) over = !this.takeSteps(step);
        } catch (error) {
          over = true;
          return reject(error);
        }
        if (over) resolve();
        else if (--left === 0) fill();
      };

      fill();
    });
  }

  /** Takes one step, or several if no promise can be waiting. Returns whether there is more to do. */
  private takeSteps(step: () => boolean): boolean {
    const { host } = this;
    // Invariants, timeouts and abort listeners run between tasks, and are inside the simulation too.
    const immediate = executionAsyncResource();
    setScope(immediate, this.scope);
    try {
      for (let burst = 0; burst < LONGEST_BURST; burst++) {
        host.escapes.review();
        host.awaits.beginStep();
        if (!step()) return false;
        if (host.usesMicrotasks) break;
      }
      return true;
    } finally {
      setScope(immediate, undefined);
    }
  }
}
