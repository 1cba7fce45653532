// From a name or a path to a scenario.
export { absoluteRef, filesOf, isModule, loadScenario, toScenario, type ScenarioRef } from './load';
