import {
  EventLoop,
  monitor,
  Preempted,
  Queue,
  Resource,
  simulate,
  type ClaimOptions,
} from 'seedloop';

type Visit = [
  name: string,
  at: number,
  stay: number,
  options?: ClaimOptions & { timeout?: number },
];

/** Runs the visits, and tells when each got its unit, lost it or gave up. */
function story(visits: Visit[], resource = new Resource(new EventLoop({ order: 'fifo' }))): string {
  const { loop } = resource;
  const events: string[] = [];
  for (const [name, at, stay, options] of visits) {
    const visit = function* () {
      let claim;
      try {
        claim = yield* resource.acquire(options);
        events.push(`${name}@${loop.now}`);
        yield* loop.sleep(stay);
      } catch (error) {
        events.push(`${name}:${(error as Error).name}@${loop.now}`);
      } finally {
        claim?.release();
      }
    };
    loop.schedule(at, visit, { name });
  }
  loop.run();
  expect([resource.available, resource.waiting]).toEqual([resource.capacity, 0]);
  return events.join(' ');
}

const urgent = { priority: -1, preempt: true };

test('serves the most urgent first, and equals in turn', () => {
  const visits: Visit[] = [
    ['a', 0, 5],
    ['b', 1, 5],
    ['c', 2, 5, { priority: -1 }],
    ['d', 3, 5],
  ];
  expect(story(visits)).toBe('a@0 c@5 b@10 d@15');
});

test('pre-empts the least urgent holder, the latest among equals, and never an equal', () => {
  const visits: Visit[] = [
    ['a', 0, 9, { priority: 1 }],
    ['b', 1, 9, { priority: 1 }],
    ['c', 2, 9, { preempt: true }],
    ['d', 3, 9, { preempt: true }],
    ['e', 4, 9, { preempt: true }],
  ];
  expect(story(visits, new Resource(new EventLoop({ order: 'fifo' }), 2))).toBe(
    'a@0 b@1 c@2 b:Preempted@2 d@3 a:Preempted@3 e@11',
  );
});

test('pre-emption does not jump a more urgent waiter, and goes ahead once that gives up', () => {
  const visits: Visit[] = [
    ['a', 0, 9],
    ['b', 1, 9, { priority: -2, timeout: 3 }],
    ['c', 2, 9, urgent],
  ];
  expect(story(visits)).toBe('a@0 b:TimeoutError@4 c@4 a:Preempted@4');
});

test('tells the victim who took the unit, and how long it had it', () => {
  const loop = new EventLoop();
  const resource = new Resource(loop, 1, { name: 'cpu' });
  const by = loop.schedule(5, () => resource.acquire(urgent), { name: 'irq' });
  const error = loop.runUntilComplete(function* batch() {
    yield* loop.sleep(2);
    yield* resource.acquire();
    try {
      yield* loop.suspend();
    } catch (error) {
      return error as Preempted;
    }
  })!;
  expect(error).toBeInstanceOf(Preempted);
  expect([error.message, error.heldFor]).toEqual(['irq took cpu from batch', 3]);
  expect([error.by === by, error.claim.preempted]).toEqual([true, true]);
  expect(() => JSON.stringify(error)).not.toThrow();
});

test('a victim that releases before its next wait never sees the error', () => {
  const loop = new EventLoop({ order: 'fifo' });
  const resource = new Resource(loop);
  const parts = new Queue<string>(loop);
  loop.schedule(1, () => {
    parts.putNowait('bolt');
    resource.tryAcquire(urgent);
  });
  const outcome = loop.runUntilComplete(function* () {
    const claim = yield* resource.acquire();
    const part = yield* parts.get();
    claim.release();
    yield* loop.sleep(1);
    return [part, claim.preempted, resource.available];
  });
  expect(outcome).toEqual(['bolt', true, 0]);
});

test('an async holder meets the error inside its hold or not at all, on any seed', async () => {
  const outcomes = new Set<string>();
  async function body(loop: EventLoop): Promise<void> {
    const resource = new Resource(loop);
    const parts = new Queue<string>(loop);
    loop.schedule(1, () => parts.putNowait('bolt'));
    loop.schedule(1, () => void resource.tryAcquire(urgent));
    const claim = await resource.acquire();
    const got = await parts.get().catch((error) => (error as Error).name);
    claim.release();
    await loop.sleep(1);
    outcomes.add(`${got} ${claim.preempted} ${parts.size}`);
  }
  for (let seed = 0; seed < 40; seed++) await simulate(body, { seed });
  expect([...outcomes].sort()).toEqual(['Preempted true 1', 'bolt false 0', 'bolt true 0']);
});

test('a task never pre-empts itself', () => {
  const loop = new EventLoop();
  const resource = new Resource(loop, 2);
  const other = loop.runUntilComplete(() => resource.acquire({ priority: 1 }));
  loop.runUntilComplete(() => {
    const own = resource.tryAcquire({ priority: 2 });
    expect(resource.tryAcquire(urgent)).toBeDefined();
    expect(resource.tryAcquire(urgent)).toBeUndefined();
    expect([own?.preempted, other.preempted]).toEqual([false, true]);
  });
});

test('a deadlock names the holder', () => {
  const loop = new EventLoop();
  const resource = new Resource(loop, 1, { name: 'bed' });
  loop.addTask(() => resource.acquire(), { name: 'sleeper' });
  loop.schedule(1, () => resource.acquire());
  expect(() => loop.run()).toThrow(/waits for bed \(held by sleeper/);
});

test('can be monitored', () => {
  const resource = new Resource(new EventLoop());
  const stats = monitor(resource);
  const visits: Visit[] = [
    ['a', 0, 9],
    ['b', 1, 2],
    ['c', 2, 4, urgent],
    ['d', 3, 1, { timeout: 1 }],
  ];
  story(visits, resource);
  resource.loop.run({ until: 10 });
  expect(stats).toMatchObject({ utilization: 0.8, abandoned: 1, length: { mean: 0.6, max: 2 } });
  expect(stats.wait).toMatchObject({ count: 3, max: 5 });
});

test('refuses misuse', () => {
  const loop = new EventLoop();
  const resource = new Resource(loop);
  expect(() => new Resource(loop, 0)).toThrow(/capacity must be/);
  expect(() => resource.acquire({ priority: NaN })).toThrow(/priority must be/);
  expect(() => resource.acquire({ preempt: 1 as never })).toThrow(/true or false/);
  expect(() => resource.acquire({ prio: 1 } as never)).toThrow(/no option "prio"/);
  expect(() => resource.tryAcquire()).toThrow(/Only a task/);
  const claim = loop.runUntilComplete(() => resource.acquire());
  claim.release();
  expect(() => claim.release()).toThrow(/already been released/);
  expect(resource.available).toBe(1);
});

test('a newcomer may not pre-empt ahead of a waiter that is as urgent', () => {
  const loop = new EventLoop({ order: 'fifo' });
  const bed = new Resource(loop);
  loop.addTask(() => bed.acquire({ priority: 5 }));
  loop.addTask(() => bed.acquire());
  expect(loop.runUntilComplete(() => bed.tryAcquire({ preempt: true }))).toBeUndefined();
});
