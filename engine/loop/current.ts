import { show } from '../base/checks';
import type { EventLoop } from './event-loop';

/** The loop inside whose synchronous run we are. It is put back when that run returns. */
let running: EventLoop | undefined;

/** Tells which simulation the calling async code belongs to. */
let findSimulated: () => EventLoop | undefined = () => undefined;

export function setSimulationFinder(finder: typeof findSimulated): void {
  findSimulated = finder;
}

export function currentLoop(): EventLoop | undefined {
  return running ?? findSimulated();
}

/** Calls `action` with `loop` as the current one. */
export function whileRunning<T>(loop: EventLoop, action: () => T): T {
  const outer = running;
  // A task may run a loop of its own, whose tasks must not begin waits in that task's name.
  const around = currentLoop()?.kernel;
  const fiber = around?.fiber;
  if (fiber) around.fiber = null;
  running = loop;
  try {
    return action();
  } finally {
    running = outer;
    if (fiber) {
      around.fiber = fiber;
      // A task of the outer loop may have ended meanwhile, with no fiber there to take note.
      around.holdNextSleep();
    }
  }
}

/** The loop that is running the calling code. Throws outside a run. */
export function getEventLoop(): EventLoop {
  const loop = currentLoop();
  if (loop !== undefined) return loop;
  throw new Error('No loop is running here: call getEventLoop() in a task, or pass the loop along');
}

/** Returns `loop`, or throws if the constructor of `kind` was given something else. */
export function checkLoop(loop: EventLoop, kind: string): EventLoop {
  if (loop?.kernel !== undefined) return loop;
  throw new TypeError(
    `${kind} takes its loop first, as in \`new ${kind}(loop)\`, not ${show(loop)}`,
  );
}
