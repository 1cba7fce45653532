// What the command needs beyond the public functions. It loads sweeps.
export { judgeResult } from './judge';
export { lossWarnings } from './losses';
export { checkNames, prepareGoals, rehearse } from './names';
export { sizeScenario, type SizeRequest } from './size';
