// What the command hands to the page's script, as JSON. Both sides compile this file.

/** What a task can be doing. */
export const STATES = ['running', 'sleeping', 'blocked'] as const;
export type State = (typeof STATES)[number];

/** What a span can stand for: a state, or the whole of a call of `remote` or `exercise`. */
export const SPAN_KINDS = [...STATES, 'call'] as const;
export type SpanKind = (typeof SPAN_KINDS)[number];

/** The track that a call has to itself, above those of the task that carries it out. */
export const CALL_TRACK = -1;

/** What a timeline can be laid out by. */
export type Axis = 'time' | 'step';

export type Range = [from: number, to: number];

/** A stretch of a task's life. It is a tuple because a page holds tens of thousands. */
export type PackedSpan = [
  taskId: number,
  track: number,
  state: number,
  time: Range,
  step: Range,
  text: string,
  site: string,
  ending: '' | 'ended' | 'threw' | 'open',
];

/** For each slice of an axis, the percentage spent in each of {@link STATES}. */
export interface Shares {
  width: number;
  slices: number[][];
}

/** A deciding choice, at the span that it led to. */
export interface Choice {
  taskId: number;
  track: number;
  at: Record<Axis, number>;
}

/** The id that stands for all the tasks without a summary of their own. */
export const OTHER_TASKS = -1;

export interface TimelineData {
  /** Whether the run failed, which makes its end the place to look. */
  failed: boolean;
  end: Record<Axis, number>;
  tasks: [id: number, name: string][];
  spans: PackedSpan[];
  choices: Choice[];
  /** Where spans were left out, and what is known of that part instead. */
  thinned?: {
    range: Record<Axis, Range>;
    summaries: [taskId: number, shares: Record<Axis, Shares>][];
  };
}

/** A level over time, with the extremes around each mean. */
export interface SeriesChart {
  kind: 'series';
  xLabel: string;
  time: number[];
  mean: number[];
  min: number[];
  max: number[];
}

/** Values that each hold from one time to the next. `colour` is the number of a `--line-` colour. */
export interface LinesChart {
  kind: 'lines';
  xLabel: string;
  time: number[];
  lines: { label: string; colour: number; values: (number | null)[] }[];
}

/** Bars between `edges`, each with its percentage of the observations. */
export interface HistogramChart {
  kind: 'histogram';
  xLabel: string;
  edges: number[];
  percents: number[];
}

/** One metric under each setting. `low` and `high` equal `mean` where there is no interval. */
export interface ComparisonChart {
  kind: 'comparison';
  xLabel: string;
  settings: string[];
  logarithmic: boolean;
  lines: { label: string; points: (ComparisonPoint | null)[] }[];
}

export interface ComparisonPoint {
  mean: number;
  low: number;
  high: number;
  /** Whether a queue was still growing, so that the figure depends on the run's length. */
  growing: boolean;
}

/** A goal's metric at each value that `size` tried. */
export interface SizingChart extends Omit<ComparisonChart, 'kind'> {
  kind: 'sizing';
  goal: { label: string; limit: number };
  /** The index of the answer among the settings, or -1. */
  answer: number;
  /** Where the vertical axis ends, if some points lie above it. */
  top?: number;
}

export type Chart = SizingChart | SeriesChart | LinesChart | HistogramChart | ComparisonChart;
