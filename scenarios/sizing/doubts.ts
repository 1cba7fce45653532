// The reasons to distrust the answer of a search.
import type { Interval } from '../../primitives';
import { mayBeChance } from '../figures';
import { quote } from '../input';
import { meanOf } from './estimate';
import { TIME } from './goal';
import { valuesOf } from './judge';
import { lossWarnings, totalOf } from './losses';
import type { Trial } from './results';
import type { Edge } from './search';
import type { Trials } from './trials';

/** A change of less than this share is no change, however sure. */
const RIPPLE = 0.01;
/** Runs are short if a pooled percentile is this much above the mean of their own. */
const SHORT_EXCESS = 1.12;
/** A warning of a smaller share of the answer's runs is put down to chance. */
const NOTABLE_SHARE = 0.1;

/** A run that lasts fewer mean latencies than this is mostly filling up and draining. */
const FEWEST_LATENCIES = 20;

/** Names a setting: `consumers=7`. */
type Label = (trial: Trial) => string;

const isBelow = (a: Interval, b: Interval): boolean =>
  a.high < b.low && b.mean - a.mean > RIPPLE * Math.max(Math.abs(a.mean), Math.abs(b.mean));

/** A sentence for each goal's metric that both rises and falls, beyond its intervals. */
export function turns(trials: Trials, label: Label): string[] {
  const sentences = trials.goals.flatMap(({ metric }, index) => {
    // Under overload a figure depends on the length of the run, and shows no trend.
    const points = trials.all.filter((t) => t.verdict !== 'overloaded' && t.goals[index]?.estimate);
    const at = (trial: Trial): Interval => trial.goals[index].estimate!;
    for (const [place, turn] of points.entries()) {
      for (const [words, isBeyond] of [
        ['lower', (other: Trial) => isBelow(at(turn), at(other))],
        ['higher', (other: Trial) => isBelow(at(other), at(turn))],
      ] as const) {
        const before = points.slice(0, place).find(isBeyond);
        const after = points.slice(place + 1).findLast(isBeyond);
        if (before === undefined || after === undefined) continue;
        return (
          `${quote(metric)} does not move one way over the range: it is ${words} at ${label(turn)} ` +
          `than at both ${label(before)} and ${label(after)}. A value that was not tried may do ` +
          'better or worse than its neighbours: narrow the range, or see them all with run --vary.'
        );
      }
    }
    return [];
  });
  return [...new Set(sentences)];
}

function ofNeighbours({ side, met, missed }: Edge, trials: Trials, label: Label): string[] {
  const warnings = [];
  if (missed === undefined) {
    const beyond = side === 'lowest' ? 'lower' : 'higher';
    warnings.push(`${label(met)} is the end of the range: a ${beyond} value may do too.`);
  } else if (missed.verdict === 'close') {
    warnings.push(
      `${label(missed)} is too close to call after ${missed.replications} runs, and may do too. ` +
        'Longer runs, or more --replications, narrow the doubt.',
    );
  } else if (missed.reason !== undefined) {
    const advice =
      missed.verdict === 'overloaded' ? ' If that is a peak that passes, raise --max-backlog.' : '';
    warnings.push(`${label(missed)} was stopped early. ${missed.reason}${advice}`);
  }
  const safeSide = trials.all.filter(({ value }) => value > met.value === (side === 'lowest'));
  const relapses = safeSide.filter(({ verdict }) => verdict !== 'met' && verdict !== 'close');
  const relapse = relapses.at(side === 'lowest' ? 0 : -1);
  if (relapse !== undefined) {
    warnings.push(
      `Not every value past ${label(met)} meets the goals: ${label(relapse)} does not.`,
    );
  }
  return warnings;
}

function ofRuns(met: Trial, trials: Trials): string[] {
  const runs = trials.runsOf(met.value);
  const counts = new Map<string, number>();
  for (const text of runs.flatMap(({ warnings }) => warnings)) {
    counts.set(text, (counts.get(text) ?? 0) + 1);
  }
  const warnings = [...counts].flatMap(([text, count]) => {
    if (count < runs.length * NOTABLE_SHARE && mayBeChance(text)) return [];
    return count < runs.length ? `In ${count} of ${runs.length} runs, ${text}` : text;
  });
  for (const { metric, estimate } of met.goals) {
    const { mean } = meanOf(valuesOf(runs, metric));
    if (!(mean > 0 && estimate!.mean > mean * SHORT_EXCESS)) continue;
    warnings.push(
      `The runs are short for ${quote(metric)}. It is taken over all of them together, but each ` +
        'starts empty, which flatters it. For a steady state, make them longer and give --warmup.',
    );
  }
  const time = runs.reduce((sum, run) => sum + run.time, 0);
  const isBatch = trials.goals.some(({ metric }) => metric === TIME);
  if (!isBatch && time < FEWEST_LATENCIES * totalOf(runs, 'latency.mean')) {
    warnings.push(
      `A run lasts under ${FEWEST_LATENCIES} times the mean latency, and starts empty. Traffic ` +
        'that keeps coming may need more than this answer: for that, make the runs longer.',
    );
  }
  const needed = trials.runsToConfirm(met.value);
  if (runs.length < needed) {
    warnings.push(`The answer rests on ${runs.length} runs, and 95% confidence takes ${needed}.`);
  }
  return warnings;
}

/** A sentence for each goal that is missed by the same amount over the top of the range. */
function plateaus({ all, goals }: Trials, label: Label): string[] {
  return goals.flatMap(({ metric }, index) => {
    const top = all.at(-1)!.goals[index]?.estimate?.mean ?? NaN;
    const isLevel = ({ goals: { [index]: check } }: Trial): boolean =>
      check?.verdict === 'missed' && Math.abs(check.estimate!.mean - top) <= RIPPLE * Math.abs(top);
    const level = all.slice(all.findLastIndex((trial) => !isLevel(trial)) + 1);
    if (level.length < 3) return [];
    return (
      `${quote(metric)} is the same from ${label(level[0])} to ${label(level.at(-1)!)}, so a higher ` +
      'value is unlikely to help. Something else decides it, such as the service time or another stage.'
    );
  });
}

/** The warnings that go with an answer, or with there being none. */
export function doubts(edge: Edge | undefined, trials: Trials, label: Label): string[] {
  const { all, goals } = trials;
  if (edge !== undefined) {
    const { met } = edge;
    const losses = lossWarnings(trials.runsOf(met.value), goals, label(met));
    return [...losses, ...ofNeighbours(edge, trials, label), ...ofRuns(met, trials)];
  }
  const stopped = all.findLast(({ reason }) => reason !== undefined);
  const completed = all.filter(({ reason }) => reason === undefined);
  const absent = goals.filter((_, i) => completed.every((trial) => !trial.goals[i].estimate));
  if (completed.length === 0)
    return [`Every setting was stopped early. At ${label(stopped!)}: ${stopped!.reason}`];
  return [
    ...absent.map(({ metric }) => `${quote(metric)} had no value under any setting.`),
    ...plateaus(trials, label),
  ];
}
