import fc from 'fast-check';
import { LifoQueue, PriorityQueue, Queue, SimpleQueue, type EventLoop } from 'seedloop';
import {
  CANCELLED,
  record,
  scriptsOf,
  TIMED_OUT,
  type Call,
  type Subject,
} from './fixtures/history';
import { within, type Patience } from './fixtures/patience';
import { Referee } from './fixtures/referee';
import { loopOptions, settings } from './settings';

/** A priority, and a number that no other item has. */
type Item = [number, number];
type Kind = 'fifo' | 'lifo' | 'priority' | 'simple';

const OPS = [
  'put',
  'get',
  'putNowait',
  'getNowait',
  'tryPut',
  'tryGet',
  'taskDone',
  'join',
] as const;

interface Action {
  op: (typeof OPS)[number] | 'getEither' | 'shutdown' | 'shutdownNow';
  /** Which of two queues. `getEither` races a `get` of each. */
  which: number;
  item: Item;
}

const ops = fc.oneof(
  { arbitrary: fc.constantFrom<Action['op']>('put', 'put', 'put', 'get', 'getEither'), weight: 20 },
  { arbitrary: fc.constantFrom(...OPS, 'taskDone'), weight: 20 },
  { arbitrary: fc.constantFrom('shutdown', 'shutdownNow'), weight: 1 },
);

const scripts = scriptsOf<Action>(
  fc.record({ op: ops, which: fc.constantFrom(0, 0, 0, 1), item: fc.tuple(fc.nat(2), fc.nat(0)) }),
).map((all) => {
  let serial = 0;
  const number = <A extends object>(action: A): A =>
    'item' in action ? { ...action, item: [(action.item as Item)[0], serial++] } : action;
  return all.map((script) => script.map((line) => ({ ...line, action: number(line.action) })));
});

const kinds = fc.constantFrom<Kind>('fifo', 'lifo', 'priority', 'simple');

function realQueues(loop: EventLoop, kind: Kind, maxsize: number): Subject<Action> {
  const Class = { fifo: Queue, lifo: LifoQueue, priority: PriorityQueue, simple: SimpleQueue }[
    kind
  ];
  const queues = [0, 1].map(() => new Class<Item>(loop, kind === 'simple' ? {} : { maxsize }));

  function perform({ op, which, item }: Action, patience: Patience): unknown {
    const queue = queues[which];
    switch (op) {
      case 'put':
        return within(loop, patience, (options) => queue.put(item, options));
      case 'get':
      case 'join':
        return within<unknown>(loop, patience, (options) => queue[op](options));
      case 'getEither':
        return within(loop, patience, (options) =>
          loop.race(queues[0].get(), queues[1].get(options)),
        );
      case 'shutdown':
      case 'shutdownNow':
        return queue.shutdown({ immediate: op === 'shutdownNow' });
      default:
        return queue[op](item);
    }
  }

  return { perform, state: () => queues.map((q) => [q.size, q.unfinished, q.empty(), q.full()]) };
}

/** A queue as an array and three lines. */
class PlainQueue {
  private readonly items: Item[] = [];
  private readonly getters: Call<Action>[] = [];
  private readonly putters: Call<Action>[] = [];
  private readonly joiners: Call<Action>[] = [];
  private unfinished = 0;
  private shut = false;

  constructor(
    private readonly referee: Referee,
    private readonly kind: Kind,
    private readonly maxsize: number,
  ) {}

  get state(): unknown {
    return [this.items.length, this.unfinished, this.empty, this.full];
  }

  /** Whether a `get` would end at once. */
  get answers(): boolean {
    return !this.empty || this.shut;
  }

  private get empty(): boolean {
    return this.items.length === 0;
  }

  private get full(): boolean {
    return this.kind !== 'simple' && this.maxsize > 0 && this.items.length >= this.maxsize;
  }

  apply(call: Call<Action>): void {
    const { op, item } = call.action;
    if (op === 'put') this.putters.push(call);
    else if (op === 'get' || op === 'getEither') this.getters.push(call);
    else if (op === 'join') this.joiners.push(call);
    else this.referee.serve(call, this.answer(op, item));
    while (this.serveOne());
    if (this.shut) this.referee.serveAll([...this.putters, ...this.getters], 'QueueShutDown');
    if (this.unfinished === 0) this.referee.serveAll(this.joiners);
  }

