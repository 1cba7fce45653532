import type { Scheduler } from '../../kernel/scheduler';
import { countCalls, execute, type Program, type Run } from '../run/execute';
import { countChoices, Replayer, type Choices, type Departure } from '../run/recording';
import { DEFAULT_MAX_STEPS } from '../run/settings';
import { signature } from '../run/signature';
import { Guide, type Edit } from './guide';
import { emptyOrder, type Draft, type TurnOrder } from './turn-order';

/** Long runs get fewer tries: the budget also allows only this many steps per run, on average. */
const STEPS_PER_RUN = 1000;

/** A run that has failed, and can be made again. */
export type Failed = Run & { choices: Choices };

/** Fewer calls are simpler, then fewer departures, smaller values, and departures that come later. */
function complexity(run: Failed): number[] {
  const { picks, values } = run.choices;
  const total = (departures: readonly Departure[], part: 0 | 1): number =>
    departures.reduce((sum, departure) => sum + departure[part], 0);
  return [countCalls(run), countChoices(run.choices), total(values, 1), -total(picks, 0)];
}

function isSimpler(a: Failed, b: Failed): boolean {
  const theirs = complexity(b);
  const gaps = complexity(a).map((part, i) => part - theirs[i]);
  return (gaps.find((gap) => gap !== 0) ?? 0) < 0;
}

/** A run is shorter if it saves steps, and more of them than it adds departures. */
function isShorter(a: Failed, b: Failed): boolean {
  return b.steps - a.steps > Math.max(0, countChoices(a.choices) - countChoices(b.choices));
}

/** Tries edits of a failed run within a budget, and keeps the best that fails in the same way. */
export class Trials implements Draft {
  /** That of the best run, once it has been watched. */
  order = emptyOrder();
  private readonly target: string;
  private readonly hasCalls: boolean;
  private stepsLeft: number;
  /** What has been gained in length is not given back for the sake of simplicity. */
  private mostSteps = Infinity;

  constructor(
    private readonly program: Program,
    public best: Failed,
    private runsLeft: number,
  ) {
    this.target = signature(best.failure);
    this.hasCalls = best.failure?.story?.hasCalls === true;
    this.stepsLeft = runsLeft * STEPS_PER_RUN;
  }

  get hasBudget(): boolean {
    return (
      this.runsLeft > 0 && this.stepsLeft > 0 && this.program.deadline?.allowsShrinking !== false
    );
  }

  get values(): readonly Departure[] {
    return this.best.choices.values;
  }

  /** Makes the best run again, to learn its order. */
  async watch(): Promise<void> {
    const { choices } = this.best;
    this.order = (await this.run(new Replayer(choices), choices)).order;
  }

  /** Returns whether `edit` has made the best run simpler. */
  async attempt(edit: Edit, order = this.order): Promise<boolean> {
    return (await this.evaluate(order, edit)) === 'better';
  }

  /** Returns whether `draft` has made the best run shorter. */
  async attemptShorter({ order, values }: Draft): Promise<boolean> {
    if ((await this.evaluate(order, { values }, isShorter)) !== 'better') return false;
    this.mostSteps = this.best.steps;
    return true;
  }

  /** Makes the edited run, and keeps it if it is the same failure and the best yet. */
  async evaluate(
    source: TurnOrder,
    edit: Edit,
    isBetter = isSimpler,
  ): Promise<'different' | 'same' | 'better'> {
    if (!this.hasBudget) return 'different';
    const { run, order } = await this.run(source, edit);
    const { choices } = run;
    if (choices === undefined || signature(run.failure) !== this.target) return 'different';
    const failed = { ...run, choices, settings: this.best.settings };
    if (run.steps > this.mostSteps || !isBetter(failed, this.best)) return 'same';
    this.best = failed;
    this.order = order;
    return 'better';
  }

  private async run(
    source: TurnOrder | Scheduler,
    edit: Edit,
  ): Promise<{ run: Run; order: TurnOrder }> {
    const { seed, settings, steps, failure } = this.best;
    // An edit may well spin for ever, and must not use the whole budget on that.
    const usual = settings.maxSteps ?? DEFAULT_MAX_STEPS;
    const maxSteps =
      failure?.kind === 'limit' ? usual : Math.min(usual, 10 * steps + STEPS_PER_RUN);
    let guide!: Guide;
    const run = await execute(this.program, {
      seed,
      settings: { ...settings, maxSteps },
      schedule: (_, loop) => (guide = new Guide(source, edit, loop, this.hasCalls)),
      logSteps: true,
    });
    this.runsLeft--;
    this.stepsLeft -= run.steps;
    return { run, order: guide.order };
  }
}
