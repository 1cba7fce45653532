import { takeAt, type Candidate } from '../../loop/scheduler';
import { below } from '../../random/random';
import type { Strategy } from '../strategy';
import { Groups } from './groups';

/** In different runs, how many rounds of a loop count as places of their own. */
const ROUNDS_APART = [0, 0, 1, 3];

/** Where no place is known, the task's name and one of its first few steps stand in for it. */
const EARLY_STEPS = 8;

/**
 * Gives each place in the code a random rank, and holds back every task at a place until no task at
 * a better place can run. Some bugs need all of fifty like tasks to stop at one line, which ranking
 * the tasks one by one almost never does; here it takes one place of a few to be ranked last.
 */
export function holdBack(): Strategy {
  return {
    name: 'hold-back',
    start({ random, trackPlaces }) {
      trackPlaces();
      const roundsApart = ROUNDS_APART[below(random, ROUNDS_APART.length)];
      const ranks = new Map<string, number>();
      const visits = new Map<string, { turn: number; round: number }>();
      const groups = new Groups();

      function placeOf({ id, name, turn, touches, place }: Candidate): string {
        const label = typeof touches === 'string' ? touches : '';
        if (place === undefined) return `${name} ${Math.min(turn, EARLY_STEPS)} ${label}`;
        if (roundsApart === 0) return place + label;
        const visit = visits.get(id + place) ?? { turn, round: 0 };
        if (visit.turn !== turn && visit.round < roundsApart) visit.round++;
        visits.set(id + place, { turn, round: visit.round });
        return `${place}${label} ${visit.round}`;
      }

      return {
        add(candidate) {
          const place = placeOf(candidate);
          const group = groups.join(place, candidate);
          if (group.members.length > 1) return;
          if (!ranks.has(place)) ranks.set(place, random());
          groups.rank(group, ranks.get(place) as number);
        },
        pick() {
          const group = groups.first;
          const candidate = takeAt(group.members, below(random, group.members.length));
          if (group.members.length === 0) groups.rank(group, Infinity);
          return candidate;
        },
      };
    },
  };
}
