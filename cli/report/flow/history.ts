import type { Clock } from '../../../primitives';
import type { Fate, FlowRecorder, Shape, Trail } from '../../../scenarios/flow';
import { Slices } from './slices';

/** Somewhere that an item can be, or end. At a `join` copies wait for each other. */
export class Place {
  /** How many went from here to each other place, of the items that came after the warm-up. */
  readonly arrows = new Map<Place, { count: number }>();
  /** Most items go the way of the one before, which spares a look-up. */
  #last: { to: Place; arrow: { count: number } } | undefined;

  constructor(
    readonly kind: 'producer' | 'queue' | 'stage' | 'join' | 'fate',
    readonly name: string,
    /** Its number among those of its kind. */
    readonly index = 0,
  ) {}

  leadsTo(to: Place): void {
    if (this.#last?.to !== to) {
      if (!this.arrows.has(to)) this.arrows.set(to, { count: 0 });
      this.#last = { to, arrow: this.arrows.get(to)! };
    }
    this.#last.arrow.count++;
  }
}

/** The ends of a journey. A try is `late` if it was served for a caller who had given up. */
const ENDS = ['completed', 'dropped', 'expired', 'failed', 'timedOut', 'late'] as const;

class CountingTrail implements Trail {
  #share = 1;
  #hasTries = false;
  #isAbandoned = false;
  /** Where the copies that it has out now will meet. */
  #join: Place | undefined;

  /** `role` is what it stands for: an item, a try, or a copy that meets the others at that place. */
  constructor(
    private readonly history: FlowHistory,
    private place: Place,
    private readonly due: number,
    private readonly role: 'item' | 'try' | Place,
  ) {}

  offered(queue: string): void {
    this.#moveTo(this.history.queues.get(queue)!);
  }

  started(stage: string, share = 1): void {
    this.#moveTo(this.history.stages.get(stage)!);
    this.#serve((this.#share = share));
  }

  ended(): void {
    this.#serve(-this.#share);
  }

  fork(kind: 'copy' | 'try'): Trail {
    const { history, place, due } = this;
    if (kind === 'copy')
      return new CountingTrail(history, place, due, (this.#join ??= history.joinAfter(place)));
    if (this.#hasTries) history.slices.count('retried');
    this.#hasTries = true;
    return new CountingTrail(history, place, due, 'try');
  }

  abandoned(): void {
    this.#isAbandoned = true;
  }

  closed(fate: Fate): void {
    const { history, role } = this;
    if (role === 'item') history.slices.closed(fate, this.due);
    // Its tries and its lost copies have drawn their own ways out. Only a caller's giving up is news.
    if (this.#hasTries ? fate !== 'timedOut' : this.#join !== undefined && fate !== 'completed')
      return;
    if (fate !== 'completed') return this.#moveTo(history.ends[fate]);
    if (typeof role !== 'string') return this.#moveTo(role);
    if (this.#isAbandoned) history.slices.count('late');
    this.#moveTo(this.#isAbandoned ? history.ends.late : history.ends.completed);
  }

  #serve(change: number): void {
    const { slices } = this.history;
    slices.serving[this.place.index].add(slices.now(), change);
  }

  #moveTo(place: Place): void {
    if (this.due >= this.history.warmup) (this.#join ?? this.place).leadsTo(place);
    this.place = place;
    this.#join = undefined;
  }
}

/** Keeps, in bounded memory, how many items went which way, and how the run went over time. */
export class FlowHistory implements FlowRecorder {
  readonly producers: Map<string, Place>;
  readonly queues: Map<string, Place>;
  readonly stages: Map<string, Place>;
  readonly ends = Object.fromEntries(ENDS.map((end) => [end, new Place('fate', end)])) as Record<
    (typeof ENDS)[number],
    Place
  >;
  readonly slices: Slices;
  readonly #joins = new Map<Place, Place>();

  constructor(
    clock: Clock,
    readonly shape: Shape,
    readonly warmup: number,
  ) {
    const places = (kind: Place['kind'], names: string[]): Map<string, Place> =>
      new Map(names.map((name, index) => [name, new Place(kind, name, index)]));
    this.producers = places('producer', shape.producers);
    this.queues = places('queue', shape.queues);
    this.stages = places(
      'stage',
      shape.stages.map(({ name }) => name),
    );
    this.slices = new Slices(clock, shape.stages.length);
  }

  /** Every part of the model, and each join and end that anything reached. */
  get places(): Place[] {
    const parts = [this.producers, this.queues, this.stages, this.#joins].flatMap((each) => [
      ...each.values(),
    ]);
    return [...new Set([...parts, ...parts.flatMap(({ arrows }) => [...arrows.keys()])])];
  }

  arrived(producer: string, due: number): Trail {
    this.slices.arrived(due);
    return new CountingTrail(this, this.producers.get(producer)!, due, 'item');
  }

  staffed(stage: string, consumers: number): void {
    const level = this.slices.staffed[this.stages.get(stage)!.index];
    level.add(this.slices.now(), consumers - level.value);
  }

  /** Where the copies that are made at `place` meet again. */
  joinAfter(place: Place): Place {
    if (!this.#joins.has(place)) this.#joins.set(place, new Place('join', 'all done'));
    return this.#joins.get(place)!;
  }
}
