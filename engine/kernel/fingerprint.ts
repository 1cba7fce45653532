import { mix } from '../random/seed';
import type { Actor } from './hooks';

const { imul } = Math;

// Scratch space for reading a time's bits; it holds nothing between calls.
const time = new Float64Array(1);
const timeBits = new Int32Array(time.buffer);

const hex = (word: number): string => (word >>> 0).toString(16).padStart(8, '0');

/** A running 64-bit hash of which task ran when. Saved results depend on it: never change it. */
export class Fingerprint {
  private high = 0x243f6a88;
  private low = 0x13198a2e;

  /** `task` is the one with that id, for a subclass that keeps it. */
  add(id: number, now: number, task?: Actor): void;
  add(id: number, now: number): void {
    time[0] = now;
    const high = (imul(this.high ^ timeBits[0], 0x9e3779b1) + id) | 0;
    const low = imul(this.low ^ timeBits[1], 0x85ebca6b) + (high ^ (high >>> 15));
    this.high = low ^ (low >>> 13);
    this.low = imul(high, 0xc2b2ae35);
  }

  toString(): string {
    return hex(mix(this.high, this.low)) + hex(mix(this.low, 1));
  }
}
