import { Chain } from '../base/chain';
import { Heap, type HeapEntry } from '../base/heap';
import type { Kernel } from '../kernel/kernel';
import { Call, type Operation } from '../kernel/operation';
import type { Wait } from '../kernel/wait';
import { Alarm } from './combine/alarm';
import { guard, type WaitOptions } from './combine/guard';
import type { EventLoop } from './event-loop';
import type { Task } from './task';

/** What {@link WaitRules.attempt} returns when the task has to wait. */
export const MUST_WAIT: unique symbol = Symbol('MUST_WAIT');

/** What makes a {@link WaitQueue} part of one particular primitive. */
export interface WaitRules<Request, Result> {
  /** The name of the method that waits: `'get'`. */
  method: string;
  /** Goes before the owner's name to say what is waited for: `'an item from'`. */
  wants?: string;
  /** Says what one request waits for, in place of `wants` and the name: `'3 units of beds'`. */
  describe?(request: Request): string;
  /** Goes before the owner's name to say what happened: `'took an item from'`. */
  did?: string;
  /**
   * Serves a newcomer now, or returns `MUST_WAIT` having changed nothing. What it throws, the wait
   * throws. To be fair it must not take what an earlier waiter is waiting for.
   */
  attempt(request: Request, task: Task): Result | typeof MUST_WAIT;
  /**
   * Begins the wait in the step that asks for it, with no other task going first. For a wait that
   * would otherwise miss its wake-up.
   */
  atomic?: boolean;
  /** Who holds what is waited for, for deadlock reports. */
  holders?(): Iterable<Task>;
  /** In place of `holders`, where several things are waited for: each one's name with a holder. */
  holdings?(): [string, Task][];
  /** What the `timeout` option throws, in place of a `TimeoutError`. */
  timeoutError?(): Error;
  /** Serves lower requests first, in place of arrival order. Ties keep arrival order. */
  compare?(a: Request, b: Request): number;
  /** Called when a task begins to wait, and when it stops for any reason. It must not wake anyone. */
  onChange?(waiting: Waiting<Request>, joined: boolean): void;
  /** Called later in the same instant after a waiter has given up: the next may now be servable. */
  onWithdraw?(): void;
  /** Undoes a grant that its task will never see: one made to an `awaitMany` that was given up. */
  giveBack?(result: Result, task: Task): void;
}

/** A place in a {@link WaitQueue}. Do not keep it once its wait is over: the object is used again. */
export interface Waiting<Request> {
  readonly request: Request;
  readonly task: Task;
}

type Waiter<Request> = Wait<Request> & Waiting<Request>;

/**
 * The fair line of tasks behind every primitive. It brings timeouts, cancellation, `race`, `await`
 * and deadlock reports with it, so a primitive only says when a request can be served.
 *
 * A woken task has been served: hand it what it waited for at that moment, so that no newcomer can
 * take it first. A cancel or timeout that comes after does not undo the wait.
 */
export class WaitQueue<Request = void, Result = void> {
  /** @internal */
  readonly contended: boolean;
  /** @internal */
  readonly giveBack: ((wait: Wait<Request>) => void) | undefined;
  /** @internal */
  readonly kernel: Kernel;
  readonly #owner: { readonly name: string };
  readonly #rules: WaitRules<Request, Result>;
  readonly #line = new Chain<Wait<Request>>();
  /** The same waiters by rank, if the rules compare them. */
  readonly #ranked: Heap<Wait<Request>> | undefined;
  readonly #entries: Map<Wait<Request>, HeapEntry<Wait<Request>>> | undefined;

  constructor(
    owner: { readonly loop: EventLoop; readonly name: string },
    rules: WaitRules<Request, Result>,
  ) {
    const { compare, atomic } = rules;
    this.contended = atomic !== true;
    this.giveBack =
      rules.giveBack && ((wait) => rules.giveBack?.(wait.value as Result, wait.task as Task));
    this.kernel = owner.loop.kernel;
    this.#owner = owner;
    this.#rules = rules;
    this.#ranked = compare ? new Heap((a, b) => compare(a.request, b.request)) : undefined;
    this.#entries = compare ? new Map() : undefined;
    owner.loop.diagnosis.watchdog.sentry?.made(owner);
  }

  /** How many tasks are waiting. */
  get size(): number {
    return this.#line.size;
  }

