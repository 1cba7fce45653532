import type { Kernel } from '../loop/kernel';
import type { Tracer } from '../loop/trace';
import { siteLocator } from './locators';
import { locateOpenAwaits } from './open-awaits';
import type { Recorder } from './recording';

/** A run of more steps than this is traced for its last few only, so that a hang is reported soon. */
export const LONG_RUN = 100_000;
const LAST_STEPS = 2000;

/**
 * Gives a traced run what a report needs: the line of each wait, and a mark on each departure from
 * the plain order. `onStep` must be called as each step begins, and `stop` when the run is over.
 */
export function addDetail(
  kernel: Kernel,
  recorder: Recorder,
  expectedSteps: number | undefined,
): { onStep(step: number): void; stop(): void } {
  const trace = kernel.tracer as Tracer;
  const tail = (expectedSteps ?? Infinity) - LAST_STEPS;
  let departed = false;
  const marking: Tracer = (event) => {
    if (departed) event.decisive = true;
    departed = false;
    trace(event);
  };
  recorder.onDeparture = () => (departed = kernel.tracer !== null);
  kernel.locator = siteLocator(() => kernel.steps >= tail);
  kernel.tracer = (expectedSteps ?? 0) > LONG_RUN ? null : marking;
  return {
    onStep(step) {
      if (step === tail) kernel.tracer = marking;
    },
    stop: locateOpenAwaits(kernel.locator),
  };
}
