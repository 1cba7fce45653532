import type { Locator, Position } from '../loop/trace';
import { callSites, captureStack, isEngine, siteOf } from '../node/stack';

/** A stack trace costs as much as dozens of steps, so a long run gets them for its start only. */
const MOST_PLACES = 2000;
const MOST_SITES = 200_000;

/** Tells a strategy which candidates stand at the same place. Keys mean nothing but themselves. */
export function placeLocator(): Locator {
  const places = new Map<Position, string>();
  return {
    mark(position) {
      if (places.size >= MOST_PLACES) return;
      let key = '';
      for (const site of callSites(12)) {
        const file = site.getFileName() ?? '';
        if (file.startsWith('node:') || site.isAsync()) break;
        if (file !== '' && !isEngine(file)) key += `${file}:${site.getPosition()} `;
      }
      places.set(position, key);
    },
    site: () => undefined,
    // Closures made from one piece of source are different functions, but the same place.
    place: (position) => (typeof position === 'function' ? String(position) : places.get(position)),
  };
}

/** Tells a report at which line each wait stands. */
export function siteLocator(): Locator {
  const stacks = new Map<Position, Error>();
  return {
    mark(position) {
      if (stacks.size < MOST_SITES) stacks.set(position, captureStack(16));
    },
    site: (position) => siteOf(stacks.get(position)),
    place: () => undefined,
  };
}
