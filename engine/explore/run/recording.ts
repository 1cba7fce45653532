import { Chain, type Link } from '../../base/chain';
import type { Candidate, Scheduler } from '../../kernel/scheduler';
import { IntMap, type Keyed } from '../../node/timers/int-map';

/** `[n, value]`: the n-th decision of its kind, counted from 0, did not go the plain way. */
export type Departure = readonly [number, number];

/**
 * A run's choices, as departures from the plain order. In that order tasks run first in, first out,
 * an operation that can finish at once keeps the turn, and `choose` gives 0.
 */
export interface Choices {
  /** Which candidate ran, by id. Only picks among two or more count as decisions. */
  readonly picks: readonly Departure[];
  /** What `choose` gave. */
  readonly values: readonly Departure[];
}

/** How many departures there are, of both kinds. */
export const countChoices = ({ picks, values }: Choices): number => picks.length + values.length;

/** Thrown by a scheduler whose plan does not fit the program. It ends the run as `kind`. */
export class Misfit extends Error {
  override name = 'Misfit';

  constructor(
    readonly kind: 'divergence' | 'nondeterminism',
    message: string,
  ) {
    super(message);
  }
}

interface Place extends Keyed<Place>, Link<Place> {
  readonly candidate: Candidate;
}

/** The ready candidates in plain order. */
export class PlainOrder {
  private readonly byId = new IntMap<Place>();
  private readonly chain = new Chain<Place>();

  get size(): number {
    return this.chain.size;
  }

  /** There must be one. */
  get first(): Candidate {
    return (this.chain.first as Place).candidate;
  }

  find(id: number): Candidate | undefined {
    return this.byId.get(id)?.candidate;
  }

  /** The candidate `index` places from the front, in O(index). */
  at(index: number): Candidate {
    let place = this.chain.first as Place;
    while (index-- > 0) place = place.after as Place;
    return place.candidate;
  }

  add(candidate: Candidate, continuing: boolean): void {
    const place = { candidate, key: candidate.id, sibling: null, before: null, after: null };
    this.byId.add(place);
    if (continuing) this.chain.unshift(place);
    else this.chain.push(place);
  }

  take(candidate: Candidate): Candidate {
    const place = this.byId.get(candidate.id) as Place;
    this.byId.delete(place);
    this.chain.remove(place);
    return candidate;
  }
}

/** Past this many departures a run is not recorded, so that memory and tokens stay bounded. */
const MOST_CHOICES = 2_000_000;

/** Passes every choice on to another scheduler, checks the answer and writes it down. */
export class Recorder implements Scheduler {
  /** Called before whatever departs from the plain order happens. */
  onDeparture: (() => void) | undefined;
  /** Called with what the inner scheduler threw. The run goes on in plain order until it stops. */
  onError: ((error: unknown) => void) | undefined;
  /** Makes the choices. Without one, everything goes in plain order. */
  inner: Scheduler | null = null;
  private readonly plain = new PlainOrder();
  private readonly picks: Departure[] = [];
  private readonly values: Departure[] = [];
  private decisions = 0;
  private chooseCalls = 0;
  private room = MOST_CHOICES;

  /** The choices so far, unless there were too many to keep. */
  get choices(): Choices | undefined {
    return this.room < 0 ? undefined : { picks: [...this.picks], values: [...this.values] };
  }

  add(candidate: Candidate, continuing: boolean): void {
    this.plain.add(candidate, continuing);
    try {
      this.inner?.add(candidate, continuing);
    } catch (error) {
      this.giveUp(error);
    }
  }

  pick(): Candidate {
    const { plain, inner } = this;
    let picked = plain.first;
    try {
      const answer = inner === null ? picked : inner.pick();
      if (answer === undefined || plain.find(answer?.id) !== answer) {
        throw new TypeError(
          "A strategy's pick() must remove and return a candidate given to add()",
        );
      }
      picked = answer;
    } catch (error) {
      this.giveUp(error);
    }
    if (picked !== plain.first) this.record(this.picks, this.decisions, picked.id);
    if (plain.size > 1) this.decisions++;
    return plain.take(picked);
  }

  choose(count: number): number {
    let value = 0;
    try {
      const answer = this.inner === null ? 0 : this.inner.choose(count);
      if (!(Number.isInteger(answer) && answer >= 0 && answer < count)) {
        throw new RangeError(`A strategy's choose(${count}) gave ${answer}`);
      }
      value = answer;
    } catch (error) {
      this.giveUp(error);
    }
    if (value !== 0) this.record(this.values, this.chooseCalls, value);
    this.chooseCalls++;
    return value;
  }

  /** Lets go of all that it has been given and has written down. */
  close(): void {
    this.inner = null;
    this.onDeparture = this.onError = undefined;
    this.picks.length = this.values.length = 0;
  }

  private record(list: Departure[], index: number, value: number): void {
    if (--this.room >= 0) list.push([index, value]);
    this.onDeparture?.();
  }

  private giveUp(error: unknown): void {
    this.inner = null;
    this.onError?.(error);
  }
}

/** Makes the recorded choices again, and throws a {@link Misfit} where the program will not have them. */
export class Replayer implements Scheduler {
  private readonly plain = new PlainOrder();
  private decisions = 0;
  private chooseCalls = 0;
  private picksUsed = 0;
  private valuesUsed = 0;

  constructor(private readonly choices: Choices) {}

  /** How many recorded choices the run has not reached. */
  get unused(): number {
    return countChoices(this.choices) - this.picksUsed - this.valuesUsed;
  }

  add(candidate: Candidate, continuing: boolean): void {
    this.plain.add(candidate, continuing);
  }

  pick(): Candidate {
    const { plain } = this;
    const next = this.choices.picks[this.picksUsed];
    if (plain.size === 1 || this.decisions++ !== next?.[0]) return plain.take(plain.first);
    const candidate = plain.find(next[1]);
    if (candidate === undefined) {
      const names = Array.from({ length: Math.min(plain.size, 5) }, (_, i) => plain.at(i).name);
      throw new Misfit(
        'divergence',
        `the task that should go next is not ready (${names.join(', ')} are)`,
      );
    }
    this.picksUsed++;
    return plain.take(candidate);
  }

  choose(count: number): number {
    const next = this.choices.values[this.valuesUsed];
    if (this.chooseCalls++ !== next?.[0]) return 0;
    if (next[1] >= count)
      throw new Misfit('divergence', `choose(${count}) cannot give the recorded ${next[1]}`);
    this.valuesUsed++;
    return next[1];
  }
}
