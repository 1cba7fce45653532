import { Container, EventLoop, monitor } from 'seedloop';

test('a small get does not overtake a large one, until that gives up', () => {
  const loop = new EventLoop();
  const tank = new Container(loop, { initial: 5 });
  loop.addTask(() => loop.awaitSafe(tank.get(10, { timeout: 7 })));
  loop.runUntilComplete(function* () {
    yield* loop.sleep(1);
    expect(tank.tryGet(1)).toBe(false);
    yield* tank.get(1);
  });
  expect([loop.now, tank.level]).toEqual([7, 4]);
});

test('gets and puts unblock each other in turn', () => {
  const loop = new EventLoop({ order: 'fifo' });
  const tank = new Container(loop, { capacity: 10, initial: 6 });
  for (const amount of [5, 9]) loop.addTask(() => tank.put(amount));
  loop.schedule(1, () => tank.get(1));
  for (const amount of [10, 7]) loop.schedule(1, () => tank.get(amount));
  loop.run();
  expect(tank.level).toBe(2);
});

test('decimal amounts add up exactly', () => {
  const tank = new Container(new EventLoop(), { capacity: 100 });
  for (let i = 0; i < 1000; i++) expect(tank.tryPut(0.1)).toBe(true);
  expect(tank.level).toBe(100);
  expect([tank.tryGet(99.9), tank.level]).toEqual([true, 0.1]);
  expect([tank.tryGet(0.1), tank.level]).toEqual([true, 0]);
});

test('any amount that was put can be taken out again', () => {
  const loop = new EventLoop();
  const tank = new Container(loop);
  const amounts = Array.from({ length: 20_000 }, () => loop.random.lognormal(0, 10));
  expect(amounts.filter((amount) => !(tank.tryPut(amount) && tank.tryGet(amount)))).toEqual([]);
  expect(tank.level).toBe(0);
});

test('can be monitored', () => {
  const loop = new EventLoop();
  const tank = new Container(loop, { capacity: 10, initial: 4 });
  const stats = monitor(tank);
  loop.addTask(() => tank.get(6));
  loop.schedule(5, () => tank.put(4));
  loop.run({ until: 10 });
  expect(stats).toMatchObject({ utilization: 0.3, inUse: { max: 8 }, length: { mean: 0.5 } });
  expect(stats.wait).toMatchObject({ count: 2, max: 5 });
});

test('refuses amounts that could never be served', () => {
  const loop = new EventLoop();
  const tank = new Container(loop, { capacity: 10, name: 'tank' });
  expect(() => tank.get(11)).toThrow('amount must be from 0 to 10 for tank, not 11');
  expect(() => tank.put(-1)).toThrow(RangeError);
  expect(() => tank.tryPut('1' as never)).toThrow(TypeError);
  expect(() => new Container(loop).put(Infinity)).toThrow(/finite/);
  expect(() => new Container(loop, { capacity: 0 })).toThrow(/capacity must be/);
  expect(() => new Container(loop, { capacity: 1, initial: 2 })).toThrow(/initial must be/);
});

test('a put that would overflow is refused, and one that fills it is not', () => {
  const tank = new Container(new EventLoop(), { capacity: 10, initial: 6 });
  expect([tank.tryPut(5), tank.tryPut(4), tank.level]).toEqual([false, true, 10]);
});

test('amounts that are no short decimals are not rounded', () => {
  const tank = new Container(new EventLoop(), { initial: 1 / 3 });
  tank.tryPut(Math.PI);
  expect(tank.level).toBe(1 / 3 + Math.PI);
});

test('one put serves every getter that it is enough for', () => {
  const loop = new EventLoop();
  const tank = new Container(loop);
  for (let i = 0; i < 3; i++) loop.addTask(() => tank.get(1));
  loop.callSoon(1, () => tank.tryPut(3));
  loop.run();
  expect(tank.level).toBe(0);
});

test('a tiny amount is not lost beside a large one', () => {
  const tank = new Container(new EventLoop(), { initial: 1 });
  tank.tryPut(2 ** -45);
  expect(tank.level).toBe(1 + 2 ** -45);
});
