import {
  checkNumber,
  checkOptions,
  Deque,
  MUST_WAIT,
  Primitive,
  WaitQueue,
  type EventLoop,
  type Operation,
  type PrimitiveOptions,
  type Waiting,
  type WaitOptions,
  type WaitRules,
} from '../engine/loop';
import { Batches, type BatchOptions } from './batches';
import { lacking, type Discipline, type Filter } from './discipline';
import { QueueEmpty, QueueFull, QueueShutDown } from './queue-errors';
import { entryTimes } from './statistics/entry-times';
import { ItemProbe } from './statistics/probe';

/** The options of a {@link Queue}. */
export interface QueueOptions extends PrimitiveOptions {
  /** The most items that it holds. 0 or less, the default, is unbounded. */
  maxsize?: number;
}

/**
 * A first-in-first-out queue between tasks. Any value is an item.
 *
 * @example
 * const jobs = new Queue<number>(loop, { maxsize: 10 });
 * yield* jobs.put(1);
 * const job = yield* jobs.get({ timeout: 500 });
 */
export class Queue<T = unknown> extends Primitive {
  readonly maxsize: number;
  /** @internal Only the getters of a `FilterQueue` bring a filter. */
  protected readonly waitingGetters: WaitQueue<Filter<T> | undefined, T>;
  readonly #getterRules: WaitRules<Filter<T> | undefined, T>;
  readonly #items: Discipline<T>;
  readonly #putters: WaitQueue<T, void>;
  readonly #joiners: WaitQueue;
  #size = 0;
  #unfinished = 0;
  #shutDown = false;
  #probe: ItemProbe<T> | undefined;
  #batches: Batches<T> | undefined;
  /** Whether a batch is being waited for. All getters are then served by `#batches`. */
  #gathering = false;

