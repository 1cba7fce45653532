import {
  checkCount,
  checkNumber,
  checkOptions,
  Heap,
  InvalidStateError,
  MUST_WAIT,
  Primitive,
  show,
  WaitQueue,
  type EventLoop,
  type Operation,
  type PrimitiveOptions,
  type Task,
  type Waiting,
  type WaitOptions,
} from '../engine/loop';
import { Holding, Preempted, type Claim } from './claim';
import { TaskProbe } from './statistics/probe';

/** How urgent a request for a {@link Resource} is. */
export interface ClaimOptions {
  /** Lower is more urgent. 0 by default. */
  priority?: number;
  /** If no unit is free when its turn comes, take one from a less urgent holder. */
  preempt?: boolean;
}

type Request = Required<ClaimOptions>;

/**
 * `capacity` like units, such as servers or beds. The most urgent request is served first, and
 * equal ones in the order they came.
 *
 * @example
 * const bed = yield* ward.acquire({ priority: -1, preempt: true });
 * try { yield* loop.sleep(stay); } finally { bed.release(); }
 */
export class Resource extends Primitive {
  /** How many units it has. */
  readonly capacity: number;
  readonly #waiters: WaitQueue<Request, Claim>;
  /** In the order of pre-emption: the least urgent, and of those the one with least work to lose. */
  readonly #holdings = new Heap<Holding>((a, b) => b.priority - a.priority || b.serial - a.serial);
  readonly #giveBack = (holding: Holding): void => this.#release(holding);
  #grants = 0;
  #probe: TaskProbe | undefined;

  constructor(loop: EventLoop, capacity = 1, options?: PrimitiveOptions) {
    super(loop, options);
    this.capacity = checkCount('capacity', capacity, 1);
    this.#waiters = new WaitQueue<Request, Claim>(this, {
      method: 'acquire',
      did: 'acquired',
      attempt: (request, task) => this.#serveNewcomer(request, task) ?? MUST_WAIT,
      compare: (a, b) => a.priority - b.priority,
      holders: () => this.#holdings.sorted().map((holding) => holding.task),
      onChange: (waiter, joined) => this.#probe?.lineChanged(waiter, joined),
      onWithdraw: () => this.#serveWaiters(),
    });
  }

  /** How many units are free. */
  get available(): number {
    return this.capacity - this.#holdings.size;
  }

  /** How many requests are waiting. */
  get waiting(): number {
    return this.#waiters.size;
  }

  /** Waits for a unit. */
  acquire(options?: ClaimOptions & WaitOptions): Operation<Claim> {
    if (options === undefined) return this.#waiters.wait(toRequest({}));
    checkOptions('acquire', options, ['priority', 'preempt', 'timeout', 'signal']);
    const { timeout, signal } = options;
    return this.#waiters.wait(toRequest(options), { timeout, signal });
  }

  /** Takes a unit if that needs no wait. */
  tryAcquire(options: ClaimOptions = {}): Claim | undefined {
    checkOptions('tryAcquire', options, ['priority', 'preempt']);
    const task = this.loop.currentTask;
    if (task === undefined) {
      throw new InvalidStateError(`Only a task of its loop can hold ${this.name}`);
    }
    const claim = this.#serveNewcomer(toRequest(options), task);
    if (claim !== undefined) this.note('acquired');
    return claim;
  }

  /** @internal */
  attachProbe(): TaskProbe {
    const inUse = (): number => this.#holdings.size;
    return (this.#probe ??= new TaskProbe(
      this.loop,
      this.#waiters.waiters(),
      this.capacity,
      inUse,
    ));
  }

  #serveNewcomer(request: Request, task: Task): Claim | undefined {
    const { first } = this.#waiters;
    if (first !== undefined && first.request.priority <= request.priority) return undefined;
    return this.#serve(request, task);
  }

  #serveWaiters(): void {
    for (let next = this.#waiters.first; next !== undefined; next = this.#waiters.first) {
      if (this.#serve(next.request, next.task, next) === undefined) return;
    }
  }

  /** Gives a unit to the request whose turn it is, if one can be had. */
  #serve({ priority, preempt }: Request, task: Task, waiter?: Waiting<Request>): Claim | undefined {
    const { now } = this.loop;
    let victim: Holding | undefined;
    if (this.available === 0) {
      if (preempt) victim = this.#firstToLoseOtherThan(task);
      if (victim === undefined || victim.priority <= priority) return undefined;
      this.#holdings.remove(victim.entry);
      victim.preemption = new Preempted(this, victim, task, now - victim.since);
    }
    const holding = new Holding(task, priority, now, this.#grants++, this.#giveBack);
    holding.entry = this.#holdings.push(holding);
    this.#probe?.served(waiter);
    if (waiter !== undefined) this.#waiters.wake(waiter, holding);
    // Last, because interrupting a task withdraws its waits, and those of any task that it started.
    victim?.task.interrupt(victim.preemption);
    return holding;
  }

  #firstToLoseOtherThan(task: Task): Holding | undefined {
    const first = this.#holdings.peek();
    if (first?.task !== task) return first;
    return this.#holdings.sorted().find((holding) => holding.task !== task);
  }

  #release(holding: Holding): void {
    if (holding.released) {
      throw new InvalidStateError(`This claim on ${this.name} has already been released`);
    }
    holding.released = true;
    if (holding.preemption !== undefined) {
      // If the task has not waited since, the error would reach it outside the block that expects it.
      holding.task.retractInterrupt(holding.preemption);
      return;
    }
    this.note('released');
    this.#holdings.remove(holding.entry);
    // Hand the unit straight over, so that a newcomer cannot take it first.
    if (this.#waiters.size > 0) this.#serveWaiters();
    else this.#probe?.useChanged();
  }
}

function toRequest({ priority = 0, preempt = false }: ClaimOptions): Request {
  if (typeof preempt !== 'boolean') {
    throw new TypeError(`preempt must be true or false, not ${show(preempt)}`);
  }
  return { priority: checkNumber('priority', priority), preempt };
}
