export { Random } from './engine/random/random';
export type { Seed } from './engine/random/seed';
export { WeightedTable, type Weights } from './engine/random/weighted-table';
export type { ArrivalWindow, RateFunction, SteppedRate } from './engine/random/arrivals';
export { confidenceInterval, Level, Quantiles, Tally } from './primitives/statistics';
export type {
  Clock,
  HistogramBin,
  Interval,
  LevelOptions,
  SeriesPoint,
} from './primitives/statistics';
