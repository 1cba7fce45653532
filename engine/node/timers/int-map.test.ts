import { Random } from '../../random/random';
import { IntMap } from './int-map';

test('an IntMap finds its members as a Map does, while it grows and they come and go', () => {
  const random = new Random(3);
  const map = new IntMap();
  const model = new Map();
  for (let round = 0; round < 5000; round++) {
    const key = random.integer(-100, 100) * 1024;
    const member = map.get(key);
    expect(member).toBe(model.get(key) ?? null);
    if (member === null) {
      model.set(key, { key, sibling: null });
      map.add(model.get(key));
    } else {
      model.delete(key);
      map.delete(member);
    }
  }
  expect(model.size).toBeGreaterThan(64);
  expect(map.size).toBe(model.size);
  const keys = map.toArray().map(({ key }) => key);
  expect(keys.sort()).toEqual([...model.keys()].sort());
});
