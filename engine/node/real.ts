import { runInThisContext } from 'node:vm';

/** Jest gives a test globals of its own. These are the ones that Node uses. */
const realGlobal = runInThisContext('globalThis') as typeof globalThis;

/** If fake timers are on while we load, their clock holds the function that they replaced. */
function unfaked<Name extends 'setImmediate' | 'setTimeout'>(
  name: Name,
): (typeof globalThis)[Name] {
  const { clock } = realGlobal[name] as { clock?: Record<string, (typeof globalThis)[Name]> };
  return clock?.[`_${name}`] ?? realGlobal[name];
}

/** Saved before anything of ours is patched in. */
export const realSetImmediate = unfaked('setImmediate');

/** Saved before anything of ours is patched in. */
export const realSetTimeout = unfaked('setTimeout');

/** Jest's copy of `process` hears no events. This one does. */
export const realProcess = realGlobal.process;

/** One listener serves all who wait, however many simulations run at once. */
const waitingForExit = new Set<() => void>();
const tellOfExit = (): void => waitingForExit.forEach((tell) => tell());

/** Gives true when `promise` settles, or false if the process has nothing left to do before that. */
export function settlesBeforeExit(promise: Promise<unknown>): Promise<boolean> {
  return new Promise((resolve) => {
    const end = (settled = false): void => {
      if (waitingForExit.delete(end) && waitingForExit.size === 0)
        realProcess.off('beforeExit', tellOfExit);
      resolve(settled);
    };
    if (waitingForExit.add(end).size === 1) realProcess.on('beforeExit', tellOfExit);
    void promise.finally(() => end(true));
  });
}
