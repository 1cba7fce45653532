export { Random } from './engine/random/random';
export type { Seed } from './engine/random/seed';
export { confidenceInterval, Level, Quantiles, Tally } from './primitives/statistics';
export type {
  Clock,
  HistogramBin,
  Interval,
  LevelOptions,
  SeriesPoint,
} from './primitives/statistics';
