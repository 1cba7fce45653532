import {
  AsyncResource,
  createHook,
  executionAsyncId,
  executionAsyncResource,
} from 'node:async_hooks';
import type { Task } from '../../loop/task';
import { realGlobal } from './real';

/** A simulation, as the async hook sees it. */
export interface Watched {
  /** Whether its code has made a promise or a tick, so that Node must get a turn between steps. */
  usesMicrotasks: boolean;
  /** Is shown each async resource, other than a promise, that its code makes. It must not throw. */
  inspect(id: number, type: string, resource: object): void;
}

/**
 * Which simulation and task the calling code belongs to. It follows async code as an
 * AsyncLocalStorage would, but one hook both carries it and sees real I/O begin, and on Node 20
 * each hook is paid for by every promise.
 */
export interface Scope<Host = Watched> {
  readonly host: Host;
  readonly task: Task;
}

// Shared, because after `jest.resetModules()` a library may hold the patches of another copy of us.
const SCOPE = Symbol.for('seedloop.scope');

/** The type of our own async resources, which are given their scope by whoever makes them. */
export const OWN_RESOURCE = 'Seedloop';

type Carrier = { [SCOPE]?: Scope };

/** The async id of the real immediate in which a driver is taking steps, and the scope it lends it. */
type Loan = { id: number; scope: Scope | undefined };

// Shared as `SCOPE` is. It is made in Node's own realm, so that it keeps no test file's alive.
const LOAN = Symbol.for('seedloop.loan');
if (!(LOAN in realGlobal)) {
  const value = Object.assign(new realGlobal.Object(), { id: -1, scope: undefined });
  Object.defineProperty(realGlobal, LOAN, { value });
}
const loan = Reflect.get(realGlobal, LOAN) as Loan;

// Asking Node for the running resource is slow, and asking for its id is not. A promise never
// changes its scope, so those of the latest promises are kept, each in the slot that its id picks.
const SLOTS = 256;
const promiseIds = new Float64Array(SLOTS).fill(-1);
const promiseScopes = Array.from({ length: SLOTS }, (): Scope | undefined => undefined);
const RealPromise = Promise;

function keepScope(id: number, scope: Scope | undefined): void {
  promiseIds[id & (SLOTS - 1)] = id;
  promiseScopes[id & (SLOTS - 1)] = scope;
}

function currentScope(): Scope | undefined {
  const id = executionAsyncId();
  return promiseIds[id & (SLOTS - 1)] === id ? promiseScopes[id & (SLOTS - 1)] : askForScope(id);
}

function askForScope(id: number): Scope | undefined {
  if (id === loan.id) return loan.scope;
  const resource = executionAsyncResource();
  const scope = (resource as Carrier)[SCOPE];
  if (resource instanceof RealPromise) keepScope(id, scope);
  return scope;
}

/** While it is on, whatever is made is known to be outside any simulation. */
const unwatched = { on: false };

const hook = createHook({
  init(id: number, type: string, _trigger: number, resource: Carrier): void {
    if (unwatched.on === true || type === OWN_RESOURCE) return;
    const scope = currentScope();
    if (scope === undefined) return;
    resource[SCOPE] = scope;
    scope.host.usesMicrotasks = true;
    if (type === 'PROMISE') keepScope(id, scope);
    else scope.host.inspect(id, type, resource);
  },
});

/** What passes a scope on to each new async resource. */
export const scopeHook = {
  enable: (): void => void hook.enable(),
  disable(): void {
    hook.disable();
    promiseIds.fill(-1);
    promiseScopes.fill(undefined);
  },
};

/** The scope in which a promise or other async resource was made; by default, the caller's. */
export function readScope(resource?: object): Scope | undefined {
  return resource === undefined ? currentScope() : (resource as Carrier)[SCOPE];
}

export function setScope(resource: object, scope: Scope | undefined): void {
  (resource as Carrier)[SCOPE] = scope;
}

/** Gives the running resource a scope, until `endLoan`. That is quicker than to write on it. */
export function lendScope(scope: Scope): void {
  loan.id = executionAsyncId();
  loan.scope = scope;
}

export function endLoan(): void {
  loan.id = -1;
  loan.scope = undefined;
}

/** A resource that keeps the user's own async context, and has `scope` as ours. */
export function newResource(scope: Scope | undefined): AsyncResource {
  const resource = new AsyncResource(OWN_RESOURCE);
  setScope(resource, scope);
  return resource;
}

/** Calls `action`, and all that it starts, as code outside any simulation. */
export function outsideScope<T>(action: () => T): T {
  return readScope() === undefined ? action() : newResource(undefined).runInAsyncScope(action);
}

/** Calls `action`, which is outside any simulation, and spares the hook finding that out each time. */
export function withoutHook(action: () => void): void {
  unwatched.on = true;
  try {
    action();
  } finally {
    unwatched.on = false;
  }
}
