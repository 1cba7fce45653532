import type { EventLoop } from '../../engine/loop';
import type { Random } from '../../engine/random/random';
import { WeightedTable } from '../../engine/random/weighted-table';
import { sharesOf } from './flow';
import type { Accounts } from './item';
import type { Route } from './schema';
import type { WaitingLine } from './waiting-line';

/** What the producers and stages of one run share. */
export interface Network {
  loop: EventLoop;
  accounts: Accounts;
  lines: Map<string, WaitingLine>;
  /** Called for each item that is produced. */
  onArrival(): void;
}

/** A function that picks an item's next queue; `undefined` when the item is done. */
export function router(
  { lines }: Network,
  route: Route,
  random: Random,
): () => WaitingLine | undefined {
  if (typeof route === 'string') {
    const line = lines.get(route);
    return () => line;
  }
  const table = new WeightedTable(sharesOf(route).map(([name, share]) => [lines.get(name), share]));
  return () => random.weighted(table);
}
