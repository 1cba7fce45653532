import { checkAtLeast, checkBetween, checkPositive, refuse } from './check';
import { unitExponential, type Source } from './samplers';

const { floor, max, min } = Math;

/** The stretch of time in which arrivals fall. */
export interface ArrivalWindow {
  /** 0 by default. */
  from?: number;
  /** Every arrival is before this time. There is no end by default. */
  until?: number;
}

/** A rate, in arrivals per unit of time, that changes in steps. */
export interface SteppedRate extends ArrivalWindow {
  /** Each rate holds from its time until the next step. Before the first step nothing arrives. */
  steps: readonly (readonly [time: number, rate: number])[];
  /** The steps repeat with this period, such as a day. Without it the last rate holds for ever. */
  period?: number;
}

/** A rate, in arrivals per unit of time, that is any function of time. */
export interface RateFunction extends ArrivalWindow {
  rate: (time: number) => number;
  /** A bound on the rate. The tighter it is, the fewer numbers are drawn. */
  maxRate: number;
}

/** A rate that stays at 0 would otherwise be searched for ever. */
const MAX_REJECTIONS = 10_000_000;

/** The times of a Poisson process with this rate. Checks it now, and draws only when iterated. */
export function arrivals(
  source: Source,
  profile: SteppedRate | RateFunction,
): Generator<number, void> {
  const { from = 0, until = Infinity } = profile ?? {};
  checkAtLeast('arrivals: from', from, 0);
  if (until !== Infinity) checkAtLeast('arrivals: until', until, from);
  const { steps, period, rate, maxRate } = { ...profile } as Partial<SteppedRate & RateFunction>;
  if (Array.isArray(steps)) return byInversion(source, toSpans(steps, period), from, until);
  if (typeof rate !== 'function') {
    throw new TypeError(
      'arrivals takes { steps: [[time, rate], ...] } or { rate: (time) => number, maxRate }',
    );
  }
  checkPositive('arrivals: maxRate', maxRate!);
  return byThinning(source, { rate, maxRate: maxRate! }, from, until);
}

interface Span {
  start: number;
  end: number;
  rate: number;
}

/** Spans that cover one period from 0; a profile that does not repeat has an endless last span. */
function toSpans(steps: SteppedRate['steps'], period = Infinity): Span[] {
  if (period !== Infinity) checkPositive('arrivals: period', period);
  if (steps.length === 0) throw new RangeError('arrivals: steps is empty');
  const spans: Span[] = [{ start: 0, end: period, rate: 0 }];
  for (const step of steps) {
    if (!Array.isArray(step)) refuse('arrivals: each step', 'a [time, rate] pair', step);
    const [start, rate] = step;
    const previous = spans[spans.length - 1];
    checkAtLeast('arrivals: the time of the next step', start, previous.start);
    if (start >= period) refuse('arrivals: the time of a step', `less than ${period}`, start);
    checkAtLeast('arrivals: each rate', rate, 0);
    previous.end = start;
    spans.push({ start, end: period, rate });
  }
  return spans.filter((span) => span.end > span.start);
}

/** Spends one exponential number per arrival, as a budget of expected arrivals. */
function* byInversion(
  source: Source,
  spans: Span[],
  from: number,
  until: number,
): Generator<number, void> {
  const period = spans[spans.length - 1].end;
  const busy = spans.filter((span) => span.rate > 0);
  const perPeriod = busy.reduce((sum, { start, end, rate }) => sum + rate * (end - start), 0);
  if (perPeriod === 0) return;
  let budget = unitExponential(source);
  for (let cycle = floor(from / period); ; cycle++) {
    const offset = cycle === 0 ? 0 : cycle * period;
    if (offset >= until) return;
    if (offset + period === offset)
      refuse('arrivals: period', `noticeable at time ${offset}`, period);
    for (const { start, end, rate } of busy) {
      const stop = min(offset + end, until);
      let time = max(offset + start, from);
      while (time + budget / rate < stop) {
        yield (time += budget / rate);
        budget = unitExponential(source);
      }
      if (stop > time) budget = max(0, budget - rate * (stop - time));
    }
    // Periods with no arrival are skipped in one go, however many there are.
    cycle += floor(budget / perPeriod);
    budget %= perPeriod;
  }
}

/** Draws arrivals at the highest rate, and keeps each with the chance `rate / maxRate`. */
function* byThinning(
  source: Source,
  { rate, maxRate }: RateFunction,
  from: number,
  until: number,
): Generator<number, void> {
  let rejections = 0;
  for (let time = from; (time += unitExponential(source) / maxRate) < until;) {
    const rateNow = rate(time);
    checkBetween('arrivals: with this maxRate, each rate', rateNow, 0, maxRate);
    if (source.next() * maxRate < rateNow) {
      rejections = 0;
      yield time;
    } else if (++rejections > MAX_REJECTIONS && until === Infinity) {
      throw new RangeError(`arrivals: the rate seems to stay at 0 (time ${time}); give an until`);
    }
  }
}
