import { AsyncResource } from 'node:async_hooks';
import type { Link } from '../../base/chain';
import { show } from '../../base/checks';
import { OWN_RESOURCE, setScope } from '../context/scope';
import type { TimerScope } from './timer-host';

/** An error with the `code` that Node gives for a bad argument. */
export function argumentError(name: string, expected: string, value: unknown): TypeError {
  const error = new TypeError(
    `The "${name}" argument must be ${expected}. Received ${show(value)}`,
  );
  return Object.assign(error, { code: 'ERR_INVALID_ARG_TYPE' });
}

/** What a timeout and an immediate share: a function, and the async context to call it in. */
export abstract class Callback<Self> extends AsyncResource implements Link<Self> {
  before: Self | null = null;
  after: Self | null = null;
  /** Whether it is waiting to be called. */
  pending = false;
  /** Whether it keeps the run alive while it is pending. */
  protected referenced = true;

  constructor(
    readonly scope: TimerScope,
    readonly action: (...args: unknown[]) => void,
    private readonly args: unknown[],
  ) {
    if (typeof action !== 'function') throw argumentError('callback', 'of type function', action);
    super(OWN_RESOURCE);
    setScope(this, scope);
    scope.host.kernel.locator?.mark(this);
  }

  ref(): this {
    return this.setReferenced(true);
  }

  unref(): this {
    return this.setReferenced(false);
  }

  hasRef(): boolean {
    return this.referenced;
  }

  setPending(pending: boolean): void {
    this.pending = pending;
    if (this.referenced) this.scope.host.references += pending ? 1 : -1;
  }

  /** Calls the function, as one step of the task that set it. */
  call(): void {
    const { host, task } = this.scope;
    const { kernel } = host;
    kernel.beginStep(this.scope, task.id);
    kernel.observer?.note(task, `ran ${this.describe()}`, this);
    try {
      if (this.args.length === 0) this.runInAsyncScope(this.action, this);
      else this.runInAsyncScope(this.action, this, ...this.args);
    } catch (error) {
      host.loop.diagnosis.failWith(error, task);
    }
  }

  abstract describe(): string;

  private setReferenced(referenced: boolean): this {
    if (this.pending && referenced !== this.referenced)
      this.scope.host.references += referenced ? 1 : -1;
    this.referenced = referenced;
    return this;
  }
}
