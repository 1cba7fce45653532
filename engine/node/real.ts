import { setImmediate } from 'node:timers';
import { runInThisContext } from 'node:vm';

/** Saved before anything of ours is patched in. */
export const realSetImmediate = setImmediate;

/** Jest gives a test a copy of `process`, which hears no events. This is the one that Node uses. */
export const realProcess = runInThisContext('process') as NodeJS.Process;