  /** A subclass passes its own `discipline` to give items out in another order. */
  constructor(
    loop: EventLoop,
    options: QueueOptions = {},
    discipline: Discipline<T> = new Deque<T>(),
  ) {
    super(loop, options, ['maxsize']);
    this.maxsize = checkNumber('maxsize', options.maxsize ?? 0);
    if (this.maxsize > 0 && this.maxsize % 1 > 0) {
      throw new RangeError(`maxsize must be a whole number, not ${this.maxsize}`);
    }
    this.#items = discipline;
    this.#getterRules = {
      method: 'get',
      wants: 'an item from',
      did: 'took an item from',
      attempt: (filter) => (!this.#gathering && this.#hasItem(filter) ? this.#take() : MUST_WAIT),
      timeoutError: () => this.#emptyError(),
    };
    this.waitingGetters = new WaitQueue(this, this.#getterRules);
    this.#putters = new WaitQueue<T, void>(this, {
      method: 'put',
      wants: 'room in',
      did: 'put an item in',
      attempt: (item) => (this.#hasRoom() ? this.#give(item) : MUST_WAIT),
      timeoutError: () => this.#fullError(),
    });
    this.#joiners = new WaitQueue<void, void>(this, {
      method: 'join',
      wants: 'taskDone() on every item of',
      did: 'joined',
      attempt: () => (this.#unfinished === 0 ? undefined : MUST_WAIT),
    });
  }

  /** How many items it holds. */
  get size(): number {
    return this.#size;
  }

  /** How many items have been put and not yet marked by `taskDone`. */
  get unfinished(): number {
    return this.#unfinished;
  }

  empty(): boolean {
    return this.#size === 0;
  }

  full(): boolean {
    return this.maxsize > 0 && this.#size >= this.maxsize;
  }

  /** Adds an item, waiting for room. Throws `QueueFull` on a timeout. */
  put(item: T, options?: WaitOptions): Operation<void> {
    return this.#putters.wait(item, options);
  }

  /** Takes the next item, waiting for one. Throws `QueueEmpty` on a timeout. */
  get(options?: WaitOptions): Operation<T> {
    return this.waitingGetters.wait(undefined, options);
  }

  /**
   * Takes up to `size` items at once. It waits for one, and then up to `linger` for the rest. They
   * stay in the queue until then, so a wait that is given up takes none. Throws as `get` does.
   */
  getBatch(options: BatchOptions & WaitOptions): Operation<T[]> {
    this.#batches ??= new Batches(this, this.waitingGetters, this.#getterRules, {
      setGathering: (gathering) => (this.#gathering = gathering),
      choose: (filter) => this.chooseItemFor(filter),
      take: () => this.#take(true, false),
      admitPutters: () => {
        while (this.#putters.size > 0 && !this.full()) this.#admitPutter();
      },
      shutDownError: () => (this.#shutDown ? this.#shutDownError() : undefined),
    });
    return this.#batches.wait(options);
  }

  /** The item that is next to leave, or `undefined`. It stays in the queue. */
  peek(): T | undefined {
    if (this.#size === 0) return undefined;
    return this.#items.peek ? this.#items.peek() : this.#list('peek')[0];
  }

  /** A new array of the items, in the order in which they would leave. */
  items(): T[] {
    return this.#list('items');
  }

  /** Takes this very item out of turn, as dealt with, and returns whether it was there. */
  remove(item: T): boolean {
    if (!this.#items.removeAt) throw lacking(`${this.name}.remove()`, 'removeAt');
    const index = this.#list('remove').findIndex(
      (other) => other === item || Object.is(other, item),
    );
    if (index < 0) return false;
    this.#items.removeAt(index);
    this.#size--;
    this.#probe?.removed(item, index);
    this.note('removed an item from');
    this.#fillRoom();
    if (this.#unfinished > 0) this.taskDone();
    return true;
  }

  /** Adds an item now, or throws `QueueFull`. */
  putNowait(item: T): void {
    if (!this.#hasRoom()) throw this.#fullError();
    this.#give(item);
    this.note('put an item in');
  }

  /** Takes the next item now, or throws `QueueEmpty`. */
  getNowait(): T {
    return this.takeNowFor(undefined);
  }

  /** Adds an item now if it can, and returns whether it did. */
  tryPut(item: T): boolean {
    if (this.#shutDown || this.full()) return false;
    this.putNowait(item);
    return true;
  }

  /** Takes the next item now, or returns `undefined`. If that can be an item, ask `empty()` first. */
  tryGet(): T | undefined {
    return this.empty() ? undefined : this.getNowait();
  }

  /** Marks one item as dealt with. Throws a `RangeError` if called more often than items were put. */
  taskDone(): void {
    if (this.#unfinished === 0) {
      throw new RangeError(`taskDone() was called more often than items were put in ${this.name}`);
    }
    if (--this.#unfinished === 0) this.#joiners.wakeAll();
  }

  /** Waits until `taskDone` has been called for every item put. */
  join(options?: WaitOptions): Operation<void> {
    return this.#joiners.wait(undefined, options);
  }

  /**
   * Makes every `put` throw `QueueShutDown`, and every `get` once the queue is empty. With
   * `immediate`, the items in it are thrown away and count as done.
   */
  shutdown(options: { immediate?: boolean } = {}): void {
    checkOptions('shutdown', options, ['immediate']);
    this.#shutDown = true;
    this.note('shut down');
    this.#putters.failAll(this.#shutDownError());
    if (!this.#gathering) this.waitingGetters.failAll(this.#shutDownError());
    while (options.immediate && this.#size > 0) {
      this.#take(false, false);
      if (this.#unfinished > 0) this.taskDone();
    }
    if (this.#gathering) this.#batches?.serve();
  }

  /** Inside `simulate`: `for await` takes items until the queue is shut down and empty. */
  async *[Symbol.asyncIterator](): AsyncGenerator<T, void, undefined> {
    for (;;) {
      try {
        yield await this.get();
      } catch (error) {
        if (error instanceof QueueShutDown) return;
        throw error;
      }
    }
  }

  /** @internal */
  attachProbe(): ItemProbe<T> {
    const order = this.#items.constructor === Deque ? 'fifo' : this.#items.order;
    const { loop, size, maxsize } = this;
    return (this.#probe ??= new ItemProbe(loop, size, maxsize, entryTimes(order, size, loop.now)));
  }

  /** @internal */
  protected takeNowFor(filter: Filter<T> | undefined): T {
    if (!this.#hasItem(filter)) throw this.#emptyError();
    this.note('took an item from');
    return this.#take();
  }

  /** @internal Whether there is an item for a getter with this filter. It is the next to leave. */
  protected chooseItemFor(filter: Filter<T> | undefined): boolean;
  protected chooseItemFor(): boolean {
    return this.#size > 0;
  }

  /** @internal The waiting getter, if any, that takes this new item. */
  protected getterFor(item: T): Waiting<Filter<T> | undefined> | undefined;
  protected getterFor(): Waiting<Filter<T> | undefined> | undefined {
    return this.waitingGetters.first;
  }

  #list(method: string): T[] {
    if (!this.#items.toArray) throw lacking(`${this.name}.${method}()`, 'toArray');
    return this.#items.toArray();
  }

  #hasItem(filter: Filter<T> | undefined): boolean {
    if (this.chooseItemFor(filter)) return true;
    if (this.#shutDown) throw this.#shutDownError();
    return false;
  }

  #hasRoom(): boolean {
    if (this.#shutDown) throw this.#shutDownError();
    return !this.full();
  }

  #give(item: T): void {
    const getter = this.#gathering ? undefined : this.getterFor(item);
    if (getter === undefined) {
      this.#items.push(item);
      this.#size++;
      this.#probe?.entered(item);
    } else {
      // Hand the item straight over, so that a newcomer cannot take it first.
      this.#probe?.handedOver();
      this.waitingGetters.wake(getter, item);
    }
    this.#unfinished++;
    if (this.#gathering) this.#batches?.serve();
  }

  #take(served = true, admits = true): T {
    const item = this.#items.shift();
    this.#size--;
    this.#probe?.left(item, served);
    if ((this.#gathering || this.#putters.size > 0) && admits) this.#fillRoom();
    return item;
  }

  #fillRoom(): void {
    if (this.#gathering) this.#batches?.serve();
    else this.#admitPutter();
  }

  #admitPutter(): void {
    for (let putter = this.#putters.first; putter !== undefined; putter = this.#putters.first) {
      if (this.waitingGetters.size > 0 && !this.#gathering) {
        // A getter with a filter may take the item and leave the room free. The putter is woken
        // first, because that getter may be its rival in a race, and only one of them may win.
        this.#putters.wake(putter, undefined);
        this.#give(putter.request);
        if (this.full()) return;
        continue;
      }
      try {
        this.#give(putter.request);
      } catch (error) {
        // The discipline refused the item. That is its putter's error, and the room is still free.
        this.#putters.fail(putter, error);
        continue;
      }
      return this.#putters.wake(putter, undefined);
    }
  }

  #emptyError(): QueueEmpty {
    const state = this.empty() ? 'is empty' : 'has no such item';
    return new QueueEmpty(`${this.name} ${state}`);
  }

  #fullError(): QueueFull {
    return new QueueFull(`${this.name} is full`);
  }

  #shutDownError(): QueueShutDown {
    return new QueueShutDown(`${this.name} is shut down`);
  }
}
