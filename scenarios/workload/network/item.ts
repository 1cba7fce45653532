import type { EventLoop } from '../../../engine/loop';
import { Event, Quantiles } from '../../../primitives';
import { Traffic } from '../../figures';
import type { Fate, FlowRecorder, Trail } from '../../flow';
import type { Problem } from '../document/problems';
import type { Destination, Line, Waitable } from './network';

/** One piece of work on its way through a workload. */
export interface Item {
  /** When it was due to arrive, which is before a full queue let it in. */
  readonly born: number;
  readonly priority: number;
  /** 1 if it counts in the metrics, and 0 if it came during the warm-up. */
  readonly weight: 0 | 1;
  /** Its service time at its first stage, if a log gave one. */
  service: number | undefined;
  /** When it expires from the first-in-first-out queue that it is in, if that has a `maxWait`. */
  deadline: number;
  /** How many attempts at its present stage have failed. */
  failures: number;
  /** How many times it has been sent to a stage's `onFailure`. */
  rescues: number;
  /** The name of the producer that made it. */
  readonly producer: string;
  /** Is told of each thing that happens to it, if the run is being recorded. */
  readonly trail: Trail | undefined;
  /** Whether it is a copy or a try, which travels for another item and is in no total. */
  readonly isFork: boolean;
  /** Hears of its fate. If that gives a wait, whoever completed the item must see it through. */
  onFate: ((fate: Fate) => Waitable | void) | undefined;
}

/** Keeps count of every item, from its arrival to its fate. */
export class Accounts {
  readonly counts = { produced: 0, completed: 0, dropped: 0, expired: 0, failed: 0, timedOut: 0 };
  /** Where a route ends. */
  readonly done: Destination = { offer: (item) => this.close(item, 'completed') };
  /** What is wrong with the workload, if that only showed in the run. */
  problem: Problem | undefined;
  /** From arrival to completion. */
  readonly latency = new Quantiles();
  /** The same for each producer, where there are several. */
  readonly latencies: Map<string, Quantiles> | undefined;
  /** Set once every producer has stopped and every item has met its fate. */
  readonly settled: Event;
  readonly traffic: Traffic;
  /** Since the warm-up, whenever they arrived: the items that met any fate, and that completed. */
  closings = 0;
  completions = 0;
  #open = 0;

  constructor(
    private readonly loop: EventLoop,
    readonly warmup: number,
    producers: string[],
    readonly recorder?: FlowRecorder,
  ) {
    if (producers.length > 1)
      this.latencies = new Map(producers.map((name) => [name, new Quantiles()]));
    this.settled = new Event(loop, { name: 'the last item' });
    this.traffic = new Traffic(loop, warmup);
  }

  /** Keeps the books open until a matching {@link release}. */
  hold(): void {
    this.#open++;
  }

  release(): void {
    if (--this.#open === 0) this.settled.set();
  }

  /** Ends the run, which cannot go on. */
  abort(problem: Problem): void {
    this.problem ??= problem;
    this.settled.set();
  }

  create(producer: string, born: number, priority: number, service: number | undefined): Item {
    const weight = born >= this.warmup ? 1 : 0;
    this.counts.produced += weight;
    this.traffic.arrived(born);
    this.hold();
    const trail = this.recorder?.arrived(producer, born);
    return {
      born,
      priority,
      weight,
      service,
      deadline: Infinity,
      failures: 0,
      rescues: 0,
      producer,
      trail,
      isFork: false,
      onFate: undefined,
    };
  }

  /** A copy or a try of `item`. The books stay open for it, even after the item's own fate. */
  fork(item: Item, kind: 'copy' | 'try', onFate: Item['onFate']): Item {
    this.hold();
    return { ...item, trail: item.trail?.fork(kind), isFork: true, onFate };
  }

  /** Closes an item that a queue has lost. */
  lose(line: Line, item: Item, fate: 'dropped' | 'expired'): void {
    line.counts[fate] += item.weight;
    line.present--;
    this.close(item, fate);
  }

  /** Ends an item's journey. Only a completed copy can give a wait: for room, for its original. */
  close(item: Item, fate: Fate): Waitable | undefined {
    if (!item.isFork) this.#count(item, fate);
    item.trail?.closed(fate);
    const room = item.onFate?.(fate) ?? undefined;
    this.release();
    return room;
  }

  #count(item: Item, fate: Fate): void {
    // By name where it can be: a key that varies is a slow lookup.
    if (fate === 'completed') this.counts.completed += item.weight;
    else this.counts[fate] += item.weight;
    const { now } = this.loop;
    if (now >= this.warmup) {
      this.closings++;
      if (fate === 'completed') this.completions++;
    }
    if (fate === 'completed' && item.weight > 0) {
      this.latency.add(now - item.born);
      this.latencies?.get(item.producer)!.add(now - item.born);
    }
  }
}
