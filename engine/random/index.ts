export { exp, log } from './math';
export type { ArrivalWindow, RateFunction, SteppedRate } from './arrivals';
export { engineSource, Random, type Uniform } from './random';
export { asNumberIfExact, checkSeed, type Seed } from './seed';
export { WeightedTable, type Weights } from './weighted-table';