  /** The waiter whose turn is next. */
  get first(): Waiting<Request> | undefined {
    const first = this.#ranked === undefined ? this.#line.first : this.#ranked.peek();
    return (first ?? undefined) as Waiter<Request> | undefined;
  }

  /** An operation that makes the attempt and, if it must, waits its turn. */
  wait(request: Request, options?: WaitOptions): Operation<Result> {
    const call = new Call<Result, Request>(this, request, this.kernel.register(this));
    return options === undefined ? call : guard(call, options, this.#rules.timeoutError);
  }

  /** The waiters in the order of their turns, in O(n). One that leaves meanwhile is skipped. */
  *waiters(): IterableIterator<Waiting<Request>> {
    for (const wait of this.#ranked?.sorted() ?? this.#line.toArray()) {
      if (this.#has(wait)) yield wait as Waiter<Request>;
    }
  }

  /** Ends one wait with `result`. */
  wake(waiting: Waiting<Request>, result: Result): void {
    this.#end(waiting as Waiter<Request>, false, result);
  }

  /** Ends one wait by throwing `error` at it. */
  fail(waiting: Waiting<Request>, error: unknown): void {
    this.#end(waiting as Waiter<Request>, true, error);
  }

  /** Wakes the first waiter, and returns whether there was one. */
  wakeOne(result: Result): boolean {
    const { first } = this;
    if (first !== undefined) this.wake(first, result);
    return first !== undefined;
  }

  wakeAll(result: Result): void {
    while (this.wakeOne(result));
  }

  failAll(error: unknown): void {
    for (let first = this.first; first !== undefined; first = this.first) this.fail(first, error);
  }

  // The rest makes it the kernel's `Source`.

  /** @internal */
  attempt(wait: Wait<Request>): boolean {
    try {
      const result = this.#rules.attempt(wait.request, wait.task as Task);
      // Comparing any value with a symbol is a call; asking for its type first is not.
      return !(typeof result === 'symbol' && result === MUST_WAIT) && wait.conclude(false, result);
    } catch (error) {
      return wait.conclude(true, error);
    }
  }

  /** @internal */
  block(wait: Wait<Request>): void {
    if (this.#ranked !== undefined) this.#entries?.set(wait, this.#ranked.push(wait));
    this.#line.push(wait);
    this.#rules.onChange?.(wait as Waiter<Request>, true);
  }

  /** @internal */
  interrupt(wait: Wait<Request>, error: unknown): void {
    const rules = this.#rules;
    this.#end(wait, true, error);
    // Not now: a race may be about to withdraw the very waiter that this would serve.
    if (rules.onWithdraw) new Alarm(wait.kernel, 0, () => rules.onWithdraw?.());
  }

  /** @internal */
  call(): string {
    const { method } = this.#rules;
    return method === '' ? this.#owner.name : `${this.#owner.name}.${method}()`;
  }

  /** @internal */
  wants(request: Request): string {
    const rules = this.#rules;
    return rules.describe?.(request) ?? `${rules.wants ?? ''} ${this.#owner.name}`.trimStart();
  }

  /** @internal */
  did(): string {
    return `${this.#rules.did ?? 'passed'} ${this.#owner.name}`;
  }

  /** @internal */
  subject(): unknown {
    return this.#owner;
  }

  /** @internal */
  holders(): [string, Task][] {
    const rules = this.#rules;
    return (
      rules.holdings?.() ?? Array.from(rules.holders?.() ?? [], (task) => [this.#owner.name, task])
    );
  }

  #has(wait: Wait<Request>): boolean {
    return wait.source === this && (wait.before !== null || this.#line.first === wait);
  }

  #end(wait: Wait<Request>, failed: boolean, value: unknown): void {
    if (!this.#has(wait)) throw gone(this.#owner);
    if (this.#ranked !== undefined) this.#unrank(wait);
    this.#line.remove(wait);
    this.#rules.onChange?.(wait as Waiter<Request>, false);
    wait.settle(failed, value);
  }

  #unrank(wait: Wait<Request>): void {
    this.#ranked?.remove(this.#entries?.get(wait) as HeapEntry<Wait<Request>>);
    this.#entries?.delete(wait);
  }
}

function gone({ name }: { name: string }): RangeError {
  return new RangeError(`That task is no longer waiting for ${name}`);
}
