// A producer's `users` and `think`.
import { Future, type Steps } from '../../../engine/loop';
import type { Item } from '../network/item';
import type { Network } from '../network/network';

/** So many items from one user with no time passing mean that none ever will. */
const MAX_PER_INSTANT = 10_000;

/** One user of a closed loop, who sends no more until the last item has met its fate. */
export class User {
  #reply: Future<void> | undefined;
  #lastTime = -1;
  #atThatTime = 0;

  constructor(
    private readonly network: Network,
    private readonly producer: string,
    private readonly isBounded: boolean,
  ) {}

  /** Call it before the item is sent, which may be the end of it. */
  follow(item: Item): void {
    const reply = new Future<void>(this.network.loop, { name: 'the fate of its item' });
    item.onFate = () => reply.setResult();
    this.#reply = reply;
  }

  *awaitFate(): Steps<void> {
    const { loop, accounts } = this.network;
    yield* this.#reply!;
    this.#atThatTime = loop.now === this.#lastTime ? this.#atThatTime + 1 : 0;
    this.#lastTime = loop.now;
    if (this.isBounded || this.#atThatTime < MAX_PER_INSTANT) return;
    accounts.abort({
      path: ['producers', this.producer, 'think'],
      message:
        'a user whose items are dropped or done at once sends for ever with no time passing. ' +
        'Give the users some time to think.',
    });
    yield* loop.suspend();
  }
}
