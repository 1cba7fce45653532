/** Adds up the runs of a search that have passed. The sums are whole, so their order is free. */
export class Totals {
  runs = 0;
  steps = 0;
  private readonly covered = new Map<string, number>();

  add(runs: number, steps: number, covered: Iterable<[string, number]> = []): void {
    this.runs += runs;
    this.steps += steps;
    for (const [label, hits] of covered) {
      this.covered.set(label, (this.covered.get(label) ?? 0) + hits);
    }
  }

  /** How often each label of `loop.cover` was reached, sorted by label. */
  get coverage(): Record<string, number> {
    return Object.fromEntries([...this.covered].sort(([a], [b]) => (a < b ? -1 : 1)));
  }
}
