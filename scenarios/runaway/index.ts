// Watching a long run, and stopping one that cannot end.
export { Lookout, OVERLOADED, type LookoutOptions, type Vitals } from './lookout';
