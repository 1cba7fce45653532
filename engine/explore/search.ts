import { printable, showError } from '../base/text';
import type { Kernel } from '../kernel/kernel';
import type { Scheduler } from '../kernel/scheduler';
import type { SimulationError } from '../loop/diagnosis/failure';
import { OVERTIME } from '../node/driver';
import { engineSource, type Uniform } from '../random/random';
import { LastSteps } from './reports/last-steps';
import { describeFailure, toError, type Circumstances } from './reports/report';
import { LONG_RUN } from './run/detail';
import { execute, executePlan, type Program, type Run } from './run/execute';
import { placeLocator } from './run/locators';
import { countChoices } from './run/recording';
import type { Settings } from './run/settings';
import { signature } from './run/signature';
import type { StepLog } from './run/step-log';
import { Shrinker } from './shrinking/shrink';
import { styledChoices } from './strategies/choose-styles';
import { FairInTheEnd } from './strategies/fairness';
import type { Strategy } from './strategies/strategy';

/** How many runs' lengths are remembered, for strategies that measure by an earlier seed. */
const LENGTHS_KEPT = 16;

const LIKELY_CAUSES =
  'The program must depend on nothing but its seed and choices. Look for state that outlives a run, ' +
  'such as a module-level variable or cache, and for a clock or random function saved before the ' +
  'simulation began (see seedloop/register).';

const CHANGED_ERROR = `The same run gave another message before, so a replay may not fail. ${LIKELY_CAUSES}`;

const HURRIED =
  "The test's timeout was nearly up, so this may not be shrunk as far as it could be.";

/** Makes and examines the runs of one program under one strategy. Use it inside `inSession`. */
export class Search {
  /** Whether any run has had a decision to make. */
  hasDecided = false;
  private readonly lengths = new Map<number, number>();

  constructor(
    private readonly program: Program,
    private readonly settings: Settings,
    private readonly strategy: Strategy,
  ) {}

  /** The run that `seed` gives, whatever was run before. */
  async run(seed: number): Promise<Run> {
    const { settings, strategy, lengths } = this;
    const yardstick = strategy.yardstick?.(seed);
    if (yardstick !== undefined && !(yardstick < seed)) {
      throw new RangeError(
        `The yardstick of seed ${seed} must be an earlier seed, not ${yardstick}`,
      );
    }
    const expectedSteps =
      yardstick === undefined
        ? undefined
        : (lengths.get(yardstick) ?? (await this.run(yardstick)).steps);
    const run = await execute(this.program, {
      seed,
      settings,
      logSteps: true,
      schedule: (kernel) => this.schedule(seed, expectedSteps, kernel),
    });
    lengths.set(seed, run.steps).delete(seed - LENGTHS_KEPT);
    return run;
  }

  /** Makes `run` again. Returns that second run, as a failure of kind `nondeterminism` if it differs. */
  async repeat(run: Run, lastSteps?: LastSteps): Promise<Run> {
    const { choices } = run;
    if (choices === undefined) return run;
    const again = await executePlan(this.program, { ...run, choices }, lastSteps?.trace, run.steps);
    if (ranOutOfTime(again)) return again;
    const difference = describeDifference(run, again);
    if (difference === undefined) return again;
    // A run that fails stops half-way, and so is the likeliest to leave state behind.
    const failure = run.failure
      ? `The first run failed, which may be a fault of its own:\n\n${describeFailure(run.failure)}\n\n`
      : '';
    const text = `The same seed and choices gave two different runs. ${difference}\n\n${failure}${LIKELY_CAUSES}`;
    const cause = (run.failure ?? again.failure)?.cause;
    return {
      ...run,
      failure: { kind: 'nondeterminism', text, ...(cause !== undefined && { cause }) },
    };
  }

