import alea from 'seedrandom/lib/alea';
import { log } from '../base/math';
import { scramble } from './seed';

/** The most numbers that are drawn ahead. A stream that is little used draws fewer. */
const MOST_AHEAD = 64;

/**
 * The numbers of one source, drawn a block at a time. The processor works out a block's logarithms
 * side by side, in a fraction of the time that they take between the steps of a run.
 */
export class Draws {
  private at = 0;
  private readonly uniforms: number[] = [];
  /** `log(1 - u)` for the rest of the block, up to `logged`, once one has been asked for. */
  private readonly logs: number[] = [];
  private logged = 0;

  // Seeded on first use: most short runs never draw.
  private source: (() => number) | undefined = undefined;

  constructor(public key: string) {}

  /** The next number, in [0, 1). */
  next(): number {
    if (this.at === this.uniforms.length) this.refill();
    return this.uniforms[this.at++];
  }

  /** The same as `log(1 - next())`. */
  nextLog(): number {
    if (this.at >= this.logged) this.takeLogs();
    return this.logs[this.at++];
  }

  private refill(): void {
    const { uniforms } = this;
    const source = (this.source ??= alea(scramble(this.key)));
    const length = uniforms.length < MOST_AHEAD ? uniforms.length + 1 : MOST_AHEAD;
    for (let i = 0; i < length; i++) uniforms[i] = source();
    this.at = this.logged = 0;
  }

  private takeLogs(): void {
    const { uniforms, logs } = this;
    if (this.at === uniforms.length) this.refill();
    while (logs.length < uniforms.length) logs.push(0.5);
    for (let i = this.at; i < uniforms.length; i++) logs[i] = log(1 - uniforms[i]);
    this.logged = uniforms.length;
  }
}
