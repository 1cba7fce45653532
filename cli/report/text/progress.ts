import type { Vitals } from '../../../scenarios/runaway';
import { CLEAR_LINE, type Channel } from '../../terminal';
import { showDuration } from '../wording/numbers';

/** Short work ends before anything is shown. A log gets a line now and then, not a bar. */
const ON_SCREEN = { first: 500, every: 100 };
const IN_A_LOG = { first: 10_000, every: 10_000 };
const BAR_WIDTH = 24;
const WEEK = 7 * 86_400_000;

// Bound now, before a simulation can put a virtual clock in its place.
const realNow = performance.now.bind(performance);

/** Shows how far long work has come, and how long the rest may take. */
export class Progress {
  readonly #started: number;
  readonly #pace: { first: number; every: number };
  #nextAt: number;
  #drawn = false;
  #fraction: number | undefined;
  #vitals: Vitals | undefined;

  constructor(
    private readonly channel: Channel,
    private readonly now: () => number = realNow,
  ) {
    this.#pace = channel.interactive ? ON_SCREEN : IN_A_LOG;
    this.#started = now();
    this.#nextAt = this.#started + this.#pace.first;
  }

  /** The real milliseconds since the work began. */
  get elapsed(): number {
    return this.now() - this.#started;
  }

  /** `fraction` of the work is done. `runs` counts the finished runs, if there are several. */
  update(fraction: number, runs?: number): void {
    this.#fraction = fraction;
    if (!this.#isDue()) return;
    const seconds = this.elapsed / 1000;
    const parts = [`${Math.floor(fraction * 100)}%`];
    if (runs) parts.push(`${runs} runs`, `${Number((runs / seconds).toPrecision(2))}/s`);
    if (fraction > 0) {
      const left = 1000 * Math.ceil((seconds * (1 - fraction)) / fraction);
      parts.push(left > WEEK ? 'over a week left' : `${showDuration(left)} left`);
    } else {
      parts.push(`${showDuration(1000 * Math.round(seconds))} so far`);
    }
    const backlog = this.#vitals?.backlog;
    if (backlog !== undefined) parts.push(backlog);
    const bar = '█'.repeat(Math.round(fraction * BAR_WIDTH)).padEnd(BAR_WIDTH, '░');
    this.#show(parts, `${bar} `);
  }

  /** A single run is still going. If it has never said how far it has come, its clock is shown. */
  beat(vitals: Vitals): void {
    this.#vitals = vitals;
    if (this.#fraction !== undefined) this.update(this.#fraction);
    else this.tell(`${showDuration(vitals.time)} simulated`, vitals.backlog);
  }

  /** Says where work of unknown length stands. */
  tell(...parts: (string | undefined)[]): void {
    if (this.#isDue()) this.#show(parts.filter((part) => part !== undefined));
  }

  /** Takes the bar off the screen. */
  clear(): void {
    if (this.#drawn) this.channel.write(CLEAR_LINE);
    this.#drawn = false;
  }

  #isDue(): boolean {
    const now = this.now();
    if (now < this.#nextAt) return false;
    this.#nextAt = now + this.#pace.every;
    return true;
  }

  #show(parts: string[], bar = ''): void {
    const { channel } = this;
    if (!channel.interactive) return channel.write(`${parts.join(', ')}\n`);
    channel.write(CLEAR_LINE + (bar + parts.join('  ')).slice(0, channel.columns - 1));
    this.#drawn = true;
  }
}
