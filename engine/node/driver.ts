import type { AsyncResource } from 'node:async_hooks';
import type { Failure } from '../loop/diagnosis/failure';
import { mainName } from '../loop/event-loop';
import { cleanUpSteps } from '../loop/sync-run';
import type { Body, Task } from '../loop/task';
import { realTimers, settlesBeforeExit } from './context/real';
import { endLoan, lendScope, withoutHook } from './context/scope';
import { scopeOf, type HostScope, type NodeHost } from './host';
import type { Leftovers } from './timers/leftovers';

const LARGEST_BATCH = 256;

/** How many steps may run in a row, when no promise needs Node to have a turn in between. */
const LONGEST_BURST = 10_000;

const FOREIGN =
  'Nothing in the simulation is left to settle it. If it stands for real work begun outside, ' +
  'write `await loop.outside(() => promise)`.';

const STUCK_OUTSIDE =
  'The work given to loop.outside can never end. The simulation stands still meanwhile, ' +
  "so that work must not wait for the simulation's own timers or tasks.";

export const OVERTIME: Failure = {
  kind: 'limit',
  text: "The run had not ended when the test's timeout was nearly up. If it is only long, raise that.",
  costly: true,
};

/**
 * Takes a simulation's steps, one in each of a batch of real immediates. Between two immediates
 * Node drains ticks and microtasks and reports rejections, just as between two real timers.
 */
export class Driver {
  readonly main: Task;
  private readonly scope: HostScope;

  constructor(
    private readonly host: NodeHost,
    body: Body<unknown>,
  ) {
    const main = (this.main = host.loop.addTask(body, { name: mainName(body) }));
    this.scope = scopeOf(main.scope as AsyncResource) as HostScope;
    host.loop.unobserved.watchMain(main);
  }

  /** Runs until the body and its non-daemon tasks have ended, or the kernel has a failure. */
  run(): Promise<void> {
    return this.repeat(() => this.step());
  }

  /** Cancels the daemons that are left, and runs as much of their clean-up as takes no time. */
  cleanUp(): Promise<void> {
    const { kernel, roster } = this.host.loop;
    const lastStep = kernel.steps + cleanUpSteps(roster.size);
    let left = roster.list();
    kernel.stopAt(kernel.now);
    return this.repeat(() => {
      if (left.length === 0) return kernel.steps < lastStep && kernel.tick();
      for (const task of left) task.cancel();
      left = [];
      return true;
    });
  }

  /** Calls back what was still pending. The run's result must have been taken by now. */
  runOut(leftovers: Leftovers): Promise<void> {
    return this.repeat(() => leftovers.step());
  }

  /** Returns whether there is more to do. */
  private step(): boolean {
    const { host } = this;
    const { kernel, roster, diagnosis, unobserved } = host.loop;
    const busy = kernel.ready.size > 0 || host.alive || diagnosis.awaitsIdle;
    if (roster.active > 0 && busy && kernel.tick()) return true;
    diagnosis.atEnd();
    if (unobserved.any) {
      unobserved.report();
      return !diagnosis.failed;
    }
    if (!diagnosis.failed && roster.active > 0)
      diagnosis.failInDeadlock(roster.list(), this.hints());
    return false;
  }

  private hints(): string[] {
    const { timeouts, loop, world } = this.host;
    const open = world?.hints() ?? [];
    if (open.length > 0) return open;
    const unreferenced = new Set(timeouts.pending.map((timeout) => timeout.describe()));
    if (unreferenced.size > 0) {
      const timers = [...unreferenced].slice(0, 5).join(', ');
      return [`Only unref'd timers are left, and as in Node they keep nothing alive: ${timers}.`];
    }
    // Where some task waits for a primitive, that is the likelier cause.
    const onPromise = (task: Task): boolean => task.fiber.isAsync && !task.sideWaits?.size;
    return loop.roster.list().every((task) => task.daemon || onPromise(task)) ? [FOREIGN] : [];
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
        if (held !== null) {
          batch = 1;
          return void this.outlast(held).then(fill);
        }
        if (host.clock.isOvertime()) host.loop.diagnosis.fail(OVERTIME);
        withoutHook(() => {
          for (left = 0; left < batch; left++) realTimers.setImmediate(turn);
        });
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

  /** Waits for the work of `loop.outside`. If Node runs out of things to do first, it cannot end. */
  private async outlast(held: Promise<unknown>): Promise<void> {
    if (await settlesBeforeExit(held)) return;
    this.host.loop.diagnosis.fail({ kind: 'deadlock', text: STUCK_OUTSIDE });
  }

  /** Takes one step, or several if no promise can be waiting. Returns whether there is more to do. */
  private takeSteps(step: () => boolean): boolean {
    const { host } = this;
    // Invariants, timeouts and abort listeners run between tasks, and are inside the simulation too.
    lendScope(this.scope);
    try {
      for (let burst = 0; burst < LONGEST_BURST; burst++) {
        if (host.world?.mayStep() === false) break;
        host.escapes.review();
        host.awaits.beginStep();
        if (!step()) return false;
        if (host.usesMicrotasks) break;
      }
      return true;
    } finally {
      endLoan();
    }
  }
}
