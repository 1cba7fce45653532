// Metrics, and the warnings that go with them.
export { ratio, readMetrics } from './metrics';
export { asksTooMuch, emptiesBetween, keepsGrowing, Lag } from './overload';
export { PooledTails, TAIL_FRACTIONS, tailOf, type Tail } from './tails';
export { Traffic, warmupError } from './traffic';
export {
  backlogWarning,
  growthWarning,
  heldWarning,
  isOfOverload,
  listed,
  mayBeChance,
  ignoredWarning,
  outpacedWarning,
  shortRunWarnings,
  slowedWarning,
  unobservedWarning,
} from './warnings';
