import { randomInt } from 'node:crypto';
import { performance } from 'node:perf_hooks';
import { checkCount, checkOptions, checkPositive, show } from '../loop/checks';
import type { ErrorHandler } from '../loop/failures';
import type { Body } from '../loop/task';
import { checkSeed, hashText, type Seed } from '../random/seed';
import { readEnvironment, replayLine } from './environment';
import { executePlan, type Run } from './execute';
import { tokenOrFile } from './replay-line';
import { warnOf } from './report';
import { Search } from './search';
import { inSession } from './session';
import { RUN_OPTIONS, toSettings, type RunSettings } from './settings';
import { SHRINK_RUNS } from './shrink';
import { replayPlan } from './simulate';
import { toStrategy, type StrategyName } from './strategies';
import type { Strategy } from './strategy';
import { readToken } from './token';

/** The options of `explore`. */
export interface ExploreOptions extends RunSettings {
  /** How many runs to try: 1,000 by default, and at most 100,000 for an exhaustive search. */
  runs?: number;
  /** Real milliseconds after which no new run starts. It can replace `runs`. One run is always made. */
  budget?: number;
  /** The first seed; by default a random one. A string stands for a number made from it. */
  seed?: Seed;
  /** `'mix'` by default. */
  strategy?: StrategyName | Strategy;
  /** Whether to shrink a failure, or how many runs that may take: 2,000 by default. */
  shrink?: boolean | number;
  /** Makes every run twice, and fails if the two differ. A failing run always gets this check. */
  checkDeterminism?: boolean;
  /** Tokens of earlier failures, or files that hold them, to run first. */
  regressions?: readonly string[];
  errorHandler?: ErrorHandler;
  /** Makes the report's last line from the token, or the path of its file if it is long. */
  replayCommand?: (token: string) => string;
  /** Called after each run that passes, with how many have and the most that will be made. */
  onProgress?: (runs: number, limit: number) => void;
  /** If false, SEEDLOOP_SEED and SEEDLOOP_REPLAY are ignored. */
  env?: boolean;
}

/** A search that found no failure. */
export interface ExploreSummary {
  /** How many runs passed, not counting regressions. At least 1. */
  runs: number;
  /** The first seed. */
  seed: Seed;
  strategy: string;
  /** Whether every schedule was covered. Only an exhaustive search can tell. */
  complete: boolean;
  /** The steps of all runs together. */
  steps: number;
  /** How often each label was given to `loop.cover`. */
  coverage: Record<string, number>;
  /** The regressions that the program no longer fits. They test nothing, and can be deleted. */
  staleRegressions: string[];
}

/** How many runs a search makes if it is told neither that nor a budget. */
export const USUAL_RUNS = 1000;

const EXPLORE_OPTIONS = [
  ...['runs', 'budget', 'seed', 'strategy', 'shrink', 'checkDeterminism', 'regressions'],
  ...RUN_OPTIONS,
  ...['errorHandler', 'replayCommand', 'onProgress', 'env'],
];

/** The number that a search starts from. One that we pick ends in 0, and so needs no yardstick. */
export function firstSeed(seed: Seed | undefined): number {
  if (seed === undefined) return 40 * randomInt(25_000_000);
  const number = Number(checkSeed(seed));
  if (typeof seed === 'string' && String(number) !== seed) return 40 * hashText(seed, 4);
  if (Number.isSafeInteger(number)) return number;
  throw new RangeError(
    `The seed of a search must be a whole number or a string, not ${show(seed)}`,
  );
}

/** Adds up the runs that have passed. */
class Totals {
  runs = 0;
  steps = 0;
  private readonly covered = new Map<string, number>();
  private readonly warned = new Set<string>();

  constructor(private readonly warn?: Part['warn']) {}

  add(run: Run): void {
    this.runs++;
    this.steps += run.steps;
    for (const [label, hits] of run.covered ?? [])
      this.covered.set(label, (this.covered.get(label) ?? 0) + hits);
    if (this.warn === undefined) warnOf(run, this.warned);
    else for (const warning of run.warnings) this.warn(warning);
  }

