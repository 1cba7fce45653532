import { Event, EventLoop } from 'seedloop';
import { outcomeOf } from '../engine/loop/fixtures/testing';

describe('an event', () => {
  test('wakes every waiter, even if it is cleared before they run', () => {
    const loop = new EventLoop();
    const event = new Event(loop);
    for (let i = 0; i < 3; i++) loop.addTask(() => event.wait());
    loop.callSoon(2, () => (event.set(), event.clear()));
    loop.run();
    expect([loop.now, event.isSet]).toEqual([2, false]);
  });

  test('lets tasks pass while it is set, and holds them again once it is cleared', () => {
    const loop = new EventLoop();
    const event = new Event(loop);
    const wait = () => [
      loop.runUntilComplete(() => outcomeOf(event.wait({ timeout: 4 }))),
      loop.now,
    ];
    event.set();
    expect(wait()).toEqual([undefined, 0]);
    event.clear();
    expect(wait()).toEqual(['TimeoutError', 4]);
  });
});
