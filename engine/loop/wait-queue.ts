import { Alarm } from './alarm';
import { Chain } from './chain';
import { DirectWait, Source } from './direct-wait';
import type { EventLoop } from './event-loop';
import { guard, type WaitOptions } from './guard';
import { Heap, type HeapEntry } from './heap';
import type { Kernel } from './kernel';
import { Call, type Operation } from './operation';
import type { Task } from './task';

/** What {@link WaitRules.attempt} returns when the task has to wait. */
export const MUST_WAIT: unique symbol = Symbol('MUST_WAIT');

/** What makes a {@link WaitQueue} part of one particular primitive. */
export interface WaitRules<Request, Result> {
  /** The name of the method that waits: `'get'`. */
  method: string;
  /** Goes before the owner's name to say what is waited for: `'an item from'`. */
  wants?: string;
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
  /** What the `timeout` option throws, in place of a `TimeoutError`. */
  timeoutError?(): Error;
  /** Serves lower requests first, in place of arrival order. Ties keep arrival order. */
  compare?(a: Request, b: Request): number;
  /** Called when a task begins to wait, and when it stops for any reason. It must not wake anyone. */
  onChange?(waiting: Waiting<Request>, joined: boolean): void;
  /** Called later in the same instant after a waiter has given up: the next may now be servable. */
  onWithdraw?(): void;
}

/** A place in a {@link WaitQueue}. Do not keep it once its wait is over: the object is used again. */
export interface Waiting<Request> {
  readonly request: Request;
  readonly task: Task;
}

/** The kernel's side of a wait queue: who is in it, and how they come and go. */
class Line<Request, Result> extends Source<Request> {
  readonly idle = false;
  readonly contended: boolean;
  readonly chain = new Chain<DirectWait<Request>>();
  /** The same waiters by rank, if the rules compare them. */
  readonly ranked: Heap<DirectWait<Request>> | null;
  private readonly entries: Map<DirectWait<Request>, HeapEntry<DirectWait<Request>>> | null;

  constructor(
    private readonly owner: { readonly name: string },
    readonly rules: WaitRules<Request, Result>,
  ) {
    super();
    const { compare, atomic } = rules;
    this.contended = atomic !== true;
    this.ranked = compare ? new Heap((a, b) => compare(a.request, b.request)) : null;
    this.entries = compare ? new Map() : null;
  }

  call(): string {
    const { owner, rules } = this;
    return rules.method === '' ? owner.name : `${owner.name}.${rules.method}()`;
  }

  wants(): string {
    return `${this.rules.wants ?? ''} ${this.owner.name}`.trimStart();
  }

  did(): string {
    return `${this.rules.did ?? 'passed'} ${this.owner.name}`;
  }

  subject(): unknown {
    return this.owner;
  }

  holders(): [string, Task][] {
    return Array.from(this.rules.holders?.() ?? [], (task) => [this.owner.name, task]);
  }

  attempt(wait: DirectWait<Request>): boolean {
    try {
      const result = this.rules.attempt(wait.request, wait.task);
      // Comparing any value with a symbol is a call; asking for its type first is not.
      return !(typeof result === 'symbol' && result === MUST_WAIT) && wait.conclude(false, result);
    } catch (error) {
      return wait.conclude(true, error);
    }
  }

  block(wait: DirectWait<Request>): void {
    if (this.ranked !== null) this.entries?.set(wait, this.ranked.push(wait));
    this.chain.push(wait);
    this.rules.onChange?.(wait, true);
  }

  interrupt(wait: DirectWait<Request>, error: unknown): void {
    const { rules } = this;
    this.end(wait, true, error);
    // Not now: a race may be about to withdraw the very waiter that this would serve.
    if (rules.onWithdraw) new Alarm(wait.kernel, 0, () => rules.onWithdraw?.());
  }

  has(wait: DirectWait<Request>): boolean {
    return wait.source === this && (wait.before !== null || this.chain.first === wait);
  }

  end(wait: DirectWait<Request>, failed: boolean, value: unknown): void {
    if (!this.has(wait))
      throw new RangeError(`That task is no longer waiting for ${this.owner.name}`);
    if (this.ranked !== null) this.unrank(wait);
    this.chain.remove(wait);
    this.rules.onChange?.(wait, false);
    wait.settle(failed, value);
  }

  private unrank(wait: DirectWait<Request>): void {
    this.ranked?.remove(this.entries?.get(wait) as HeapEntry<DirectWait<Request>>);
    this.entries?.delete(wait);
  }
}

/**
 * The fair line of tasks behind every primitive. It brings timeouts, cancellation, `race`, `await`
 * and deadlock reports with it, so a primitive only says when a request can be served.
 *
 * A woken task has been served: hand it what it waited for at that moment, so that no newcomer can
 * take it first. A cancel or timeout that comes after does not undo the wait.
 */
export class WaitQueue<Request = void, Result = void> {
  private readonly kernel: Kernel;
  private readonly line: Line<Request, Result>;

  constructor(
    owner: { readonly loop: EventLoop; readonly name: string },
    rules: WaitRules<Request, Result>,
  ) {
    this.kernel = owner.loop.kernel;
    this.line = new Line(owner, rules);
  }

  /** How many tasks are waiting. */
  get size(): number {
    return this.line.chain.size;
  }

  /** The waiter whose turn is next. */
  get first(): Waiting<Request> | undefined {
    const { chain, ranked } = this.line;
    return ranked === null ? (chain.first ?? undefined) : ranked.peek();
  }

  /** An operation that makes the attempt and, if it must, waits its turn. */
  wait(request: Request, options?: WaitOptions): Operation<Result> {
    const call = new Call<Result, Request>(this.kernel, this.line, request);
    return options === undefined ? call : guard(call, options, this.line.rules.timeoutError);
  }

  /** The waiters in the order of their turns, in O(n). One that leaves meanwhile is skipped. */
  *waiters(): IterableIterator<Waiting<Request>> {
    const { line } = this;
    for (const wait of line.ranked?.sorted() ?? line.chain.toArray())
      if (line.has(wait)) yield wait;
  }

  /** Ends one wait with `result`. */
  wake(waiting: Waiting<Request>, result: Result): void {
    this.line.end(waiting as DirectWait<Request>, false, result);
  }

  /** Ends one wait by throwing `error` at it. */
  fail(waiting: Waiting<Request>, error: unknown): void {
    this.line.end(waiting as DirectWait<Request>, true, error);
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
}
