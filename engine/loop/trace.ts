import type { Task } from './task';

/** One line of a run's log. */
export interface TraceEvent {
  time: number;
  /** How many steps the run had begun. */
  step: number;
  /** The task's `id`, or 0 for code outside any task. */
  taskId: number;
  task: string;
  /**
   * A task runs from `start` or `resume` until `sleep`, `block` or `end`. An operation that finishes
   * at once gives only a `resume`. `work` lasts `duration`; a `note` changes nothing.
   */
  kind: 'start' | 'sleep' | 'block' | 'resume' | 'work' | 'note' | 'end';
  /** What happened, in words that follow the task's name: `waits for journal`. */
  text: string;
  duration?: number;
  /** Pairs a `sleep` or `block` with its `resume`, since a task can have several waits open. */
  waitId?: number;
  /** The file and line of the wait. Only `replay` and the reports of `explore` look it up. */
  site?: string;
  /** Set on the event that follows a departure from the plain order, in a replayed run. */
  decisive?: boolean;
}

/** Receives each event of a run as it happens. */
export type Tracer = (event: TraceEvent) => void;

/** What can stand somewhere in the user's code: an operation, by its number, a timer or a function. */
export type Position = number | object;

/** Finds out where in the user's code things stand. It costs a stack trace, so it is mostly off. */
export interface Locator {
  /** Remembers the current stack as the place where something was made. */
  mark(position: Position): void;
  /** The file and line at which it was marked. */
  site(position: Position): string | undefined;
  /** The lines at which an async task waits for plain promises. */
  promiseSites?(task: Task): string[];
  /** A key for the place of something marked, or of a function. */
  place(position: Position): string | undefined;
}
