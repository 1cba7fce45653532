import fc from 'fast-check';
import { Chain, type Link } from './chain';
import { Deque } from './deque';
import { Heap } from './heap';

test('a deque acts as an array while it grows, wraps and shrinks', () => {
  const runs = fc.array(fc.tuple(fc.constantFrom('push', 'unshift', 'shift'), fc.nat(3000)));
  const property = fc.property(runs, (all) => {
    const deque = new Deque<number>();
    const array: number[] = [];
    const taken: unknown[][] = [[], []];
    for (const [op, count] of all) {
      for (let i = 0; i < count; i++) {
        [deque, array].forEach((list, which) => {
          if (op !== 'shift') list[op](i);
          else if (array.length > 0) taken[which].push(list.shift());
        });
      }
    }
    expect(taken[0].join()).toBe(taken[1].join());
    expect(Array.from({ length: deque.size }, (_, i) => deque.at(i)).join()).toBe(array.join());
  });
  fc.assert(property, { seed: 1, numRuns: 15 });
});

describe('a heap', () => {
  test('gives what a stable sort gives, whichever entries are removed', () => {
    const items = fc.array(fc.record({ key: fc.nat(9), removed: fc.boolean() }), { size: 'large' });
    const property = fc.property(items, (given) => {
      const all = given.map((item, id) => ({ ...item, id }));
      const heap = new Heap<(typeof all)[number]>((a, b) => a.key - b.key);
      for (const entry of all.map((item) => heap.push(item)))
        if (entry.item.removed) heap.remove(entry);
      const expected = all.filter(({ removed }) => !removed).sort((a, b) => a.key - b.key);
      expect(heap.sorted()).toEqual(expected);
      expect(Array.from({ length: heap.size }, () => heap.pop())).toEqual(expected);
    });
    fc.assert(property, { seed: 1, numRuns: 50 });
  });

  test('is unchanged when a comparison throws part of the way through', () => {
    let allowed = Infinity;
    const heap = new Heap<number>((a, b) => (allowed-- > 0 ? a - b : JSON.parse('{')));
    const items = Array.from({ length: 20 }, (_, i) => i);
    for (const item of items) heap.push(item);
    for (const change of [() => heap.push(-1), () => heap.pop()]) {
      allowed = 2;
      expect(change).toThrow('JSON');
    }
    allowed = Infinity;
    expect(Array.from({ length: heap.size }, () => heap.pop())).toEqual(items);
  });
});

test('a chain takes members at either end, and lets any leave', () => {
  interface Member extends Link<Member> {
    id: number;
  }
  const members = [0, 1, 2, 3].map((id): Member => ({ id, before: null, after: null }));
  const chain = new Chain<Member>();
  chain.unshift(members[2]);
  chain.push(members[3]);
  chain.unshift(members[1]);
  chain.unshift(members[0]);
  chain.remove(members[1]);
  expect([chain.size, chain.toArray().map(({ id }) => id)]).toEqual([3, [0, 2, 3]]);
});
