// What a search of a scenario needs. Unlike `tools.ts`, it loads every strategy and the shrinker.
export { explore, runRegressions, type Part } from './explore';
export { firstSeed, USUAL_RUNS } from './options';
export { readEnvironment } from './reports/environment';
export { STRATEGY_NAMES } from './strategies';
