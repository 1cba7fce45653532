// The sentences with which a run warns of its own figures. They hold no measured number, so that
// the runs that gave the same one can be counted. Shards store them: keep the wording.
import type { Quantiles } from '../../primitives';
import { quote } from '../input';

const MAX_LISTED = 8;

const GROWING =
  'was still growing at the end: work arrives faster than it is served. ' +
  'Its mean length and waits mean nothing, since a longer run would give higher ones.';
const BEHIND =
  'was falling further behind at the end: its backlog was still growing behind a full queue, where ' +
  'the waits do not show it. The latencies mean nothing, since a longer run would give higher ones.';
const HELD =
  "was held up by a full queue, so its items did most of their waiting outside it. The queue's " +
  'waits and length leave that backlog out: go by the latencies.';
const SLOWED =
  'was slowed down by a full queue: its interval asks for more than can be served. Traffic that ' +
  'kept its pace would build a growing backlog, which the waits and latencies leave out.';
const OUTPACED =
  'is given work at least as fast as it can serve it. The run is too short for the backlog to show ' +
  'that, so its waits and latencies mean nothing: a longer run would give higher ones.';
const FEW =
  'has under 100 observations, so its p99 is only the highest of them. ' +
  'The run is too short for that percentile: lengthen it.';

/** Names in quotes, as a phrase: `"a", "b" and "c"`. */
export function listed(names: readonly string[]): string {
  const parts = names.slice(0, MAX_LISTED).map((name) => quote(name));
  if (names.length > MAX_LISTED) parts.push(`${names.length - MAX_LISTED} more`);
  return parts.length > 1 ? `${parts.slice(0, -1).join(', ')} and ${parts.at(-1)}` : parts[0];
}

/** For a queue that had not settled. */
export function growthWarning(queue: string): string {
  return `${quote(queue)} ${GROWING}`;
}

/** For a producer whose items stay due at their own times, and wait ever longer for room. */
export function backlogWarning(producer: string): string {
  return `${quote(producer)} ${BEHIND}`;
}

/** For such a producer whose backlog passed, but dwarfs what the queue shows. */
export function heldWarning(producer: string): string {
  return `${quote(producer)} ${HELD}`;
}

/** For a producer that starts each pause only when there was room, and so hides an overload. */
export function slowedWarning(producer: string): string {
  return `${quote(producer)} ${SLOWED}`;
}

/** For a stage that cannot keep up with its steady traffic, though its queue has yet to show it. */
export function outpacedWarning(stage: string): string {
  return `${quote(stage)} ${OUTPACED}`;
}

/** For a parameter that was set, though a log fixes it. Advice may follow. */
export function ignoredWarning(param: string): string {
  return `Setting ${param} has no effect: the log decides it.`;
}

/** For a statistic that was given nothing. */
export function unobservedWarning(statistic: string): string {
  return `${quote(statistic)} has no value, because nothing was observed for it.`;
}

/** For the latencies of random traffic, if they are too few to have a 99th percentile. */
export function shortRunWarnings({ count, min, max }: Quantiles): string[] {
  // Equal latencies still differ by the rounding of the clock.
  return count < 100 && max > min * 1.001 ? [`"latency" ${FEW}`] : [];
}

/** Whether a warning says that more work arrives than is served. */
export function isOfOverload(warning: string): boolean {
  return [GROWING, BEHIND, SLOWED, OUTPACED].some((ending) => warning.endsWith(ending));
}

/** Whether a warning is one that chance brings about now and then in a sound setting. */
export function mayBeChance(warning: string): boolean {
  return isOfOverload(warning) || warning.endsWith(HELD) || warning.endsWith(FEW);
}
