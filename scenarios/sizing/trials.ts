// Runs each setting as often as it takes to tell whether it meets the goals, and no more.
import { OVERLOADED } from '../runaway';
import { toError, type FailedRun, type Measured } from '../sweep/tools';
import { isPromising, type Goal } from './goal';
import { judgeRuns, valuesOf } from './judge';
import type { Trial } from './results';

/** The numbers of runs at which a setting is judged. Past the last, they double. */
const LOOKS = [5, 10, 20, 40, 60, 100, 160];
/** The most runs of one setting, by default. */
export const MOST_RUNS = 160;
/** The fewest runs behind an answer: five may all miss what is rare. */
const TO_CONFIRM = 20;
/** What happens in 1 run of 20 shows in this many, 95 times in 100. */
const TO_CONFIRM_NEVER = 60;
/** From here on, a setting whose estimate is on the wrong side is not worth more runs. */
const TO_GIVE_UP = 40;

/** Makes the runs of a value from number `from` up to `to`. */
export type MakeRuns = (value: number, from: number, to: number) => Promise<Measured[] | FailedRun>;

function stopped(value: number, failure: FailedRun): Trial {
  if (failure.details?.kind !== 'limit') throw toError(failure);
  const [title, reason = title] = failure.message.split('\n\n');
  const verdict = title.startsWith(OVERLOADED) ? 'overloaded' : 'stopped';
  return { value, replications: failure.run + 1, verdict, reason, goals: [] };
}

/** The settings that have been tried, and their runs. */
export class Trials {
  readonly #runs = new Map<number, Measured[]>();
  readonly #trials = new Map<number, Trial>();

  constructor(
    readonly goals: Goal[],
    private readonly makeRuns: MakeRuns,
    private readonly mostRuns: number,
  ) {}

  /** From the lowest value up. */
  get all(): Trial[] {
    return [...this.#trials.values()].sort((a, b) => a.value - b.value);
  }

  runsOf(value: number): Measured[] {
    return this.#runs.get(value) ?? [];
  }

  /** Brings a value's runs up to `count`. Gives false if one of them had to be stopped. */
  async fill(value: number, count: number): Promise<boolean> {
    if (this.#trials.get(value)?.reason !== undefined) return false;
    const runs = this.runsOf(value);
    const more = runs.length < count ? await this.makeRuns(value, runs.length, count) : [];
    if (Array.isArray(more)) this.#runs.set(value, runs.concat(more));
    else this.#trials.set(value, stopped(value, more));
    return Array.isArray(more);
  }

  /** Runs a value until its verdict is clear. To `confirm` is to hold it to what an answer needs. */
  async judge(value: number, confirm = false): Promise<Trial> {
    let count = Math.max(this.runsOf(value).length, Math.min(LOOKS[0], this.mostRuns));
    while (await this.fill(value, count)) {
      const trial = judgeRuns(value, this.runsOf(value), this.goals);
      this.#trials.set(value, trial);
      const wantsMore =
        confirm && trial.verdict === 'met' ? !this.isConfirmed(trial) : this.#isOpen(trial);
      if (!wantsMore || count >= this.mostRuns) break;
      count = Math.min(LOOKS.find((look) => look > count) ?? 2 * count, this.mostRuns);
    }
    return this.#trials.get(value)!;
  }

  /** Whether a setting that meets the goals has had the runs that an answer needs, or may have. */
  isConfirmed({ value, replications }: Trial): boolean {
    return replications >= Math.min(this.runsToConfirm(value), this.mostRuns);
  }

  /** How many runs an answer at this value needs. */
  runsToConfirm(value: number): number {
    const runs = this.runsOf(value);
    const [first, ...others] = runs.map(({ time, metrics }) => JSON.stringify([time, metrics]));
    // As when a log gives every arrival and service time.
    if (others.every((other) => other === first)) return 0;
    // With no spread there is no interval, and only the number of runs vouches for `dropped=0`.
    const isFlat = ({ metric }: Goal): boolean => new Set(valuesOf(runs, metric)).size === 1;
    return this.goals.some(isFlat) ? TO_CONFIRM_NEVER : TO_CONFIRM;
  }

  #isOpen({ verdict, replications, goals }: Trial): boolean {
    if (verdict !== 'close') return false;
    if (replications < TO_GIVE_UP) return true;
    return goals.every(({ estimate }, index) => isPromising(this.goals[index], estimate!));
  }
}
