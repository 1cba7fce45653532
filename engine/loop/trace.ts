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

/** Finds out where in the user's code things stand. It costs a stack trace, so it is mostly off. */
export interface Locator {
  /** Remembers the current stack as the place where an operation was made. */
  mark(operation: object): void;
  /** The file and line that made a marked operation. */
  site(operation: object): string | undefined;
  /** A key for the place of a marked operation, or of a function. */
  place(position: object): string | undefined;
}

/** A time as reports show it: short, but whole numbers in full. */
export function showTime(time: number): string {
  return String(Math.abs(time) >= 1000 ? Number(time.toFixed(3)) : Number(time.toPrecision(6)));
}

/** An error in a few words. */
export function showError(error: unknown): string {
  const { name, message } = Object(error) as Partial<Error>;
  if (typeof message === 'string') return `${name ?? 'Error'}: ${message}`;
  try {
    return typeof error === 'object' ? JSON.stringify(error) : String(error);
  } catch {
    return Object.prototype.toString.call(error);
  }
}

/** Makes a name safe for one line of a terminal: control characters become escapes. */
export function printable(text: string): string {
  const escape = (char: string): string => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return text.replace(/[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu, escape);
}

/** Lines of cells as an indented table. The last cell of a row is never padded. */
export function showTable(rows: readonly string[][]): string {
  const cells = rows.map((row) => row.map(printable));
  const width = (column: number): number => Math.max(...cells.map((row) => row[column].length));
  const widths = cells[0]?.map((_, column) => width(column)) ?? [];
  const line = (row: string[]): string =>
    row
      .map((cell, column) => (widths[column] > 0 ? `  ${cell.padEnd(widths[column])}` : ''))
      .join('')
      .trimEnd();
  return cells.map(line).join('\n');
}
