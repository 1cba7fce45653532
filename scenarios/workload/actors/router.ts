import { WeightedTable, type Random } from '../../../engine/random';
import { rotation, shortest } from '../keys/balance';
import { fanOut } from '../keys/fan-out';
import type { Destination, Line, Network } from '../network/network';
import { isFanOut, isRotation, isShortest, sharesOf } from '../schema/routes';
import type { Route } from '../schema/schema';

/**
 * Prepares a route, and gives a function that opens it with a sender's own random stream. Whose
 * turn it is in a rotation is common to all those senders.
 */
export function router(network: Network, route: Route): (random: Random) => Destination {
  const { lines, accounts } = network;
  const find = (name: string): Destination => lines.get(name) ?? accounts.done;
  const linesOf = (names: string[]): Line[] => names.map((name) => lines.get(name)!);
  const always = (destination: Destination) => () => destination;
  if (typeof route === 'string') return always(find(route));
  if (isShortest(route)) return always(shortest(linesOf(route.shortest)));
  if (isRotation(route)) return always(rotation(linesOf(route.rotate)));
  if (isFanOut(route)) {
    const then = router(network, route.then);
    return (random) => fanOut(network, route, then(random));
  }
  const table = new WeightedTable(sharesOf(route).map(([name, share]) => [find(name), share]));
  return (random) => ({ offer: (item) => random.weighted(table).offer(item) });
}
