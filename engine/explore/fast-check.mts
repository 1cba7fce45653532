// fast-check has separate types for `import` and `require`, and TypeScript will not mix the two.
// At run time either copy takes the other's arbitraries, so only the type differs here.
import type { Arbitrary } from 'fast-check';
import { schedules as forRequire, type Schedule, type SchedulesOptions } from './fast-check.js';

export type { Schedule, SchedulesOptions };

/** An arbitrary of schedules for `simulate`, which fast-check shrinks with the other inputs. */
export function schedules(options?: SchedulesOptions): Arbitrary<Schedule> {
  return forRequire(options) as unknown as Arbitrary<Schedule>;
}
