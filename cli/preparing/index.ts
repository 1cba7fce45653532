// What a command does before any work: load its scenario, and check where its output is to go.
export { checkOutputs, prepareOutputs } from './outputs';
export { chooseScenario, warnOfInput, type Chosen } from './scenario';
