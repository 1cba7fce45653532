// The route `all`.
import type { Steps } from '../../../engine/loop';
import type { Item } from '../network/item';
import { offerAndWait, type Destination, type Network, type Waitable } from '../network/network';
import { queuesBehind } from '../schema/routes';
import type { FanOut } from '../schema/schema';

/**
 * Sends a copy of each item to every queue of `all`, and the item to `then` when all are done. The
 * first copy to be lost gives the item its fate; the others are still served.
 */
export function fanOut(network: Network, route: FanOut, then: Destination): Destination {
  const { loop, accounts, workload } = network;
  const lines = route.all.map((name) => network.lines.get(name)!);
  const ahead = queuesBehind([route.then], workload);
  const mayWaitForItself = queuesBehind(route.all, workload).some((name) => ahead.includes(name));

  /** Whoever finished the last copy waits for room, unless it may be the one to make that room. */
  function goOn(item: Item): Waitable | undefined {
    if (!mayWaitForItself) return then.offer(item);
    loop.addTask(() => offerAndWait(then, item), { name: 'join' });
    return undefined;
  }

  function* sendRest(wait: Waitable, copies: Item[], from: number): Steps<void> {
    yield* wait;
    for (let index = from; index < lines.length; index++)
      yield* offerAndWait(lines[index], copies[index]);
  }

  return {
    offer(item) {
      let missing = lines.length;
      const copies = lines.map(() =>
        accounts.fork(item, 'copy', (fate) => {
          if (fate === 'completed') return --missing === 0 ? goOn(item) : undefined;
          if (missing < Infinity) accounts.close(item, fate);
          missing = Infinity;
          return undefined;
        }),
      );
      item.service = undefined;
      for (let index = 0; index < lines.length; index++) {
        const room = lines[index].offer(copies[index]);
        if (room !== undefined) return sendRest(room, copies, index + 1);
      }
      return undefined;
    },
  };
}
