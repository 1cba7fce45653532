// What runs of scenarios need beyond the public functions. The package exports none of it.
export { customCommand, shellQuote } from './reports/replay-line';
export { describeFailure, printWarning, titleOf } from './reports/report';
export { toSettings } from './run/settings';
export { slotOf } from './strategies/strategy';
export { Totals } from './totals';
export { NOTHING_VARIED, Variety, type VarietyData } from './variety';
