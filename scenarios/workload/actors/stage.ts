import type { Steps } from '../../../engine/loop';
import type { Random } from '../../../engine/random';
import { quote } from '../../input';
import { pauseAfter } from '../delays/backoff';
import { sampler } from '../delays/delay';
import { autoscale } from '../keys/autoscale';
import { Batcher } from '../keys/batch';
import { Crew } from '../keys/crew';
import { Gate } from '../keys/pools';
import { shiftsOf, workShifts } from '../keys/shifts';
import { Headcount } from '../network/headcount';
import type { Item } from '../network/item';
import {
  offerAndWait,
  type Destination,
  type Job,
  type Line,
  type Network,
  type Waitable,
} from '../network/network';
import type { StageSpec } from '../schema/schema';
import { router } from './router';
import { WaitingLine } from './waiting-line';

const { max, min } = Math;

/** Ends a run in which `onFailure` leads round to a stage that always fails. */
const MAX_RESCUES = 1000;

/** How an attempt ends. */
type Outcome = 'served' | 'retry' | 'failed';

/** A group of like consumers that serve one queue. */
export class Stage {
  readonly counts = { served: 0, errors: 0, timeouts: 0, retries: 0, failed: 0 };
  /** How many consumers are on an attempt, or holding an item between attempts. */
  readonly busy: Headcount;
  /** How many consumers are waiting for room in the next queue. */
  readonly blocked: Headcount;
  /** How many consumers have an item, and are waiting for a pool or for the rate limit. */
  readonly stalled: Headcount;
  readonly gate: Gate | undefined;
  readonly batcher: Batcher | undefined;
  /** Its consumers, if their number changes. */
  readonly crew: Crew | undefined;
  /** How many attempts have started, in the warm-up too. */
  attempts = 0;
  /** How much of the busy time full batches would have saved. */
  reserve = 0;
  /** As `busy`, but with the warm-up, for an autoscaler. */
  readonly #working: Headcount;
  readonly #source: Line;
  readonly #drawService: () => number;
  readonly #next: Destination;
  readonly #errors: Random;
  readonly #jitter: Random;

