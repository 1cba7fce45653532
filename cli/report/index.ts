// All that the commands show or write. What needs a library, or the page's code, is loaded on first use.
export const loadCsv = (): Promise<typeof import('./data/csv')> => import('./data/csv');
export const loadFiles = (): Promise<typeof import('./files')> => import('./files');
export const loadSizingPage = (): Promise<typeof import('./html/sizing-page')> =>
  import('./html/sizing-page');

export { chooseMetrics } from './data/choice';
export { resultsAsJson, toJson } from './data/json';
export { reportFailure } from './failure';
export type { ReportFiles } from './files';
export { Progress } from './text/progress';
export { sizingAsText, sizingWarnings } from './text/sizing';
export { resultsAsText, showWarnings } from './text/summary';
export { traceTo } from './text/trace';
export { showParams } from './wording/figures';
export { showCheck } from './wording/goals';
export { counted, showNumber, showParam } from './wording/numbers';
