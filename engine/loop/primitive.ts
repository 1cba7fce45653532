import { checkOptions } from '../base/checks';
import type { Operation, Steps } from '../kernel/operation';
import { Combination } from './combine/combination';
import { guard, type WaitOptions } from './combine/guard';
import { Routine } from './combine/routine';
import { checkLoop } from './current';
import type { EventLoop } from './event-loop';

/** The options that every primitive takes. */
export interface PrimitiveOptions {
  /** Shown in traces and reports. By default, the class's name and a number. */
  name?: string;
}

/** The base of queues, locks and the like: a loop and a name. Build the rest on a `WaitQueue`. */
export abstract class Primitive {
  readonly loop: EventLoop;
  readonly name: string;

  /** Refuses any option other than `name` and those in `known`. */
  constructor(loop: EventLoop, options: PrimitiveOptions = {}, known: readonly string[] = []) {
    const kind = new.target.name;
    this.loop = checkLoop(loop, kind);
    checkOptions(kind, options, [...known, 'name']);
    const number = (loop.madeOfKind[kind] = (loop.madeOfKind[kind] ?? 0) + 1);
    this.name = String(options.name ?? `${kind}-${number}`);
  }

  /** Traces something that needs no wait: `note('released')` gives `released ledger`. */
  protected note(did: string): void {
    if (this.loop.kernel.observer !== null) this.loop.note(`${did} ${this.name}`);
  }

  /**
   * Makes one operation of several waits. `steps` runs on behalf of the waiting task, and a timeout
   * or cancellation is thrown at its current wait. If it returns although it has lost a race,
   * `discard` is called to pass on what it took.
   */
  protected compose<T>(
    method: string,
    steps: () => Steps<T>,
    options?: WaitOptions,
    discard?: () => void,
  ): Operation<T> {
    const name = `${this.name}.${method}()`;
    const open = (): Routine => new Routine(name, steps, discard);
    const call = new Combination(this.loop.kernel, () => name, open, steps);
    return options === undefined ? call : guard(call, options);
  }
}
