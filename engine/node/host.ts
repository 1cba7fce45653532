import type { AsyncResource } from 'node:async_hooks';
import { show } from '../loop/checks';
import { setSimulationFinder } from '../loop/current';
import type { EventLoop } from '../loop/event-loop';
import type { GeneratorFiber } from '../loop/generator-fiber';
import type { Host, Kernel } from '../loop/kernel';
import { strangerError, type Call } from '../loop/operation';
import type { Task } from '../loop/task';
import { engineSource, type Uniform } from '../random/random';
import { Escapes } from './escapes';
import { Immediates } from './immediates';
import { Awaits } from './promise-fiber';
import { liveHost, newResource, outsideScope, scopeOf } from './scope';
import { Timeouts } from './timeouts';

setSimulationFinder(() => liveHost()?.loop);

/** Everything of Node's that is virtual in one simulation. */
export class NodeHost implements Host {
  readonly kernel: Kernel;
  readonly timeouts: Timeouts;
  readonly immediates: Immediates;
  readonly escapes: Escapes;
  readonly awaits = new Awaits();
  ended = false;
  /** Whether its code has made a promise or a tick, so that Node must get a turn between steps. */
  usesMicrotasks = false;
  /** How many pending timeouts and immediates keep it alive. */
  references = 0;
  /** Settles when the real work begun by `loop.outside` is over. */
  held: Promise<unknown> | null = null;
  private readonly sources: { Math?: Uniform; crypto?: Uniform } = {};

  /** `startTime` is what `Date.now()` gives at time 0. */
  constructor(
    readonly loop: EventLoop,
    readonly startTime: number,
  ) {
    this.kernel = loop.kernel;
    this.kernel.host = this;
    this.timeouts = new Timeouts(this.kernel, loop.seed);
    this.immediates = new Immediates(this);
    this.escapes = new Escapes(this);
  }

  /** Whether a timer is left that would keep a Node process running. */
  get alive(): boolean {
    return this.references > 0 || this.kernel.timers.size > this.timeouts.armed;
  }

  /** The seeded numbers behind `Math.random` or `crypto`. */
  source(purpose: 'Math' | 'crypto'): Uniform {
    return (this.sources[purpose] ??= engineSource(this.loop.seed, purpose));
  }

  currentTask(): Task | undefined {
    const scope = scopeOf();
    return scope?.host === this ? scope.task : undefined;
  }

  adopt(task: Task): void {
    task.scope = newResource({ host: this, task });
  }

  enter(fiber: GeneratorFiber): void {
    if (fiber === fiber.task.fiber) this.awaits.resumed = fiber;
    (fiber.task.scope as AsyncResource).runInAsyncScope(fiber.advance, fiber);
  }

  within<T>(task: Task, action: () => T): T {
    return (task.scope as AsyncResource).runInAsyncScope(action);
  }

  wait<T>(operation: Call<T>): Promise<T> {
    const task = this.currentTask();
    if (task === undefined) return Promise.reject(strangerError(operation.text));
    return this.ended ? new Promise(() => {}) : this.awaits.begin(operation.open(), task);
  }

  outside<T>(work: () => T | PromiseLike<T>): Promise<T> {
    if (typeof work !== 'function') {
      throw new TypeError(`Write loop.outside(() => work()), with a function, not ${show(work)}`);
    }
    this.usesMicrotasks = true;
    return outsideScope(() => {
      const result = new Promise<T>((resolve) => resolve(work()));
      this.held = Promise.allSettled([this.held, result]);
      return result;
    });
  }
}