  constructor(
    private readonly network: Network,
    readonly name: string,
    readonly spec: StageSpec,
  ) {
    const { loop, accounts, lines } = network;
    const { batch, consumers } = spec;
    const random = loop.random.stream('stages').stream(name);
    const source = (this.#source = lines.get(spec.from)!);
    this.#drawService = sampler(spec.service ?? 0, random.stream('service'));
    this.#next = router(network, spec.to)(random.stream('route'));
    this.#errors = random.stream('errors');
    this.#jitter = random.stream('jitter');
    this.busy = new Headcount(loop, accounts.warmup);
    this.blocked = new Headcount(loop, accounts.warmup);
    this.stalled = new Headcount(loop, accounts.warmup);
    this.#working = new Headcount(loop, 0);
    this.gate = (spec.uses ?? spec.rateLimit) ? new Gate(network, name, spec) : undefined;
    this.batcher = batch && new Batcher(batch, this.#drawService, random);
    if (typeof consumers !== 'number' || spec.autoscale !== undefined) {
      this.crew = this.#startCrew();
      return;
    }
    const isPlain = source instanceof WaitingLine && !this.gate && !batch;
    accounts.recorder?.staffed(name, consumers);
    for (let index = 1; index <= consumers; index++) {
      const options = { name: `${name}-${index}`, daemon: true };
      loop.addTask(() => (isPlain ? this.#consumePlainly(source) : this.#consume()), options);
    }
  }

  #startCrew(): Crew {
    const { network, name, spec } = this;
    const take = (): Waitable<Job> => this.#source.take(spec.batch);
    const crew = new Crew(network, name, take, (job) => this.#serve(job));
    crew.resize(max(shiftsOf(spec)[0].count, spec.autoscale?.min ?? 0));
    const manage = spec.autoscale
      ? autoscale(network, spec.autoscale, crew, this.#source, this.#working)
      : workShifts(network, name, spec, crew);
    network.loop.addTask(manage, { name: `${name} staffing`, daemon: true });
    return crew;
  }

  /** What `#consume` comes to for most stages. It is spelled out because it allocates nothing. */
  *#consumePlainly(source: WaitingLine): Steps<void> {
    const { loop } = this.network;
    const { retry } = this.spec;
    const timeout = this.spec.timeout || Infinity;
    for (;;) {
      const item = yield* source.queue.get();
      this.busy.add(1);
      let outcome: Outcome;
      for (;;) {
        const service = item.service ?? this.#drawService();
        this.attempts++;
        item.trail?.started(this.name);
        yield* loop.sleep(min(service, timeout));
        outcome = this.#judge(item, service > timeout, this.#drawError());
        if (outcome !== 'retry' || retry?.mode !== 'hold') break;
        yield* loop.sleep(this.#pause(item));
      }
      this.busy.add(-1);
      source.present--;

      const room = this.#dispatch(item, outcome);
      if (room === undefined) continue;
      this.blocked.add(1);
      yield* room;
      this.blocked.add(-1);
    }
  }

  *#consume(): Steps<void> {
    for (;;) yield* this.#serve(yield* this.#source.take(this.spec.batch));
  }

  /** Makes the attempts at one item or batch, and sends each item on. */
  *#serve({ items, lease }: Job): Steps<void> {
    const { spec, gate } = this;
    const timeout = spec.timeout || Infinity;
    const outcomes = items.map((): Outcome => 'retry');
    let effort: number;
    for (let open = items; ;) {
      this.stalled.add(1);
      const claims = gate && (yield* gate.enter());
      this.stalled.add(-1);

      const drawn = this.batcher?.draw(open);
      const service = drawn?.time ?? open[0].service ?? this.#drawService();
      effort = drawn?.effort ?? 1;
      this.attempts++;
      for (const { trail } of open) trail?.started(this.name, 1 / open.length);
      yield* this.#work(min(service, timeout));
      this.reserve += min(service, timeout) * (1 - effort);
      gate?.leave(claims!);

      const erred = this.#drawError();
      items.forEach((item, index) => {
        if (outcomes[index] === 'retry')
          outcomes[index] = this.#judge(item, service > timeout, erred);
      });
      if (spec.retry?.mode !== 'hold' || !outcomes.includes('retry')) break;
      open = items.filter((_, index) => outcomes[index] === 'retry');
      yield* this.#work(this.#pause(open[0]));
    }
    this.#source.present -= items.length;

    // A retry must not lose its place in a partition's order.
    const again: Item[] = [];
    for (let index = 0; index < items.length; index++) {
      if (lease !== undefined && outcomes[index] === 'retry') {
        again.push(items[index]);
        continue;
      }
      const room = this.#dispatch(items[index], outcomes[index]);
      if (room === undefined) continue;
      this.blocked.add(1);
      yield* room;
      this.blocked.add(-1);
    }
    if (again.length > 0) lease!.putBack(again, this.#pause(again[0]));
    else lease?.release(effort);
  }

  *#work(time: number): Steps<void> {
    this.busy.add(1);
    this.#working.add(1);
    yield* this.network.loop.sleep(time);
    this.busy.add(-1);
    this.#working.add(-1);
  }

  /** Drawn even after a timeout, so that changing the timeout does not shift later draws. */
  #drawError(): boolean {
    const { failureRate } = this.spec;
    return failureRate > 0 && this.#errors.chance(failureRate);
  }

  #judge(item: Item, timedOut: boolean, erred: boolean): Outcome {
    item.trail?.ended(this.name, !timedOut && !erred);
    if (!timedOut && !erred) return 'served';
    this.counts[timedOut ? 'timeouts' : 'errors'] += item.weight;
    if (++item.failures >= (this.spec.retry?.attempts ?? 1)) return 'failed';
    this.counts.retries += item.weight;
    return 'retry';
  }

  #pause({ failures }: Item): number {
    return pauseAfter(failures, this.spec.retry!, this.#jitter);
  }

  /** Sends the item on. If it gives a wait, the consumer is blocked until that is over. */
  #dispatch(item: Item, outcome: Outcome): Waitable | undefined {
    const { accounts, lines } = this.network;
    if (outcome === 'retry') return void this.#requeue(item);
    if (outcome === 'served') this.counts.served += item.weight;
    else this.counts.failed += item.weight;
    item.failures = 0;
    item.service = undefined;
    if (outcome === 'served') return this.#next.offer(item);
    const rescue = lines.get(this.spec.onFailure!);
    if (rescue === undefined) return accounts.close(item, 'failed');
    if (++item.rescues <= MAX_RESCUES) return rescue.offer(item);
    throw new Error(
      `An item has gone to an onFailure queue ${MAX_RESCUES} times, last from the stage ` +
        `${quote(this.name)}. It seems to be going round for ever.`,
    );
  }

  #requeue(item: Item): void {
    const rejoin = (): Steps<void> => offerAndWait(this.#source, item);
    this.network.loop.callSoon(this.#pause(item), rejoin, { name: `${this.name} retry` });
  }
}
