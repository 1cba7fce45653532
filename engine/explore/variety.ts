import { hashText, mix } from '../random/seed';
import type { Run } from './run/execute';
import type { Departure } from './run/recording';

/** Up to this many different runs are counted exactly. */
const MOST_KEPT = 100_000;
const HASH_RANGE = 2 ** 52;

/** Says that a search has tested far less than it seems to have. */
export const NOTHING_VARIED =
  'nothing could vary, so this search has tried only one schedule. Promises alone always settle ' +
  'in the same order. Let fakes take time with `remote(loop, fake)`, or draw delays with `loop.choose`.';

/** A {@link Variety} as plain data. */
export interface VarietyData {
  /** Whether any run had a decision to make. */
  open: boolean;
  /** How often the range of the hashes that are kept has been halved. */
  halvings: number;
  hashes: number[];
}

function hashOf({ fingerprint, choices }: Run): number {
  let high = hashText(fingerprint, 5);
  let low = hashText(fingerprint, 6);
  const add = ({ 0: n, 1: value }: Departure): void => {
    high = mix(mix(high, n) + 1, value);
    low = (mix(mix(low, value) + Math.floor(value / 2 ** 32), n) + high) | 0;
  };
  choices?.picks.forEach(add);
  add([-1, -1]);
  choices?.values.forEach(add);
  return (high >>> 12) * 2 ** 32 + (low >>> 0);
}

/**
 * Counts the runs that differ in a choice, or in which task ran when. To bound its memory it keeps
 * only the hashes in a range, which it halves when they grow too many (Flajolet's adaptive
 * sampling). The count is the same however the runs are ordered or split.
 */
export class Variety {
  private open = false;
  private halvings = 0;
  private range = HASH_RANGE;
  private readonly hashes = new Set<number>();

  constructor(private readonly mostKept = MOST_KEPT) {}

  get data(): VarietyData {
    const { open, halvings } = this;
    return { open, halvings, hashes: [...this.hashes].sort((a, b) => a - b) };
  }

  /** Whether every run was the same, and had no decision to make. */
  get isFixed(): boolean {
    return !this.open && this.halvings === 0 && this.hashes.size === 1;
  }

  /** How many of the `runs` were different. */
  count(runs: number): number {
    return Math.min(runs, this.hashes.size * (HASH_RANGE / this.range));
  }

  /** `open` says whether the run had a decision to make. */
  add(run: Run, open: boolean): void {
    this.merge({ open, halvings: 0, hashes: [hashOf(run)] });
  }

  merge({ open, halvings, hashes }: VarietyData): void {
    this.open ||= open;
    while (this.halvings < halvings) this.halve();
    for (const hash of hashes) if (hash < this.range) this.hashes.add(hash);
    while (this.hashes.size > this.mostKept) this.halve();
  }

  private halve(): void {
    this.halvings++;
    this.range /= 2;
    for (const hash of this.hashes) if (hash >= this.range) this.hashes.delete(hash);
  }
}
