// Finds what is piling up in a run: the items of a queue, or tasks.
import { showTime } from '../../engine/base/text';
import type { EventLoop } from '../../engine/loop';
import { Level, Queue } from '../../primitives';
import { quote } from '../input';

/** A model makes its lasting queues first. One that makes a queue for each request must not leak. */
const MOST_QUEUES = 1000;
/** Anything shorter explains nothing. */
const LONG = 1000;
/** A queue's ring doubles when it is full, and V8 has no array of 2 ** 27 places. */
const MOST_ITEMS = 2 ** 26;
const BYTES_PER_PLACE = 8;

const showCount = (count: number): string => Math.round(count).toLocaleString('en-US');

interface Pile {
  readonly name: string;
  readonly size: number;
}

/** What may own a wait queue. A workload's partitioned queue is no `Queue`, but keeps its length. */
interface Owner {
  readonly name: string;
  readonly statistics?: { length?: unknown };
}

function toPile(owner: Owner): Pile | undefined {
  if (owner instanceof Queue) return owner;
  const length = Object.hasOwn(owner, 'statistics') && owner.statistics?.length;
  if (!(length instanceof Level)) return undefined;
  return {
    name: owner.name,
    get size() {
      return length.value;
    },
  };
}

/** The work that is waiting in one run. */
export class Backlog {
  readonly #queues: Pile[] = [];
  #newest: Owner | undefined;
  #last = { time: 0, size: 0 };
  #growth = 0;

  constructor(private readonly loop: EventLoop) {}

  /** Follows the owner of a new wait queue, if it holds items. One may have several. */
  consider(owner: Owner): void {
    if (owner === this.#newest || this.#queues.length === MOST_QUEUES) return;
    const pile = toPile((this.#newest = owner));
    if (pile !== undefined) this.#queues.push(pile);
  }

  /**
   * By how much it has grown while time passed, as far as the calls of this method have seen.
   * What arrives in one instant is a batch, and says nothing of the rate at which it is served.
   */
  growth(): number {
    const time = this.loop.now;
    const size = this.#queues.reduce((sum, queue) => sum + queue.size, this.loop.roster.size);
    const change = size - this.#last.size;
    if (time > this.#last.time) this.#growth = Math.max(0, this.#growth + change);
    this.#last = { time, size };
    return this.#growth;
  }

  /** What the longest queue will ask for in one piece, if it is close to doubling its ring. */
  get bytesToGrow(): number {
    const size = this.#longest?.size ?? 0;
    const places = 2 ** (32 - Math.clz32(size));
    return size > 0.8 * places ? 2 * places * BYTES_PER_PLACE : 0;
  }

  get isAtItsLongest(): boolean {
    return (this.#longest?.size ?? 0) > 0.98 * MOST_ITEMS;
  }

  /** The largest pile in a few words, if it is large: `"jobs" holds 12,000 items`. */
  name(): string | undefined {
    const queue = this.#longest;
    const tasks = this.loop.roster.size;
    if (queue !== undefined && queue.size >= Math.max(tasks, LONG)) {
      return `${quote(queue.name)} holds ${showCount(queue.size)} items`;
    }
    if (tasks < LONG) return undefined;
    return `${showCount(tasks)} tasks such as ${quote(this.loop.roster.sample().name)} have not ended`;
  }

  /** The same in a sentence, with the rate at which it has piled up. */
  explain(): string | undefined {
    const name = this.name();
    if (name === undefined) return undefined;
    const { now, roster } = this.loop;
    const subject = name.startsWith('"') ? `The queue ${name}` : name;
    if (now === 0) return `${subject}, and no virtual time has passed.`;
    const size = Math.max(this.#longest?.size ?? 0, roster.size);
    const perSecond = Number(((1000 * size) / now).toPrecision(2));
    const rate = perSecond < 10 ? String(perSecond) : showCount(perSecond);
    return `${subject} at t=${showTime(now)}: on average ${rate}/s more have come than gone.`;
  }

  get #longest(): Pile | undefined {
    let longest = this.#queues.at(0);
    for (const queue of this.#queues) if (queue.size > longest!.size) longest = queue;
    return longest;
  }
}