  /** Confirms a failed run, shrinks it within `budget` runs, and gives its report. */
  async explain(run: Run, budget: number, circumstances: Circumstances): Promise<SimulationError> {
    const { choices, failure } = run;
    if (failure?.costly) return toError(run, circumstances);
    // Running an escape again would do its real work again.
    if (choices === undefined || failure?.kind === 'escape' || failure?.kind === 'nondeterminism') {
      return toError(run, circumstances);
    }
    let shrunkFrom: Run | undefined;
    // Every try at shrinking a hang would run all the way to the limit again.
    const hangs = failure?.kind === 'limit' && run.steps > LONG_RUN;
    if (budget > 0 && countChoices(choices) > 0 && !hangs) {
      const again = await this.repeat(run);
      if (ranOutOfTime(again)) return toError(run, circumstances);
      if (again.failure?.kind === 'nondeterminism') return toError(again, circumstances);
      shrunkFrom = run;
      run = await new Shrinker(this.program, { ...run, choices }, budget).shrink();
    }
    const hurried = shrunkFrom !== undefined && this.program.deadline?.allowsShrinking === false;
    const lastSteps = new LastSteps();
    const detailed = await this.repeat(run, lastSteps);
    if (ranOutOfTime(detailed)) return toError(run, { ...circumstances, shrunkFrom });
    if (errorChanged(run, detailed)) detailed.warnings.push(CHANGED_ERROR);
    if (hurried) detailed.warnings.push(HURRIED);
    const repeated = detailed.failure?.kind !== 'nondeterminism';
    return toError(
      detailed,
      repeated ? { ...circumstances, shrunkFrom, lastSteps } : circumstances,
    );
  }

  private schedule(seed: number, expectedSteps: number | undefined, kernel: Kernel): Scheduler {
    // Seeding costs more than a short run's steps, and many runs never draw.
    let source: Uniform | undefined;
    let styled: ((count: number) => number) | undefined;
    const chooser = this.strategy.start({
      seed,
      expectedSteps,
      random: () => (source ??= engineSource(seed, 'strategy'))(),
      steps: () => kernel.steps,
      trackPlaces: () => void (kernel.locator = placeLocator()),
    });
    const scheduler: Scheduler = {
      add: (candidate, continuing) => chooser.add(candidate, continuing),
      pick: () => {
        // Only candidates that have had a rival reach a scheduler.
        this.hasDecided = true;
        return chooser.pick();
      },
      choose: (count) => {
        this.hasDecided = true;
        if (chooser.choose) return chooser.choose(count);
        return (styled ??= styledChoices(engineSource(seed, 'choose')))(count);
      },
    };
    return new FairInTheEnd(scheduler, seed, this.settings.maxSteps);
  }
}

/** A run that its test's timeout has stopped differs from the first through no fault of the program. */
const ranOutOfTime = ({ failure }: Run): boolean => failure?.text === OVERTIME.text;

function describeEnd({ failure, value }: Run): string {
  if (failure === null)
    return isPlain(value) && value !== undefined ? `it returned ${String(value)}` : 'it passed';
  if (failure.kind === 'divergence') return 'it could not make the same choices';
  return failure.kind === 'error'
    ? `it threw ${showError(failure.cause).split('\n', 1)[0]}`
    : `it ended in ${failure.kind}`;
}

/** Whether two runs that count as the same threw errors that differ in a detail, such as a number. */
function errorChanged({ failure: first }: Run, { failure: second }: Run): boolean {
  if (first?.kind !== 'error' || second?.kind !== 'error') return false;
  return showError(first.cause) !== showError(second.cause);
}

const isPlain = (value: unknown): boolean => Object(value) !== value && typeof value !== 'symbol';

function describeDifference(first: Run, second: Run): string | undefined {
  const [a, b] = [first.log as StepLog, second.log as StepLog];
  const step = a.firstDifference(b, Math.max(first.steps, second.steps));
  const sameValue = !isPlain(first.value) || Object.is(first.value, second.value);
  if (step === undefined && sameValue && signature(first.failure) === signature(second.failure))
    return undefined;
  const at = (run: Run, log: StepLog): string =>
    (step && log.describe(step)) || printable(describeEnd(run));
  return `They first differ at step ${step ?? first.steps}:\n\n  first run:   ${at(first, a)}\n  second run:  ${at(second, b)}`;
}
