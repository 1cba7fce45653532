// What sizing and the command need beyond the public functions. It loads no library.
export { asksForThreads, THREAD_OPTIONS } from './options';
export { parseAddress } from './redis/connection';
export { checkThreadOptions, inThisThread, MAX_WORKERS, openThreads, sweep } from './sweep';
export type { Threads } from './threads/threads';
export { dispatch, type Executor } from './work/dispatch';
export { toError, toFailedRun } from './work/failure';
export { describeDifference, identify } from './work/identity';
export { Ledger } from './work/ledger';
export { loadSubject, Subject } from './work/subject';
export {
  ENDLESS,
  MAX_SHARDS,
  seedOf,
  WHOLE,
  type Entry,
  type FailedRun,
  type Limits,
  type Measured,
  type SearchPlan,
  type Shard,
  type Work,
} from './work/work';
