import type { Stage } from '../actors/stage';
import type { Network } from '../network/network';

type State = 'busy' | 'blocked' | 'stalled';

const STATES: State[] = ['busy', 'blocked', 'stalled'];

const sum = (stages: Stage[], of: (stage: Stage) => number): number =>
  stages.reduce((total, stage) => total + of(stage), 0);

/**
 * The share of their time that the consumers of these stages spent so, over a `span`. `timeOf` gives
 * the time in that state, and `presenceOf` the time that a crew of changing size was there.
 */
export function shareOfTime(
  stages: Stage[],
  span: number,
  timeOf: (stage: Stage) => number,
  presenceOf = (stage: Stage): number => stage.crew!.present.time,
): number {
  const present = sum(stages, (stage) =>
    stage.crew ? presenceOf(stage) / span : (stage.spec.consumers as number),
  );
  // With nobody there, nobody was busy.
  return present === 0 ? 0 : Math.min(1, sum(stages, (stage) => timeOf(stage) / span) / present);
}

/** What had been done at one moment. */
interface Totals {
  completions: number;
  /** The time that each stage's consumers had spent in each state, and been there, in all. */
  times: Map<Stage, Record<State | 'present', number>>;
}

/** The rates and shares of the time that traffic ran. Read them when the run is over. */
export class ActiveTime {
  #atStart: Totals | undefined;
  #atEnd: Totals | undefined;

  constructor(
    private readonly network: Network,
    private readonly stages: Stage[],
  ) {}

  /** An item has arrived. */
  arrived(): void {
    this.#atStart ??= this.#totalsNow();
  }

  /** The last producer has ended. */
  stop(): void {
    const { traffic, closings } = this.network.accounts;
    traffic.stop(closings);
    if (traffic.end < Infinity) this.#atEnd = this.#totalsNow();
  }

  /** Completed items per millisecond. */
  get throughput(): number {
    return this.#totals.completions / this.network.accounts.traffic.span;
  }

  /** The share of their time that the consumers of these stages spent in a state. */
  share(stages: Stage[], state: State): number {
    const { times } = this.#totals;
    return shareOfTime(
      stages,
      this.network.accounts.traffic.span,
      (stage) => times.get(stage)![state],
      (stage) => times.get(stage)!.present - (this.#atStart?.times.get(stage)!.present ?? 0),
    );
  }

  /** The share of their time in which they could take no item. */
  occupancy(stages: Stage[]): number {
    return STATES.reduce((total, state) => total + this.share(stages, state), 0);
  }

  get #totals(): Totals {
    return (this.#atEnd ??= this.#totalsNow());
  }

  #totalsNow(): Totals {
    const times: Totals['times'] = new Map();
    for (const stage of this.stages) {
      const { busy, blocked, stalled, crew } = stage;
      const present = crew?.present.time ?? 0;
      times.set(stage, { busy: busy.time, blocked: blocked.time, stalled: stalled.time, present });
    }
    return { completions: this.network.accounts.completions, times };
  }
}
