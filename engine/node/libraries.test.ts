import { runNode } from './fixtures/testing';

interface Findings {
  meanExecutions: number;
  kinds: string[];
  seed: number;
  fingerprints: string[];
  goodRuns: number;
}

// In a process of its own, because p-map is an ES module.
describe.each(['async-mutex', 'bottleneck', 'generic-pool', 'lru-cache', 'p-map', 'tarn'])(
  'unmodified %s',
  (library) => {
    let found: Findings;
    beforeAll(async () => {
      found = await runNode('try-library.mjs', library);
    });

    test('shows its published bug within 50 executions, as a mean of ten searches', () => {
      for (const kind of found.kinds) expect(['error', 'deadlock']).toContain(kind);
      expect(found.meanExecutions).toBeLessThanOrEqual(50);
    });

    test('passes 1,000 seeds in the release with the fix', () => {
      expect(found.goodRuns).toBe(1000);
    });

    test('fails with one fingerprint at first, a hundred runs later and in a new process', async () => {
      const [first, later] = found.fingerprints;
      expect(later).toBe(first);
      expect(await runNode('try-library.mjs', library, String(found.seed))).toBe(first);
    });
  },
);