  summary(
    seed: Seed,
    strategy: string,
    complete = false,
    staleRegressions: string[] = [],
  ): ExploreSummary {
    const coverage = Object.fromEntries([...this.covered].sort(([a], [b]) => (a < b ? -1 : 1)));
    return {
      runs: this.runs,
      seed,
      strategy,
      complete,
      steps: this.steps,
      coverage,
      staleRegressions,
    };
  }
}

/** Makes a call one part of a larger search, whose caller prints the warnings and the replay line. */
export interface Part {
  /** How many runs came before these, so that a report counts them. */
  runsBefore: number;
  warn(warning: string): void;
}

/** `'regressions'` as the `part` runs those alone, as the start of a larger search. */
export async function explore(
  body: Body<unknown>,
  options: ExploreOptions = {},
  part?: Part | 'regressions',
): Promise<ExploreSummary> {
  checkOptions('explore', options, EXPLORE_OPTIONS);
  const { budget, shrink = true, regressions = [], replayCommand } = options;
  const program = { body, errorHandler: options.errorHandler };
  const strategy = toStrategy(options.strategy);
  const search = new Search(program, toSettings(options), strategy);
  const usualRuns = strategy.exhausted ? 100_000 : USUAL_RUNS;
  const runs =
    options.runs !== undefined
      ? checkCount('runs', options.runs, 1)
      : budget !== undefined
        ? Infinity
        : usualRuns;
  const allowed = budget === undefined ? Infinity : checkPositive('budget', budget);
  const shrinkRuns =
    typeof shrink === 'boolean' ? (shrink ? SHRINK_RUNS : 0) : checkCount('shrink', shrink, 0);
  if (!Array.isArray(regressions))
    throw new TypeError(`regressions must be an array of tokens, not ${show(regressions)}`);
  const saved = regressions.map((token) => ({ token, plan: readToken(token) }));
  const environment = readEnvironment(options.env);
  const { runsBefore = 0, warn } = typeof part === 'object' ? part : {};
  const totals = new Totals(warn);

  function explain(run: Run, budget: number, runs: number): Promise<Error> {
    const replay = (token?: string): string | undefined => {
      if (part !== undefined) return undefined;
      if (replayCommand === undefined) return replayLine(run.seed, token);
      const short = token && tokenOrFile(token);
      return short && replayCommand(short);
    };
    return search.explain(run, budget, { runs, replay });
  }

  return inSession(async () => {
    if (environment.token !== undefined) {
      const plan = readToken(environment.token);
      totals.add(await replayPlan(program, plan, undefined, 1));
      return totals.summary(plan.seed, 'replay');
    }
    const stale: string[] = [];
    for (const [index, { token, plan }] of saved.entries()) {
      const run = await executePlan(program, plan);
      if (run.failure === null) continue;
      if (run.failure.kind !== 'divergence') throw await explain(run, 0, index + 1);
      console.warn(`seedloop: regression ${index + 1} tests nothing. ${run.failure.text}`);
      stale.push(token);
    }
    const first = firstSeed(environment.seed ?? options.seed);
    if (part === 'regressions') return totals.summary(first, strategy.name, false, stale);
    const deadline = performance.now() + allowed;
    let complete: boolean;
    do {
      let run = await search.run(strategy.exhausted ? first : first + totals.runs);
      if (run.failure === null && options.checkDeterminism) run = await search.repeat(run);
      if (run.failure !== null) throw await explain(run, shrinkRuns, runsBefore + totals.runs + 1);
      totals.add(run);
      options.onProgress?.(totals.runs, runs);
      complete = strategy.exhausted?.() ?? false;
    } while (
      !complete &&
      totals.runs < runs &&
      (budget === undefined || performance.now() < deadline)
    );
    return totals.summary(first, strategy.name, complete, stale);
  });
}
