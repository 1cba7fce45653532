// Settings and replications: which runs to make, and what they come to together.
export { parseAssignments, parseVariations, splitAssignment, type Assignment } from './assignments';
export {
  countRuns,
  MAX_SETTINGS,
  nthSeed,
  planExperiment,
  runAt,
  type Experiment,
  type ExperimentRequest,
  type Variations,
} from './experiment';
export { Fold } from './fold';
