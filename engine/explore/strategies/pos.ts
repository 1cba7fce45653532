import { log } from '../../random/math';
import { takeAt } from '../../kernel/scheduler';
import { below } from '../../random/random';
import { Groups } from './groups';
import type { Strategy } from './strategy';

/**
 * Partial-order sampling (Yuan, Yang and Gu, CAV 2018). Each pending step gets a random priority and
 * the best runs; the steps that touch the same thing then draw again. Steps that do not conflict
 * keep theirs, so one can be put off for long.
 *
 * Unlike the paper: a step that touches nothing known conflicts with none. And only the best
 * priority of a group of conflicting steps is drawn, as the least of that many exponential numbers,
 * which has the same distribution as drawing them all.
 */
export function pos(): Strategy {
  return {
    name: 'pos',
    start({ random }) {
      const groups = new Groups();
      const bestOf = (count: number): number => -log(1 - random()) / count;
      return {
        add(candidate) {
          const group = groups.join(candidate.touches ?? candidate, candidate);
          const { members } = group;
          const priority = bestOf(1);
          if (priority >= group.rank) return;
          // The member with the best priority is kept first.
          members[members.length - 1] = members[0];
          members[0] = candidate;
          groups.rank(group, priority);
        },
        pick() {
          const group = groups.first;
          const { members } = group;
          const best = takeAt(members, 0);
          const next = below(random, members.length);
          if (next > 0) [members[0], members[next]] = [members[next], members[0]];
          groups.rank(group, bestOf(members.length));
          return best;
        },
      };
    },
  };
}
