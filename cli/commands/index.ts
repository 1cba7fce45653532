// Each command is loaded only when it runs, so that help is quick and none pays for another.
export const list: typeof import('./list').list = async (...args) =>
  (await import('./list')).list(...args);
export const run: typeof import('./run').run = async (...args) =>
  (await import('./run')).run(...args);
export const size: typeof import('./size').size = async (...args) =>
  (await import('./size')).size(...args);
export const explore: typeof import('./explore').explore = async (...args) =>
  (await import('./explore')).explore(...args);
export const replay: typeof import('./replay').replay = async (...args) =>
  (await import('./replay')).replay(...args);
export const merge: typeof import('./merge').merge = async (...args) =>
  (await import('./merge')).merge(...args);
export const worker: typeof import('./worker').worker = async (...args) =>
  (await import('./worker')).worker(...args);
