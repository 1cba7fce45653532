// Everything here is plain data, which comes through JSON unchanged.
import type { Seed } from '../../engine/random';
import type { Interval } from '../../primitives';
import type { Params } from '../definition';

/** How one goal fared under one setting. */
export interface GoalCheck {
  /** As it was written: `latency.p99<500ms`. */
  goal: string;
  metric: string;
  /** In the metric's own unit, as `estimate` is. */
  limit: number;
  /** Only `met` counts as meeting it. It is `close` when the interval lies on both sides. */
  verdict: 'met' | 'missed' | 'close' | 'absent' | 'overloaded';
  /** The metric, and the interval on which the verdict rests. For `=` that spans all the runs. */
  estimate?: Interval;
}

/** What is known of one value of the parameter. */
export interface Trial {
  value: number;
  replications: number;
  /** It is `stopped` if a run passed a limit on its time, steps or memory. */
  verdict: 'met' | 'missed' | 'close' | 'overloaded' | 'stopped';
  /** Why a run was ended early, if one was. There are then no `goals`. */
  reason?: string;
  goals: GoalCheck[];
}

/** The answer of `size`. */
export interface Sizing {
  scenario: string;
  seed: Seed;
  /** The parameters that stayed the same. */
  params: Params;
  /** The name of the one that did not. */
  varied: string;
  goals: string[];
  /** The value at the edge, under its parameter's name; or `null` if none meets the goals. */
  found: Record<string, number> | null;
  /** Whether that is the lowest value that meets them, or the highest. */
  edge: 'lowest' | 'highest' | null;
  /** The answer, and its neighbour across the edge. At an end of the range there is no neighbour. */
  evidence: { met: Trial | null; missed: Trial | null };
  /** Each value that was run, from the lowest up. */
  tried: Trial[];
  /** False if a goal's metric was seen both to rise and to fall. */
  monotonic: boolean;
  /** Reasons to distrust the answer, in plain sentences. */
  warnings: string[];
}
