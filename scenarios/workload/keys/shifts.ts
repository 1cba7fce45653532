// A stage's `consumers: [{ from, count }]` and `period`.
import type { Steps } from '../../../engine/loop';
import { quote } from '../../input';
import type { Network } from '../network/network';
import type { Shift, StageSpec } from '../schema/schema';
import type { Crew } from './crew';

/** A shift ends by this share of the time early, so that it takes no item that comes as it ends. */
const EARLY = 1e-13;

/** The shifts from time 0. Before the first there is nobody, unless the last of a period runs on. */
export function shiftsOf({ consumers, period }: StageSpec): Shift[] {
  if (typeof consumers === 'number') return [{ from: 0, count: consumers }];
  const count = period === undefined ? 0 : consumers.at(-1)!.count;
  return consumers[0].from === 0 ? consumers : [{ from: 0, count }, ...consumers];
}

/** Keeps a crew to its stage's shifts, after the first. */
export function* workShifts(
  { loop, calendar, accounts, lines }: Network,
  name: string,
  spec: StageSpec,
  crew: Crew,
): Steps<void> {
  const { period, from: queue } = spec;
  const shifts = shiftsOf(spec);
  calendar.allow(period ?? shifts.at(-1)!.from);
  for (let turn = 1; period !== undefined || turn < shifts.length; turn++) {
    const { from, count } = shifts[turn % shifts.length];
    const time = from + Math.floor(turn / shifts.length) * (period ?? 0);
    if (!(yield* calendar.sleepUntil(count < crew.wanted ? time * (1 - EARLY) : time))) return;
    crew.resize(count);
  }
  if (crew.wanted > 0) return;
  yield* loop.idle({ for: Infinity });
  if (lines.get(queue)!.present === 0) return;
  accounts.abort({
    path: ['stages', name, 'consumers'],
    message:
      `after the last shift, items are left at ${quote(queue)} with nobody to serve them. ` +
      'End with a count above 0, repeat the shifts with a period, or give the queue a maxWait.',
  });
}
