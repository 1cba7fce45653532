import { performance } from 'node:perf_hooks';
import type { SimulationError } from '../loop/diagnosis/failure';
import type { Body } from '../loop/task';
import type { Seed } from '../random/seed';
import { Findings, type Finding } from './findings';
import {
  checkExploreOptions,
  firstSeed,
  type CheckedOptions,
  type ExploreOptions,
} from './options';
import { readEnvironment, replayLine, warnOfToken } from './reports/environment';
import { customCommand } from './reports/replay-line';
import { printWarning } from './reports/report';
import { executePlan, type Program, type Run } from './run/execute';
import { TestDeadline } from './run/overtime';
import { inSession } from './run/session';
import { Search } from './search';
import { replayPlan } from './simulate';
import { readToken } from './tokens/token';
import { Totals } from './totals';
import { Unchecked } from './unchecked';
import { NOTHING_VARIED, Variety } from './variety';

/** A search that found no failure. */
export interface ExploreSummary {
  /** How many runs passed, not counting regressions. At least 1. */
  runs: number;
  /**
   * How many of them differed, in a choice or in which task ran when. Above 100,000 it is an
   * estimate, within about 1%.
   */
  distinct: number;
  /** The first seed. */
  seed: Seed;
  strategy: string;
  /** Whether an exhaustive search made every run of its seed and options. Other timings it did not try. */
  complete: boolean;
  /** The steps of all runs together. */
  steps: number;
  /** How often each label was given to `loop.cover`. */
  coverage: Record<string, number>;
  /** The regressions that the program no longer fits. They test nothing, and can be deleted. */
  staleRegressions: string[];
}

/** Makes a call one part of a larger search, whose caller prints the warnings and the replay line. */
export interface Part {
  /** How many runs came before these, so that a report counts them. */
  runsBefore: number;
  warn(warning: string): void;
  /** Is shown each run that passes. */
  variety?: Variety;
}

const ONLY_REPLAYED =
  'SEEDLOOP_REPLAY is set, so this search has made only that run, which passed.';

/** One call of `explore`. Unless it keeps going, each stage throws the report of the first run that fails. */
class Exploration {
  private readonly options: CheckedOptions;
  private readonly program: Program;
  private readonly search: Search;
  private readonly totals = new Totals();
  private readonly variety: Variety;
  private readonly unchecked = new Unchecked();
  private readonly findings = new Findings();
  /** How many runs have failed, regressions apart. */
  private failures = 0;
  private failedRegressions = 0;
  private readonly warned = new Set<string>();
  private readonly stale: string[] = [];

  constructor(
    body: Body<unknown>,
    options: ExploreOptions,
    private readonly part?: Part,
    /** Which call of its test it is. */
    private readonly call?: number,
  ) {
    this.options = checkExploreOptions(options);
    this.variety = part?.variety ?? new Variety();
    const isTest = options.env !== false;
    const deadline = isTest && !part ? new TestDeadline() : undefined;
    this.program = { body, errorHandler: options.errorHandler, isTest, deadline };
    this.search = new Search(this.program, this.options.settings, this.options.strategy);
  }

  /** Makes the run of a token, in place of the search. */
  async replay(token: string): Promise<ExploreSummary> {
    const plan = readToken(token);
    this.count(await replayPlan(this.program, plan, undefined, 1));
    printWarning(ONLY_REPLAYED);
    return this.summary(plan.seed, 'replay', false);
  }

  /** Returns the regressions that the program no longer fits. */
  async runRegressions(): Promise<string[]> {
    for (const [index, { token, plan }] of this.options.regressions.entries()) {
      const run = await executePlan(this.program, plan);
      if (run.failure === null) continue;
      if (run.failure.kind !== 'divergence') {
        this.failedRegressions++;
        await this.fail({ run, number: index + 1, shrinkRuns: 0 });
        continue;
      }
      printWarning(`regression ${index + 1} tests nothing. ${run.failure.text}`);
      this.stale.push(token);
    }
    return this.stale;
  }

