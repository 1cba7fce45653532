import {
  checkNumber,
  checkPositive,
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
import { TaskProbe } from './statistics/probe';

const { abs, max, round } = Math;
const { EPSILON } = Number;

/** Options of a {@link Container}. */
export interface ContainerOptions extends PrimitiveOptions {
  /** The most that it holds. Unbounded by default. */
  capacity?: number;
  /** What it holds to begin with. 0 by default. */
  initial?: number;
}

/** Tasks waiting to change the level: upward for putters, downward for getters. */
type Line = WaitQueue<number>;

/**
 * An amount of something, such as fuel, tokens or bytes. Getters are served in the order they
 * came, and so are putters: a small request never overtakes a large one, which could starve it.
 *
 * @example
 * const tank = new Container(loop, { capacity: 200, initial: 50 });
 * yield* tank.get(30);
 */
export class Container extends Primitive {
  /** The most that it holds; `Infinity` if it is unbounded. */
  readonly capacity: number;
  readonly #getters: Line;
  readonly #putters: Line;
  #level: number;
  #probe: TaskProbe | undefined;

  constructor(loop: EventLoop, options: ContainerOptions = {}) {
    super(loop, options, ['capacity', 'initial']);
    const { capacity = Infinity, initial = 0 } = options;
    this.capacity = capacity === Infinity ? capacity : checkPositive('capacity', capacity);
    this.#level = this.#checkAmount('initial', initial);
    this.#getters = this.#line({ method: 'get', wants: 'enough in', did: 'took from' });
    this.#putters = this.#line({ method: 'put', wants: 'room in', did: 'added to' });
  }

  /** How much it holds. */
  get level(): number {
    return this.#level;
  }

  /** Adds `amount`, waiting until there is room for all of it. */
  put(amount: number, options?: WaitOptions): Operation<void> {
    return this.#putters.wait(this.#checkAmount('amount', amount), options);
  }

  /** Takes `amount`, waiting until all of it is there. */
  get(amount: number, options?: WaitOptions): Operation<void> {
    return this.#getters.wait(-this.#checkAmount('amount', amount), options);
  }

  /** Adds `amount` if that needs no wait, and returns whether it did. */
  tryPut(amount: number): boolean {
    const done = this.#serveNewcomer(this.#putters, this.#checkAmount('amount', amount));
    if (done) this.note('added to');
    return done;
  }

  /** Takes `amount` if that needs no wait, and returns whether it did. */
  tryGet(amount: number): boolean {
    const done = this.#serveNewcomer(this.#getters, -this.#checkAmount('amount', amount));
    if (done) this.note('took from');
    return done;
  }

  /** @internal */
  attachProbe(): TaskProbe {
    const waiting = [...this.#getters.waiters(), ...this.#putters.waiters()];
    return (this.#probe ??= new TaskProbe(this.loop, waiting, this.capacity, () => this.#level));
  }

  #line(wording: Pick<WaitRules<number, void>, 'method' | 'wants' | 'did'>): Line {
    const line: Line = new WaitQueue<number, void>(this, {
      ...wording,
      attempt: (change) => (this.#serveNewcomer(line, change) ? undefined : MUST_WAIT),
      onChange: (waiter, joined) => this.#probe?.lineChanged(waiter, joined),
      onWithdraw: () => this.#serveWaiters(),
    });
    return line;
  }

  #checkAmount(what: string, amount: number): number {
    if (checkNumber(what, amount) >= 0 && amount <= this.capacity && amount < Infinity)
      return amount;
    const range = this.capacity < Infinity ? `from 0 to ${this.capacity}` : 'finite, 0 or more';
    throw new RangeError(`${what} must be ${range} for ${this.name}, not ${amount}`);
  }

  #serveNewcomer(line: Line, change: number): boolean {
    if (line.size > 0 || !this.#apply(change)) return false;
    this.#serveWaiters();
    return true;
  }

  #serveWaiters(): void {
    // A get may make room for a put, which may bring enough for a get, and so on.
    while (this.#serveFirst(this.#getters) || this.#serveFirst(this.#putters));
  }

  #serveFirst(line: Line): boolean {
    const { first } = line;
    if (first === undefined || !this.#apply(first.request, first)) return false;
    line.wake(first, undefined);
    return true;
  }

  #apply(change: number, waiter?: Waiting<number>): boolean {
    const level = addDecimals(this.#level, change);
    if (level < 0 || level > this.capacity) return false;
    this.#level = level;
    this.#probe?.served(waiter);
    return true;
  }
}

/**
 * Adds without the rounding error of decimals, which would leave `get(1)` waiting for ever after
 * ten of `put(0.1)`. A sum within that error of a decimal of 12 digits becomes the decimal.
 */
function addDecimals(a: number, b: number): number {
  const sum = a + b;
  const size = max(abs(a), abs(b));
  if (sum % 1 === 0 || size >= 1e12) return sum;
  let scale = 1;
  while (size * scale < 1e11 && scale < 1e22) scale *= 10;
  const decimal = round(sum * scale) / scale + 0; // Adding 0 turns -0 into 0.
  return abs(decimal - sum) <= 2 * EPSILON * size ? decimal : sum;
}
