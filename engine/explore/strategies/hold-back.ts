import { Heap } from '../../base/heap';
import { takeAt, type Candidate } from '../../kernel/scheduler';
import { below } from '../../random/random';
import type { Strategy } from './strategy';

/** The chance that a place is one where tasks are held. */
const HELD = 0.3;

/** In different runs, how many rounds of a loop count as places of their own. */
const ROUNDS_APART = [0, 0, 1, 3];

/** Where no place is known, the task's name and one of its first few steps stand in for it. */
const EARLY_STEPS = 8;

/** The candidate id of the first task. */
const BODY_ID = 2;

/** The ready candidates of one rank. The lowest goes first. */
interface Group {
  readonly rank: number;
  readonly members: Candidate[];
}

/** What is known of one place in a run. */
interface Place {
  readonly number: number;
  /** By candidate id: its turn when it last stood here, and which round of a loop that was. */
  readonly visits: Map<number, { turn: number; round: number }>;
  /** By label and round. A name is made once, since a new string is slow to look up. */
  readonly names: Map<string, string[]>;
}

/** Names the place of each candidate, telling the first `roundsApart` rounds of a loop apart. */
function placeNamer(roundsApart: number): (candidate: Candidate) => string {
  const places = new Map<string, Place>();

  function roundOf({ id, turn }: Candidate, { visits }: Place): number {
    let visit = visits.get(id);
    if (visit === undefined) visits.set(id, (visit = { turn, round: 0 }));
    if (visit.turn !== turn && visit.round < roundsApart) visit.round++;
    visit.turn = turn;
    return visit.round;
  }

  return (candidate) => {
    const { turn, touches, place: key } = candidate;
    const label = typeof touches === 'string' ? touches : '';
    if (key === undefined) return `${candidate.name} ${Math.min(turn, EARLY_STEPS)} ${label}`;
    let place = places.get(key);
    if (place === undefined)
      places.set(key, (place = { number: places.size, visits: new Map(), names: new Map() }));
    let names = place.names.get(label);
    if (names === undefined) place.names.set(label, (names = []));
    if (roundsApart === 0) return (names[0] ??= `@${place.number} ${label}`);
    const round = roundOf(candidate, place);
    return (names[round] ??= `@${place.number} ${label} ${round}`);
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
      const places = new Map<string, { group: Group; firstId: number }>();
      const byRank = new Map<number, Group>();
      /** The groups that have members. */
      const ready = new Heap<Group>((a, b) => a.rank - b.rank);
      // The body usually just starts the others, and a crowd can only form if it goes first.
      let bodyFirst = random() < 0.75;
      const ahead = ranked(-1);

      function ranked(rank: number): Group {
        let group = byRank.get(rank);
        if (group === undefined) byRank.set(rank, (group = { rank, members: [] }));
        return group;
      }

      function groupOf(candidate: Candidate): Group {
        const key = placeOf(candidate);
        let place = places.get(key);
        if (place === undefined) {
          place = { group: ranked(random() < HELD ? random() : 0), firstId: candidate.id };
          places.set(key, place);
        }
        // A body that shares a place with others is one of the crowd.
        if (place.firstId === BODY_ID && candidate.id !== BODY_ID) bodyFirst = false;
        return bodyFirst && candidate.id === BODY_ID ? ahead : place.group;
      }

      return {
        add(candidate) {
          const group = groupOf(candidate);
          if (group.members.push(candidate) === 1) ready.push(group);
        },
        pick() {
          const { members } = ready.peek() as Group;
          if (members.length === 1) ready.pop();
          return takeAt(members, below(random, members.length));
        },
      };
    },
  };
}
