import { Alarm } from './alarm';
import { Chain, type Link } from './chain';
import type { EventLoop } from './event-loop';
import { guard, type WaitOptions } from './guard';
import { Heap, type HeapEntry } from './heap';
import type { Kernel } from './kernel';
import { BaseOperation, type Operation } from './operation';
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

/** A place in a {@link WaitQueue}. */
export interface Waiting<Request> {
  readonly request: Request;
  readonly task: Task;
}

/** The operation of every primitive. One class for all keeps the kernel's call sites fast. */
class Wait<Request, Result> extends BaseOperation<Result> implements Link<Wait<Request, Result>> {
  declare task: Task;
  before: Wait<Request, Result> | null = null;
  after: Wait<Request, Result> | null = null;
  entry?: HeapEntry<Wait<Request, Result>>;

  constructor(
    private readonly queue: WaitQueue<Request, Result>,
    readonly request: Request,
  ) {
    super(queue.kernel);
  }

  get call(): string {
    const { owner, rules } = this.queue;
    return rules.method === '' ? owner.name : `${owner.name}.${rules.method}()`;
  }

  get wants(): string {
    return `${this.queue.rules.wants ?? ''} ${this.queue.owner.name}`.trimStart();
  }

  override get did(): string {
    return `${this.queue.rules.did ?? 'passed'} ${this.queue.owner.name}`;
  }

  override get subject(): unknown {
    return this.queue.owner;
  }

  override get contended(): boolean {
    return this.queue.rules.atomic !== true;
  }

  override holders(): [string, Task][] {
    const { owner, rules } = this.queue;
    return Array.from(rules.holders?.() ?? [], (task) => [owner.name, task]);
  }

  attempt(): boolean {
    try {
      const result = this.queue.rules.attempt(this.request, this.task);
      return result !== MUST_WAIT && this.conclude(false, result);
    } catch (error) {
      return this.conclude(true, error);
    }
  }

  block(): void {
    this.queue.join(this);
  }

  interrupt(error: unknown): void {
    const { rules } = this.queue;
    this.queue.fail(this, error);
    // Not now: a race may be about to withdraw the very waiter that this would serve.
    if (rules.onWithdraw) new Alarm(this.kernel, 0, () => rules.onWithdraw?.());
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
  /** @internal */
  readonly kernel: Kernel;
  /** @internal */
  readonly owner: { readonly name: string };
  /** @internal */
  readonly rules: WaitRules<Request, Result>;
  private readonly chain = new Chain<Wait<Request, Result>>();
  private readonly ranked: Heap<Wait<Request, Result>> | null;

  constructor(
    owner: { readonly loop: EventLoop; readonly name: string },
    rules: WaitRules<Request, Result>,
  ) {
    const { compare } = rules;
    this.kernel = owner.loop.kernel;
    this.owner = owner;
    this.rules = rules;
    this.ranked = compare ? new Heap((a, b) => compare(a.request, b.request)) : null;
  }

  /** How many tasks are waiting. */
  get size(): number {
    return this.chain.size;
  }

  /** The waiter whose turn is next. */
  get first(): Waiting<Request> | undefined {
    return this.ranked === null ? (this.chain.first ?? undefined) : this.ranked.peek();
  }

  /** An operation that makes the attempt and, if it must, waits its turn. */
  wait(request: Request, options?: WaitOptions): Operation<Result> {
    const wait = new Wait(this, request);
    return options === undefined ? wait : guard(wait, options, this.rules.timeoutError);
  }

  /** The waiters in the order of their turns, in O(n). One that leaves meanwhile is skipped. */
  *waiters(): IterableIterator<Waiting<Request>> {
    for (const wait of this.ranked?.sorted() ?? this.chain.toArray()) {
      if (wait.before !== null || this.chain.first === wait) yield wait;
    }
  }

  /** Ends one wait with `result`. */
  wake(waiting: Waiting<Request>, result: Result): void {
    this.leave(waiting).settle(false, result);
  }

  /** Ends one wait by throwing `error` at it. */
  fail(waiting: Waiting<Request>, error: unknown): void {
    this.leave(waiting).settle(true, error);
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

  /** @internal */
  join(waiting: Waiting<Request>): void {
    const wait = waiting as Wait<Request, Result>;
    if (this.ranked !== null) wait.entry = this.ranked.push(wait);
    this.chain.push(wait);
    this.rules.onChange?.(wait, true);
  }

  private leave(waiting: Waiting<Request>): Wait<Request, Result> {
    const wait = waiting as Wait<Request, Result>;
    if (wait.before === null && this.chain.first !== wait) {
      throw new RangeError(`That task is no longer waiting for ${this.owner.name}`);
    }
    this.ranked?.remove(wait.entry as HeapEntry<Wait<Request, Result>>);
    this.chain.remove(wait);
    this.rules.onChange?.(wait, false);
    return wait;
  }
}
