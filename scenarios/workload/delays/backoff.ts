import type { Random } from '../../../engine/random';
import type { RetrySpec } from '../schema/schema';

/** The pause after so many failures. */
export function pauseAfter(
  failures: number,
  { backoff, factor, maxBackoff, jitter }: Omit<RetrySpec, 'mode'>,
  random: Random,
): number {
  // Multiplied out, because Math.pow can differ between Node versions.
  let pause = backoff;
  const grows = backoff > 0 && factor > 1;
  for (let i = 1; grows && i < failures && pause < maxBackoff; i++) pause *= factor;
  return Math.min(pause, maxBackoff) * (1 - jitter * random.next());
}
