import { distinctNames } from '../loop/deadlock';
import { showTable, showTime, type TraceEvent, type Tracer } from '../loop/trace';

const MOST_RECENT = 16;
const MOST_EARLIER = 12;
const LONGEST_TEXT = 100;

/** Keeps the end of a trace, and the decisive choices before it, for a report. */
export class LastSteps {
  private readonly recent: { event: TraceEvent; index: number }[] = [];
  private readonly earlier: { event: TraceEvent; index: number }[] = [];
  private events = 0;
  private decisive = 0;

  readonly trace: Tracer = (event) => {
    if (event.decisive) this.decisive++;
    if (this.recent.push({ event, index: this.events++ }) <= MOST_RECENT) return;
    const [oldest] = this.recent.splice(0, 1);
    if (oldest.event.decisive && this.earlier.push(oldest) > MOST_EARLIER) this.earlier.shift();
  };

  /** The steps as a table. Only in a `shrunk` run are the departures known to matter. */
  format(shrunk: boolean): string {
    const shown = [...this.earlier, ...this.recent];
    if (shown.length === 0) return '';
    const nameOf = distinctNames(
      shown.map(({ event }) => ({ id: event.taskId, name: event.task })),
    );
    const mark = !shrunk
      ? '<- a choice'
      : `<- ${this.decisive === 1 ? 'the' : 'a'} choice that matters`;
    const rows = shown.flatMap(({ event, index }, i) => {
      const [line] = event.text.split('\n', 1);
      const text = line.length > LONGEST_TEXT ? `${line.slice(0, LONGEST_TEXT)}...` : line;
      const name = nameOf({ id: event.taskId, name: event.task });
      const row = [
        `t=${showTime(event.time)}`,
        name,
        text,
        event.site ?? '',
        event.decisive ? mark : '',
      ];
      return index === (shown[i - 1]?.index ?? -1) + 1 ? [row] : [['...', '', '', '', ''], row];
    });
    return `Last steps\n${showTable(rows)}`;
  }
}
