// One run of a scenario, and its results. `search.ts` is the door to exploring and replaying one.
export {
  resultsBySetting,
  variedIn,
  withWarnings,
  type Comparison,
  type QueueResult,
  type Results,
  type RunResult,
  type Summary,
} from './results';
export { RUN_SETTINGS, runScenario, type CommonRunOptions, type RunOptions } from './run';
