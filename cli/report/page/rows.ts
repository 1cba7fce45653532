import {
  CALL_TRACK,
  SPAN_KINDS,
  type Axis,
  type Range,
  type Shares,
  type SpanKind,
  type TimelineData,
} from './data';

/** A span, unpacked. */
export interface Bar extends Record<Axis, Range> {
  state: SpanKind;
  text: string;
  site: string;
  ending: string;
}

/** One track of one task. */
export interface Row {
  taskId: number;
  track: number;
  /** The task's name, with its id if another has the same. */
  name: string;
  /** What stands in place of the name, on any but a task's top row. */
  caption?: string;
  bars: Bar[];
  /** From the first that is known of it, until it ends; for a task that never does, Infinity. */
  life: Record<Axis, Range>;
  summary?: Record<Axis, Shares>;
}

/** With more rows than this, only those with something in view are listed. */
const ALWAYS_LISTED = 24;

function namesOf(tasks: TimelineData['tasks']): Map<number, string> {
  const uses = new Map<string, number>();
  for (const [, name] of tasks) uses.set(name, (uses.get(name) ?? 0) + 1);
  return new Map(tasks.map(([id, name]) => [id, uses.get(name) === 1 ? name : `${name} #${id}`]));
}

function extend(row: Row, axis: Axis, [from, to]: Range): void {
  row.life[axis] = [Math.min(row.life[axis][0], from), Math.max(row.life[axis][1], to)];
}

/** The rows of a timeline, in the order in which their tasks were made. */
export function buildRows({ tasks, spans, thinned }: TimelineData): Row[] {
  const names = namesOf(tasks);
  const rows = new Map<string, Row>();
  const rowOf = (taskId: number, track: number): Row => {
    const key = `${taskId} ${track}`;
    const life: Row['life'] = { time: [Infinity, -Infinity], step: [Infinity, -Infinity] };
    const row = rows.get(key) ?? { taskId, track, name: names.get(taskId) ?? '', bars: [], life };
    rows.set(key, row);
    return row;
  };
  const unfinished = new Set<number>();
  for (const [taskId, track, state, time, step, text, site, ending] of spans) {
    const row = rowOf(taskId, track);
    row.bars.push({ state: SPAN_KINDS[state], time, step, text, site, ending });
    for (const extended of [row, rowOf(taskId, 0)]) {
      extend(extended, 'time', time);
      extend(extended, 'step', step);
    }
    if (ending === 'open') unfinished.add(taskId);
  }
  for (const taskId of unfinished) {
    const { time, step } = rowOf(taskId, 0).life;
    time[1] = step[1] = Infinity;
  }
  for (const [taskId, summary] of thinned?.summaries ?? []) rowOf(taskId, 0).summary = summary;
  for (const row of rows.values()) {
    if (row.track > 0) row.caption = `↳ wait ${row.track + 1}`;
    if (row.track === 0 && rows.has(`${row.taskId} ${CALL_TRACK}`)) row.caption = '↳ its steps';
  }
  return [...rows.values()].sort((a, b) => a.taskId - b.taskId || a.track - b.track);
}

/** Whether two ranges share a point. */
export function meet([from, to]: Range, other: Range): boolean {
  return from <= other[1] && to >= other[0];
}

/** The rows to list for a view of `range`, where `gap` is the part that was thinned. */
export function rowsInView(rows: Row[], axis: Axis, range: Range, gap?: Range): Row[] {
  if (rows.length <= ALWAYS_LISTED) return rows;
  const summarised = ({ summary }: Row): boolean => {
    if (summary === undefined || gap === undefined || !meet(gap, range)) return false;
    const { width, slices } = summary[axis];
    return width * slices.length > Math.max(gap[0], range[0]);
  };
  return rows.filter((row) => meet(row.life[axis], range) || summarised(row));
}
