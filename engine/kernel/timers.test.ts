import { Heap, type HeapEntry } from '../base/heap';
import { Random } from '../random/random';
import { Timers, type Timer } from './timers';

/** Sets `count` timers, removes all but `kept` of them, and checks the order in which those fire. */
function expectOrder(seed: number, count: number, kept: number): void {
  const random = new Random(seed);
  const heap = new Timers();
  const fired: number[] = [];
  const set = Array.from({ length: count }, (_, id) => {
    const timer: Timer = { slot: -1, fire: () => fired.push(id) };
    const deadline = Math.floor(random.next() * 20);
    heap.add(timer, deadline);
    return { id, timer, deadline };
  });
  while (set.length > kept) {
    const [{ timer }] = set.splice(Math.floor(random.next() * set.length), 1);
    heap.remove(timer);
    heap.remove(timer);
  }
  heap.trim();
  expect(heap.size).toBe(kept);
  while (heap.size > 0) heap.fireNext();
  expect(fired).toEqual(set.sort((a, b) => a.deadline - b.deadline).map(({ id }) => id));
  expect(heap.next).toBe(Infinity);
}

test('timers fire by deadline, and ties as they were set, whichever have been removed', () => {
  for (let seed = 0; seed < 20; seed++) expectOrder(seed, 100, 60);
});

test.each([0, 50])('trimming after a crowd has left keeps the %i timers that remain', (kept) => {
  expectOrder(0, 1500, kept);
});

test('the order holds while their number swings between a few and a crowd', () => {
  const random = new Random(1);
  const timers = new Timers();
  let set: { timer: Timer; deadline: number }[] = [];
  let fired: Timer[] = [];
  const sizes = new Set<number>();
  for (let round = 0; round < 20_000; round++) {
    const rising = round % 140 < 60;
    if (set.length === 0 || random.chance(rising ? 0.8 : 0.2)) {
      const timer: Timer = { slot: -1, fire: () => fired.push(timer) };
      const deadline = random.integer(0, 30);
      timers.add(timer, deadline);
      set.push({ timer, deadline });
    } else if (random.chance(0.5)) {
      timers.remove(set.splice(random.integer(0, set.length - 1), 1)[0].timer);
    } else {
      const due = set.filter(({ deadline }) => deadline === timers.next);
      fired = [];
      timers.fireNext();
      expect(fired.map((timer) => due.findIndex((entry) => entry.timer === timer))).toEqual([
        ...due.keys(),
      ]);
      set = set.filter((entry) => !due.includes(entry));
    }
    const next = Math.min(...set.map(({ deadline }) => deadline));
    if (timers.size !== set.length || timers.next !== next) throw new Error(`Wrong in ${round}`);
    sizes.add(set.length);
  }
  expect([sizes.has(0), sizes.has(30)]).toEqual([true, true]);
});

describe.each<[string, (random: Random, round: number) => number]>([
  ['scattered', (random) => random.exponential(100)],
  ['often equal', (random) => random.integer(0, 40)],
  ['all equal', () => 5],
  ['ever later', (_, round) => round],
  ['ever earlier', (_, round) => 1e6 - round],
])('a crowd too large to be kept in order, with delays that are %s', (_, delay) => {
  test('fires as a plain heap of the same timers does', () => {
    const random = new Random(2);
    const timers = new Timers();
    const model = new Heap<{ timer: Timer; deadline: number }>((a, b) => a.deadline - b.deadline);
    const entries: HeapEntry<{ timer: Timer; deadline: number }>[] = [];
    const gone = new Set<Timer>();
    let [now, most] = [0, 0];
    for (let round = 0; round < 150_000; round++) {
      if (model.size === 0 || random.chance(round % 50_000 < 20_000 ? 0.8 : 0.25)) {
        const set = { timer: { slot: -1, fire() {} }, deadline: now + delay(random, round) };
        timers.add(set.timer, set.deadline);
        entries.push(model.push(set));
      } else if (random.chance(0.4)) {
        const entry = entries[random.integer(0, entries.length - 1)];
        timers.remove(entry.item.timer);
        if (!gone.has(entry.item.timer)) model.remove(entry);
        gone.add(entry.item.timer);
      } else {
        const { timer, deadline } = model.pop();
        if (timers.take() !== timer) throw new Error(`The wrong timer in ${round}`);
        gone.add(timer);
        now = deadline;
      }
      if (round % 1000 === 0) timers.trim();
      const next = model.peek()?.deadline ?? Infinity;
      if (timers.size !== model.size || timers.next !== next) throw new Error(`Wrong in ${round}`);
      most = Math.max(most, model.size);
    }
    expect(most).toBeGreaterThan(10_000);
  });
});
