export * from './core';
export { Machine, type Boot } from './engine/node/io/machine';
export type { IoOptions } from './engine/node/io/options';
export * from './engine/harness';
export {
  type Params,
  type ParamsOf,
  type ParamSpec,
  type ParamSpecs,
  type ParamValue,
  defineScenario,
  type Measurements,
  type Scenario,
  type ScenarioBody,
  type ScenarioContext,
  type ScenarioDefinition,
  type ScenarioLoopOptions,
  type Watched,
} from './scenarios/definition';
export {
  type Comparison,
  type QueueResult,
  type RunResult,
  type Summary,
  runScenario,
  type RunOptions,
} from './scenarios/running';
export {
  readArrivals,
  type ArrivalLog,
  type ArrivalOptions,
  type Arrivals,
  type LogChoice,
  InputError,
} from './scenarios/input';
export { loadWorkload, type WorkloadOptions } from './scenarios/workload';
export {
  compare,
  replicate,
  type CompareOptions,
  type ReplicateOptions,
  sweepSeeds,
  type SweepSeedsOptions,
  type ThreadOptions,
} from './scenarios/sweep';
export {
  checkGoals,
  size,
  type GoalCheck,
  type SizeOptions,
  type SizeRange,
  type Sizing,
  type Trial,
} from './scenarios/sizing';
export {
  explore,
  pct,
  replay,
  simulate,
  TokenError,
  type Candidate,
  type Chooser,
  type ExploreOptions,
  type ExploreSummary,
  type PctOptions,
  type PendingTimer,
  type ReplayOptions,
  type RunContext,
  type RunSettings,
  type Schedule,
  type SimulateOptions,
  type SimulationResult,
  type Strategy,
  type StrategyName,
} from './engine/explore';
