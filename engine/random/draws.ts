import alea from 'seedrandom/lib/alea';
import { log } from './math';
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
    if (this.at === this.uniforms.length) this.fill(false);
    return this.uniforms[this.at++];
  }

  /** The same as `log(1 - next())`. */
  nextLog(): number {
    if (this.at >= this.logged) this.fill(true);
    return this.logs[this.at++];
  }

  /** Draws a block if the last is used up. One loop for both, so that they overlap in time. */
  private fill(withLogs: boolean): void {
    const { uniforms, logs } = this;
    const source = (this.source ??= alea(scramble(this.key)));
    const isNew = this.at === uniforms.length;
    if (isNew && this.at < MOST_AHEAD) uniforms[this.at] = logs[this.at] = 0.5;
    if (isNew) this.at = 0;
    for (let i = this.at; i < uniforms.length; i++) {
      const uniform = isNew ? (uniforms[i] = source()) : uniforms[i];
      if (withLogs) logs[i] = log(1 - uniform);
    }
    this.logged = withLogs ? uniforms.length : 0;
  }
}
