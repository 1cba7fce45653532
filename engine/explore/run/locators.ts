import type { Locator, Position } from '../../kernel/hooks';
import { captureStack, siteOf } from '../../node/context/stack';
import { placeKeyOf } from './place-keys';

/** A stack trace costs as much as dozens of steps, so a long run gets them for its start only. */
const MOST_PLACES = 2000;
const MOST_SITES = 20_000;

/**
 * How many frames make a place, the engine's own included. So the runs of `hold-back` depend on
 * how many of those lie between the user's call and `mark`; locators.test.ts pins that.
 */
const OPERATION_FRAMES = 9;
const TIMER_FRAMES = 10;

/** Reads a stack when it is first asked about: most never are. */
function read(
  known: Map<Position, Error | string | undefined>,
  position: Position,
  describe: (stack: Error) => string | undefined,
): string | undefined {
  const stack = known.get(position);
  if (typeof stack !== 'object') return stack;
  const text = describe(stack);
  known.set(position, text);
  return text;
}

/** Tells a strategy which candidates stand at the same place. Keys mean nothing but themselves. */
export function placeLocator(): Locator {
  const places = new Map<Position, Error | string | undefined>();
  const bodies = new Map<Position, string>();
  let skips = false;
  return {
    skipNext: () => void (skips = true),
    mark(position) {
      if (places.size >= MOST_PLACES) return;
      if (skips) {
        // It still counts towards the most places.
        skips = false;
        return void places.set(position, undefined);
      }
      // Not `captureStack`, whose own frame would have to be captured and read too.
      const { stackTraceLimit } = Error;
      Error.stackTraceLimit = typeof position === 'number' ? OPERATION_FRAMES : TIMER_FRAMES;
      const stack = new Error();
      Error.stackTraceLimit = stackTraceLimit;
      places.set(position, stack);
    },
    site: () => undefined,
    place(position) {
      if (typeof position !== 'function') return read(places, position, placeKeyOf);
      // Closures made from one piece of source are different functions, but the same place.
      let source = bodies.get(position);
      if (source === undefined) bodies.set(position, (source = String(position)));
      return source;
    },
  };
}

/** Tells a report at which line each wait stands: at the start of a run, and once it is `nearEnd`. */
export function siteLocator(nearEnd: () => boolean): Locator {
  const sites = new Map<Position, Error | string | undefined>();
  return {
    mark(position) {
      if (sites.size < MOST_SITES || nearEnd()) sites.set(position, captureStack(16));
    },
    site: (position) => read(sites, position, siteOf),
    place: () => undefined,
  };
}
