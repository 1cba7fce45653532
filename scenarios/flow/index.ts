// What a model tells reports of its parts and items.
export { LIMIT_KINDS, type Flow, type FlowStage, type Limit, type Shape } from './flow';
export { Loads, type Gauge } from './loads';
export type { Fate, FlowRecorder, Recording, Trail } from './recorder';
