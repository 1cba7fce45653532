import { EventLoop, Future, FutureSemaphore, InvalidStateError } from 'seedloop';
import { outcomeOf } from './fixtures/testing';

const error = new RangeError('broken');
const stateOf = ({ done, cancelled, result, error }: Future) => [done, cancelled, result, error];

describe.each<[string, (future: Future) => unknown, unknown, unknown[]]>([
  ['a result', (future) => future.setResult(7), 7, [true, false, 7, undefined]],
  [
    'undefined',
    (future) => future.setResult(undefined),
    undefined,
    [true, false, undefined, undefined],
  ],
  ['an error', (future) => future.setError(error), 'RangeError', [true, false, undefined, error]],
  ['a cancel', (future) => future.cancel(), 'CancelledError', [true, true, undefined, undefined]],
])('a future that is settled with %s', (_, settle, outcome, state) => {
  test('gives it to every waiter, early or late', () => {
    const loop = new EventLoop();
    const future = new Future(loop);
    const waiters = [0, 0, 2].map((delay) => loop.callSoon(delay, () => outcomeOf(future)));
    loop.callSoon(1, () => settle(future));
    expect(stateOf(future)).toEqual([false, false, undefined, undefined]);
    loop.run();
    expect(waiters.map(({ result }) => result)).toEqual([outcome, outcome, outcome]);
  });

  test('cannot be settled again', () => {
    const future = new Future(new EventLoop(), { name: 'reply' });
    settle(future);
    expect(() => future.setResult(8)).toThrow(InvalidStateError);
    expect(() => future.setError(8)).toThrow(/^reply is already (settled|cancelled)/);
    expect([future.trySetResult(8), future.trySetError(8), future.cancel()]).toEqual([
      false,
      false,
      false,
    ]);
    expect(stateOf(future)).toEqual(state);
  });

  test('passes it on to futures added before or after, unless they are done', () => {
    const loop = new EventLoop();
    const [source, early, late, taken] = [0, 1, 2, 3].map(() => new Future(loop));
    source.addFuture(early);
    source.addFuture(taken);
    taken.setResult('own');
    settle(source);
    source.addFuture(late);
    expect([stateOf(early), stateOf(late), taken.result]).toEqual([state, state, 'own']);
  });
});

test('a future takes its loop first, and passes outcomes only within that loop', () => {
  expect(() => new Future(undefined as never)).toThrow('as in `new Future(loop)`');
  const [one, other] = [0, 1].map(() => new Future(new EventLoop()));
  expect(() => one.addFuture(other)).toThrow('another loop');
});

describe('a FutureSemaphore', () => {
  test('is done when each slot is set, and keeps an error in its slot', () => {
    const loop = new EventLoop();
    const slots = new FutureSemaphore<string>(loop, 3);
    loop.callSoon(1, () => slots.setError(error, 2));
    loop.callSoon(2, () => slots.setResult('a', 0));
    loop.callSoon(3, () => 'b').addFuture(slots, 1);
    expect(loop.runUntilComplete(slots)).toEqual([
      { status: 'fulfilled', value: 'a' },
      { status: 'fulfilled', value: 'b' },
      { status: 'rejected', reason: error },
    ]);
    expect(loop.now).toBe(3);
  });

  test('sets each slot once', () => {
    const slots = new FutureSemaphore(new EventLoop(), 2);
    slots.setResult(undefined, 0);
    expect(() => slots.setResult(1, 0)).toThrow('slot 0 is already settled');
    expect([slots.trySetError(error, 0), slots.done, slots.trySetResult(1, 1)]).toEqual([
      false,
      false,
      true,
    ]);
  });

  test.each([undefined, -1, 2, 0.5])('has no slot %p', (index) => {
    const slots = new FutureSemaphore(new EventLoop(), 2);
    expect(() => slots.setResult(1, index)).toThrow(`a slot index from 0 to 1, not ${index}`);
  });
});

test('a future that is done can be used as a promise after its run', async () => {
  const loop = new EventLoop();
  const [kept, broken] = [new Future(loop), new Future(loop)];
  const ended = jest.fn();
  kept.setResult(7);
  broken.setError(error);
  expect(await kept.finally(ended)).toBe(7);
  expect(ended).toHaveBeenCalledTimes(1);
  expect(await broken.catch((reason) => reason)).toBe(error);
});

test('outside a run a future iterates as empty, so that a test matcher can look at it', () => {
  expect([...new Future(new EventLoop())]).toEqual([]);
});

test('only a FutureSemaphore takes a slot index', () => {
  const loop = new EventLoop();
  expect(() => new Future(loop).addFuture(new Future(loop), 0)).toThrow('Only a FutureSemaphore');
});