  /** Tries seeds until the runs, the budget or the schedules are used up. */
  async searchFrom(first: number): Promise<ExploreSummary> {
    const { search } = this;
    const { strategy, runs, budget, shrinkRuns, checkDeterminism, onProgress } = this.options;
    const runsBefore = this.part?.runsBefore ?? 0;
    const deadline = performance.now() + budget;
    const hasTime = (): boolean => budget === Infinity || performance.now() < deadline;
    let complete: boolean;
    do {
      let run = await search.run(strategy.exhausted ? first : first + this.made);
      if (run.failure === null && checkDeterminism) run = await search.repeat(run);
      if (run.failure === null) {
        this.count(run);
      } else {
        this.failures++;
        await this.fail({ run, number: runsBefore + this.made, shrinkRuns });
      }
      onProgress?.(this.made, runs);
      complete = strategy.exhausted?.() ?? false;
    } while (!complete && this.made < runs && hasTime() && this.testHasTime());
    if (this.findings.any) throw await this.explainAll();
    if (!this.part && this.variety.isFixed && (this.made > 1 || complete))
      printWarning(NOTHING_VARIED);
    if (!this.part) for (const warning of this.unchecked.warnings) printWarning(warning);
    return this.summary(first, strategy.name, complete);
  }

  /** Throws if the test's time is up and nothing has failed, since the search has not passed either. */
  private testHasTime(): boolean {
    const { deadline } = this.program;
    if (deadline === undefined) return true;
    if (this.findings.any) return deadline.allowsShrinking;
    if (deadline.allowsRun) return true;
    throw new Error(
      `The test's timeout is up after ${this.made} of the search's runs, none of which failed. ` +
        'Raise the timeout, or give fewer `runs` or a `budget` that is shorter than it.',
    );
  }

  /** How many runs the search has made. */
  private get made(): number {
    return this.totals.runs + this.failures;
  }

  /** Throws, unless the search is to keep going and can. */
  private async fail(finding: Finding): Promise<void> {
    if (!this.options.keepGoing) throw await this.explain(finding);
    if (!this.findings.add(finding)) throw await this.explainAll();
  }

  private explainAll(): Promise<SimulationError> {
    const runs = this.made + this.failedRegressions;
    return this.findings.toError(runs, (finding) => this.explain(finding));
  }

  private count(run: Run): void {
    const { steps, covered, warnings } = run;
    this.variety.add(run, this.search.hasDecided);
    this.unchecked.add(run);
    this.totals.add(1, steps, covered);
    for (const warning of warnings) {
      if (!this.warned.has(warning)) (this.part?.warn ?? printWarning)(warning);
      this.warned.add(warning);
    }
  }

  private explain({ run, number: runs, shrinkRuns }: Finding): Promise<SimulationError> {
    const { replayCommand } = this.options;
    const replay = (token?: string): string | undefined =>
      replayCommand ? customCommand(replayCommand, token) : replayLine(run.seed, token, this.call);
    return this.search.explain(run, shrinkRuns, { runs, replay: this.part ? undefined : replay });
  }

  private summary(seed: Seed, strategy: string, complete: boolean): ExploreSummary {
    const { runs, steps, coverage } = this.totals;
    const distinct = this.variety.count(runs);
    return {
      runs,
      distinct,
      seed,
      strategy,
      complete,
      steps,
      coverage,
      staleRegressions: this.stale,
    };
  }
}

/** See the function of this name in the index. */
export async function explore(
  body: Body<unknown>,
  options: ExploreOptions = {},
  part?: Part,
): Promise<ExploreSummary> {
  const environment = readEnvironment(options?.env);
  const exploration = new Exploration(body, options, part, environment.call);
  const { seed = options.seed, token } = environment;
  warnOfToken(seed);
  return inSession(async () => {
    if (token !== undefined) return exploration.replay(token);
    await exploration.runRegressions();
    return exploration.searchFrom(firstSeed(seed));
  });
}

/** Runs only the regressions, as the start of a search in parts. Returns those that are stale. */
export async function runRegressions(
  body: Body<unknown>,
  options: ExploreOptions,
): Promise<string[]> {
  const exploration = new Exploration(body, options, { runsBefore: 0, warn: printWarning });
  return inSession(() => exploration.runRegressions());
}
