import { AsyncResource, createHook, executionAsyncResource } from 'node:async_hooks';
import type { Task } from '../loop/task';
import type { NodeHost } from './host';

/**
 * Which simulation and task the calling code belongs to. It follows async code as an
 * AsyncLocalStorage would, but one hook both carries it and sees real I/O begin, and on Node 20
 * each hook is paid for by every promise.
 */
export interface Scope {
  readonly host: NodeHost;
  readonly task: Task;
}

// Shared, because after `jest.resetModules()` a library may hold the patches of another copy of us.
const SCOPE = Symbol.for('seedloop.scope');

/** The type of our own async resources, which are given their scope by whoever makes them. */
export const OWN_RESOURCE = 'Seedloop';

type Carrier = { [SCOPE]?: Scope };

export const scopeHook = createHook({
  init(id: number, type: string, _trigger: number, resource: Carrier): void {
    if (type === OWN_RESOURCE) return;
    const scope = (executionAsyncResource() as Carrier)[SCOPE];
    if (scope === undefined) return;
    resource[SCOPE] = scope;
    scope.host.usesMicrotasks = true;
    if (type !== 'PROMISE') scope.host.escapes.inspect(id, type, resource);
  },
});

/** The scope in which a promise or other async resource was made; by default, the caller's. */
export function scopeOf(resource: object = executionAsyncResource()): Scope | undefined {
  return (resource as Carrier)[SCOPE];
}

export function setScope(resource: object, scope: Scope | undefined): void {
  (resource as Carrier)[SCOPE] = scope;
}

/** The simulation that is calling, unless that has ended. */
export function liveHost(): NodeHost | undefined {
  const host = scopeOf()?.host;
  return host?.ended ? undefined : host;
}

/** A resource that keeps the user's own async context, and has `scope` as ours. */
export function newResource(scope: Scope | undefined): AsyncResource {
  const resource = new AsyncResource(OWN_RESOURCE);
  setScope(resource, scope);
  return resource;
}

/** Calls `action`, and all that it starts, as code outside any simulation. */
export function outsideScope<T>(action: () => T): T {
  return scopeOf() === undefined ? action() : newResource(undefined).runInAsyncScope(action);
}
