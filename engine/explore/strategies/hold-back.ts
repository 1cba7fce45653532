import { takeAt, type Candidate } from '../../kernel/scheduler';
import { below } from '../../random/random';
import { Groups } from './groups';
import type { Strategy } from './strategy';

/** The chance that a place is one where tasks are held. */
const HELD = 0.3;

/** In different runs, how many rounds of a loop count as places of their own. */
const ROUNDS_APART = [0, 0, 1, 3];

/** Where no place is known, the task's name and one of its first few steps stand in for it. */
const EARLY_STEPS = 8;

/** The candidate id of the first task. */
const BODY_ID = 2;

/** Names the place of each candidate, telling the first `roundsApart` rounds of a loop apart. */
function placeNamer(roundsApart: number): (candidate: Candidate) => string {
  const visits = new Map<string, { turn: number; round: number }>();
  // A place is a long text. Numbering them keeps the names short, and so quick to look up.
  const numbers = new Map<string, number>();
  return (candidate) => {
    const { id, turn, touches, place } = candidate;
    const label = typeof touches === 'string' ? touches : '';
    if (place === undefined) return `${candidate.name} ${Math.min(turn, EARLY_STEPS)} ${label}`;
    let number = numbers.get(place);
    if (number === undefined) numbers.set(place, (number = numbers.size));
    if (roundsApart === 0) return `@${number} ${label}`;
    let visit = visits.get(`${id}@${number}`);
    if (visit === undefined) visits.set(`${id}@${number}`, (visit = { turn, round: 0 }));
    if (visit.turn !== turn && visit.round < roundsApart) visit.round++;
    visit.turn = turn;
    return `@${number} ${label} ${visit.round}`;
  };
}

/**
 * Draws some places in the code, and holds back every task at those until nothing else can run; it
 * then lets them go a place at a time. Some bugs need all of fifty like tasks to stop at one line,
 * which ranking the tasks one by one almost never does.
 */
export function holdBack(): Strategy {
  return {
    name: 'hold-back',
    start({ random, trackPlaces }) {
      trackPlaces();
      const placeOf = placeNamer(ROUNDS_APART[below(random, ROUNDS_APART.length)]);
      const places = new Map<string, { rank: number; firstId: number }>();
      const groups = new Groups();
      // The body usually just starts the others, and a crowd can only form if it goes first.
      let bodyFirst = random() < 0.75;

      function rankOf(candidate: Candidate): number {
        const key = placeOf(candidate);
        const place = places.get(key) ?? {
          rank: random() < HELD ? random() : 0,
          firstId: candidate.id,
        };
        places.set(key, place);
        // A body that shares a place with others is one of the crowd.
        if (place.firstId === BODY_ID && candidate.id !== BODY_ID) bodyFirst = false;
        return bodyFirst && candidate.id === BODY_ID ? -1 : place.rank;
      }

      return {
        add(candidate) {
          const rank = rankOf(candidate);
          const group = groups.join(rank, candidate);
          if (group.members.length === 1) groups.rank(group, rank);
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