  private answer(op: Action['op'], item: Item): unknown {
    switch (op) {
      case 'putNowait':
        return this.shut ? 'QueueShutDown' : this.full ? 'QueueFull' : this.add(item);
      case 'getNowait':
        return !this.empty ? this.take() : this.shut ? 'QueueShutDown' : 'QueueEmpty';
      case 'tryPut':
        return !this.shut && !this.full && this.add(item) === undefined;
      case 'tryGet':
        return this.empty ? undefined : this.take();
      case 'taskDone':
        return this.unfinished === 0 ? 'RangeError' : void this.unfinished--;
    }
    this.shut = true;
    const dropped = op === 'shutdownNow' ? this.items.splice(0).length : 0;
    this.unfinished = Math.max(0, this.unfinished - dropped);
  }

  private serveOne(): boolean {
    const [getter] = this.referee.waiting(this.getters);
    const [putter] = this.referee.waiting(this.putters);
    if (getter && !this.empty) this.referee.serve(getter, this.take());
    else if (putter && !this.full && !this.shut)
      this.referee.serve(putter, this.add(putter.action.item));
    else return false;
    return true;
  }

  private add(item: Item): undefined {
    this.items.push(item);
    this.unfinished++;
  }

  private take(): Item | undefined {
    if (this.kind === 'priority') this.items.sort((a, b) => a[0] - b[0]);
    return this.kind === 'lifo' ? this.items.pop() : this.items.shift();
  }
}

describe('a queue, under timeouts, races and cancels that tie with grants,', () => {
  test.each<Kind>(['fifo', 'lifo', 'priority', 'simple'])(
    'acts as a plain %s model: its order, its size, turns among waiters, and join exactly at zero',
    (kind) => {
      const property = fc.property(loopOptions, fc.nat(3), scripts, (options, maxsize, all) => {
        const referee = new Referee();
        const queues = [0, 1].map(() => new PlainQueue(referee, kind, maxsize));
        referee.judge(
          record(options, all, (loop) => realQueues(loop, kind, maxsize)),
          {
            apply(call) {
              if (call.action.op !== 'getEither') return queues[call.action.which].apply(call);
              const ready = queues.find((queue) => queue.answers);
              for (const queue of ready ? [ready] : queues) queue.apply(call);
            },
            state: () => queues.map((queue) => queue.state),
          },
        );
      });
      fc.assert(property, settings());
    },
  );

  test('loses no item, doubles none, and never holds more than maxsize', () => {
    const property = fc.property(
      loopOptions,
      kinds,
      fc.nat(3),
      scripts,
      (options, kind, max, all) => {
        let subject!: Subject<Action>;
        const lossless = all.map((script) =>
          script.filter(({ action }) => action.op !== 'shutdownNow'),
        );
        const history = record(options, lossless, (loop) => {
          subject = realQueues(loop, kind, max);
          const fits = ([size]: number[]): boolean => max === 0 || kind === 'simple' || size <= max;
          loop.invariant('within maxsize', () => (subject.state() as number[][]).every(fits));
          return subject;
        });

        const accepted = ({ action, ended, outcome }: Call<Action>): boolean =>
          /put/i.test(action.op) && ended !== undefined && (outcome ?? true) === true;
        const put = history.filter(accepted).map(({ action }) => action.item);
        const got = history.map(({ outcome }) => outcome).filter(Array.isArray);
        // Draining also lets in the items of putters who are still waiting.
        const waiting = history.filter(
          ({ action, ended }) => action.op === 'put' && ended === undefined,
        );
        for (const which of [0, 1]) {
          const next = () => subject.perform({ op: 'tryGet', which, item: [0, 0] }, null) as Item;
          for (let item = next(); item !== undefined; item = next()) got.push(item);
        }
        expect(got.sort()).toEqual([...put, ...waiting.map(({ action }) => action.item)].sort());
      },
    );
    fc.assert(property, settings());
  });

  test('is tested on histories in which such ties go both ways', () => {
    const seen = new Set<unknown>();
    for (const [options, all] of fc.sample(fc.tuple(loopOptions, scripts), settings(300))) {
      for (const call of record(options, all, (loop) => realQueues(loop, 'fifo', 1))) {
        const { blocked, began, ended, patience, outcome } = call;
        if (!blocked || patience === null || ended !== began + patience.delay) continue;
        seen.add(Array.isArray(outcome) ? 'an item' : outcome);
      }
    }
    expect([...seen]).toEqual(expect.arrayContaining(['an item', TIMED_OUT, CANCELLED]));
  });
});
