import type { AsyncResource } from 'node:async_hooks';
import { show } from '../base/checks';
import { CancelledError } from '../base/errors';
import type { Fiber } from '../kernel/fiber';
import type { Host } from '../kernel/hooks';
import type { Kernel } from '../kernel/kernel';
import { strangerError, type Call } from '../kernel/operation';
import { setSimulationFinder } from '../loop/current';
import type { EventLoop } from '../loop/event-loop';
import type { Task } from '../loop/task';
import { engineSource, type Uniform } from '../random/random';
import { newResource, outsideScope, readScope, setScope, type Scope } from './context/scope';
import { underInMemoryWork, underTrustedTimer } from './escapes/calls';
import { Escapes } from './escapes/escapes';
import { underMocha } from './escapes/packages';
import { MixedClocks } from './mixed-clocks';
import { Awaits } from './promise-fiber';
import type { Surroundings } from './surroundings';
import { Clock, type ClockSettings } from './timers/clock';
import { Immediates } from './timers/immediates';
import { Timeouts } from './timers/timeouts';
import type { TimerHost } from './timers/timer-host';
import {
  isNew,
  twinImmediate,
  twins,
  twinTimeout,
  type RealImmediate,
  type RealTimeout,
} from './timers/twins';

/** A scope with all of its host in view. */
export type HostScope = Scope<NodeHost>;

/** The scope in which a promise or other async resource was made; by default, the caller's. */
export const scopeOf = readScope as (resource?: object) => HostScope | undefined;

/** The simulation that is calling, unless that has ended. */
export function liveHost(): NodeHost | undefined {
  const host = scopeOf()?.host;
  return host?.ended ? undefined : host;
}

setSimulationFinder(() => liveHost()?.loop);

/** What shapes the virtual Node of one simulation. */
export interface HostSettings extends ClockSettings {
  keepAlive?: boolean;
}

/** Everything of Node's that is virtual in one simulation. */
export class NodeHost implements Host, TimerHost {
  readonly kernel: Kernel;
  readonly keepAlive: boolean;
  readonly clock: Clock;
  readonly mixedClocks: MixedClocks;
  readonly timeouts: Timeouts;
  readonly immediates: Immediates;
  readonly escapes: Escapes;
  readonly awaits = new Awaits();
  ended = false;
  usesMicrotasks = false;
  references = 0;
  /** Settles when the real work begun by `loop.outside` is over. */
  held: Promise<unknown> | null = null;
  /** Set if the run has `io`. */
  world: Surroundings | null = null;
  private readonly sources: { Math?: Uniform; crypto?: Uniform } = {};

  constructor(
    readonly loop: EventLoop,
    settings: HostSettings,
  ) {
    this.kernel = loop.kernel;
    this.kernel.host = this;
    this.keepAlive = settings.keepAlive ?? false;
    this.clock = new Clock(loop, settings);
    this.mixedClocks = new MixedClocks(this.kernel);
    this.timeouts = new Timeouts(this.kernel, this.clock, loop.seed);
    this.immediates = new Immediates(this);
    this.escapes = new Escapes(this);
  }

  get alive(): boolean {
    if (this.keepAlive || this.references > 0) return true;
    return this.kernel.timers.size > this.timeouts.armed || this.world?.alive === true;
  }

  /** The seeded numbers behind `Math.random` or `crypto`. */
  source(purpose: 'Math' | 'crypto'): Uniform {
    return (this.sources[purpose] ??= engineSource(this.loop.seed, purpose));
  }

  inspect(id: number, type: string, resource: object): void {
    try {
      // The later tests would be left-over code of this run, and end in silence at their first timer.
      if ((type === 'Timeout' || type === 'Immediate') && underMocha())
        return setScope(resource, undefined);
      if (this.world?.inspect(type, resource)) return;
      if (!this.adoptTimer(type, resource)) this.escapes.inspect(id, type, resource);
    } catch (error) {
      // A throw in an async hook would end the process.
      this.loop.diagnosis.failWith(error, this.currentTask());
    }
  }

  isOver(task: Task): boolean {
    return this.ended || this.world?.hasCrashed(task) === true;
  }

  currentTask(): Task | undefined {
    const scope = scopeOf();
    return scope?.host === this ? scope.task : undefined;
  }

  adopt(task: Task): void {
    task.scope = newResource({ host: this, task });
    this.world?.adopt(task);
  }

  detach(task: Task): void {
    this.world?.detach(task);
  }

  enter(fiber: Fiber): void {
    const task = fiber.task as Task;
    if (this.world?.hasCrashed(task)) return task.finish(true, new CancelledError());
    if (fiber === task.fiber) this.awaits.resumed = fiber;
    (task.scope as AsyncResource).runInAsyncScope(fiber.advance, fiber);
  }

  within<T>(task: Task, action: () => T): T {
    return (task.scope as AsyncResource).runInAsyncScope(action);
  }

  wait<T>(operation: Call<T>): Promise<T> {
    const task = this.currentTask();
    if (task === undefined) return Promise.reject(strangerError(operation.text));
    return this.isOver(task) ? new Promise(() => {}) : this.awaits.begin(operation, task);
  }

  outside<T>(work: () => T | PromiseLike<T>): Promise<T> {
    if (typeof work !== 'function') {
      throw new TypeError(`Write loop.outside(() => work()), with a function, not ${show(work)}`);
    }
    return this.hold(() => this.mixedClocks.send(work));
  }

  /** Stands still until `work`, which runs outside the simulation and must not throw, is over. */
  hold<T>(work: () => Promise<T>): Promise<T> {
    this.usesMicrotasks = true;
    return outsideScope(() => {
      const result = work();
      this.held = Promise.allSettled([this.held, result]);
      return result;
    });
  }

  /** Returns whether the resource is a real timer that need be no escape. */
  private adoptTimer(type: string, resource: object): boolean {
    if (
      (type !== 'Timeout' && type !== 'Immediate') ||
      this.ended ||
      !(twins.forAll || underTrustedTimer())
    )
      return false;
    const scope = scopeOf(resource) as HostScope;
    if (type === 'Immediate') {
      if (underInMemoryWork()) return false;
      twinImmediate(resource as RealImmediate, scope);
      return true;
    }
    const real = resource as RealTimeout;
    if (!isNew(real)) return false;
    // It empties Node's cache of the real date, after a delay that the real clock gives.
    if (real._onTimeout.name !== 'resetCache') twinTimeout(real, scope);
    return true;
  }
}
