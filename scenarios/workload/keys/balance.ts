// The routes `shortest` and `rotate`.
import type { Destination, Line } from '../network/network';

/** Sends each item to the next queue in turn, whether or not that has room. */
export function rotation(lines: Line[]): Destination {
  let sent = 0;
  return { offer: (item) => lines[sent++ % lines.length].offer(item) };
}

/** Sends each item to the queue with the fewest waiting or in service. Equals take turns. */
export function shortest(lines: Line[]): Destination {
  let next = 0;
  return {
    offer(item) {
      let best = next;
      for (let step = 1; step < lines.length; step++) {
        const index = (next + step) % lines.length;
        if (lines[index].present < lines[best].present) best = index;
      }
      next = (best + 1) % lines.length;
      return lines[best].offer(item);
    },
  };
}
