// What a scenario is, and its parameters.
export {
  describeParam,
  findParam,
  isNumeric,
  parseParam,
  resolveParams,
  type NumberParam,
  type Params,
  type ParamsOf,
  type ParamSpec,
  type ParamSpecs,
  type ParamValue,
} from './params';
export {
  defineScenario,
  isScenario,
  unitOf,
  UNNAMED,
  type Measurements,
  type Scenario,
  type ScenarioBody,
  type ScenarioContext,
  type ScenarioDefinition,
  type ScenarioLoopOptions,
  type Watched,
} from './scenario';
