import { syncBuiltinESMExports } from 'node:module';
import { applyPatch } from './patch';
import { clockPatches } from './patches/clocks';
import { errorPatches } from './patches/errors';
import { outputPatches } from './patches/output';
import { randomnessPatches } from './patches/randomness';
import { timerPromisePatches } from './patches/timer-promises';
import { timerPatches } from './patches/timers';
import { scopeHook } from './scope';

let users = 0;
let undo: (() => void)[] = [];

/** Puts the switching versions of Node's timers, clocks and random functions in place. */
export function patchGlobals(): (() => void)[] {
  const patches = [timerPatches, timerPromisePatches, clockPatches, randomnessPatches];
  const undoAll = patches.flatMap((list) => list()).map(applyPatch);
  syncBuiltinESMExports();
  return undoAll;
}

/** Keeps virtual Node available while `action` runs, and then leaves everything as it was. */
export async function withVirtualNode<T>(action: () => Promise<T>): Promise<T> {
  refuseFakeTimers();
  if (users++ === 0) {
    undo = [...patchGlobals(), ...[...errorPatches(), ...outputPatches()].map(applyPatch)];
    scopeHook.enable();
  }
  try {
    return await action();
  } finally {
    if (--users === 0) {
      scopeHook.disable();
      for (const restore of undo.reverse()) restore();
      syncBuiltinESMExports();
    }
  }
}

/** Fake timers also replace what we leave native, such as `nextTick`, and would never call it. */
function refuseFakeTimers(): void {
  const isFake = (native: object): boolean => 'clock' in native;
  const isMock = (native: object): boolean => '_isMockFunction' in native;
  const natives = [setTimeout, Date, process.nextTick];
  if (!natives.some(isFake) && !(isMock(setTimeout) && isMock(process.nextTick))) return;
  throw new Error(
    'Fake timers are on, and seedloop brings its own virtual clock. ' +
      'Call jest.useRealTimers() or vi.useRealTimers() before simulate, explore or replay.',
  );
}
