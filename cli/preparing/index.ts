// What a command does before any work: load its scenario, and check where its output is to go.
export {
  checkOutputs,
  chooseScenario,
  countFlag,
  durationFlag,
  parseBounds,
  parseSeed,
  prepareOutputs,
  type BoundFlags,
  type Chosen,
  type ReportFlags,
  type ScenarioFlags,
} from './scenario';
