// A stage's `autoscale`.
import type { Steps } from '../../../engine/loop';
import type { Headcount } from '../network/headcount';
import type { Line, Network } from '../network/network';
import type { AutoscaleSpec } from '../schema/schema';
import type { Crew } from './crew';

const { ceil, max, min } = Math;

/** Keeps a rounding error in a quotient from asking for one consumer more. */
const SLACK = 1e-9;

/**
 * Target tracking: at every look, orders as many consumers as would have met the target.
 * `busy` counts the consumers at work from time 0, warm-up or not.
 */
export function* autoscale(
  { loop, calendar }: Network,
  spec: AutoscaleSpec,
  crew: Crew,
  line: Line,
  busy: Headcount,
): Steps<void> {
  const { utilization, backlog, every, startup, cooldown } = spec;
  /** The consumers that have been ordered and are still starting, oldest first. */
  const orders: { count: number }[] = [];
  let ordered = crew.wanted;
  let lastChange = 0;
  let lastBusy = 0;

  function needed(): number {
    const waiting = line.statistics.length.value;
    if (utilization === undefined) return ceil(waiting / backlog! - SLACK);
    const meanBusy = (busy.time - lastBusy) / every;
    lastBusy = busy.time;
    // With no consumer there is no utilization to go by.
    return max(ceil(meanBusy / utilization - SLACK), line.present > 0 ? 1 : 0);
  }

  function grow(count: number): void {
    const order = { count };
    orders.push(order);
    const arrive = (): void => crew.resize(crew.wanted + orders.shift()!.count);
    loop.callSoon(startup, arrive, { name: 'new consumers', daemon: true });
  }

  function shrink(count: number): void {
    for (const order of [...orders].reverse()) {
      const cancelled = min(count, order.count);
      order.count -= cancelled;
      count -= cancelled;
    }
    crew.resize(crew.wanted - count);
  }

  calendar.allow(every + startup + cooldown);
  for (let look = 1; yield* calendar.sleepUntil(look * every); look++) {
    // What arrives or ends at this very instant counts, whatever the seed.
    yield* loop.idle();
    const count = min(spec.max, max(spec.min, needed()));
    if (count > ordered) grow(count - ordered);
    else if (count < ordered && look * every - lastChange >= cooldown) shrink(ordered - count);
    else continue;
    [ordered, lastChange] = [count, look * every];
  }
}
