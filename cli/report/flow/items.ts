import type { Clock } from '../../../primitives';
import type { Fate, FlowRecorder, Shape, Trail } from '../../../scenarios/flow';
import { csvRow, withByteOrderMark } from '../data/csv';

const ITEM_COLUMNS = [
  'item',
  'producer',
  'arrived',
  'finished',
  'latency',
  'fate',
  'lastAt',
  'tries',
  'counted',
];
const STAGE_COLUMNS = ['queued', 'started', 'ended', 'attempts'];

/** Milliseconds to the nanosecond, which drops the clock's rounding errors. */
const showMs = (ms: number | undefined): string =>
  ms === undefined ? '' : `${Math.round(ms * 1e6) / 1e6}`;

/** An item's dealings with one stage, over all its attempts, tries and copies. */
interface Visit {
  queued: number;
  started: number;
  ended: number | undefined;
  attempts: number;
}

/** What is known of an item that has yet to meet its fate. */
interface Row {
  id: number;
  producer: string;
  due: number;
  lastAt: string;
  tries: number;
  visits: (Visit | undefined)[];
}

class ItemTrail implements Trail {
  #queued = 0;

  /** Only the item's own trail, and no fork, has the right to write its row. */
  constructor(
    private readonly table: ItemTable,
    private readonly row: Row,
    private readonly isFork = false,
  ) {}

  offered(queue: string): void {
    this.#queued = this.table.clock.now;
    this.row.lastAt = queue;
  }

  started(stage: string): void {
    const { table, row } = this;
    const visit = (row.visits[table.places.get(stage)!] ??= {
      queued: this.#queued,
      started: table.clock.now,
      ended: undefined,
      attempts: 0,
    });
    visit.attempts++;
    visit.ended = undefined;
    row.lastAt = stage;
  }

  ended(stage: string): void {
    this.row.visits[this.table.places.get(stage)!]!.ended = this.table.clock.now;
    this.row.lastAt = stage;
  }

  fork(kind: 'copy' | 'try'): Trail {
    if (kind === 'try') this.row.tries++;
    return new ItemTrail(this.table, this.row, true);
  }

  abandoned(): void {}

  closed(fate: Fate): void {
    if (!this.isFork) this.table.writeRow(this.row, fate);
  }
}

/** Writes a CSV row for each item as it meets its fate, and keeps only those still on their way. */
export class ItemTable implements FlowRecorder {
  /** The number of each stage among the columns. */
  readonly places: Map<string, number>;
  /** Each name as a cell, since escaping it anew for every row would take most of the time. */
  readonly #cells: Map<string, string>;
  #count = 0;

  constructor(
    readonly clock: Clock,
    { producers, queues, stages }: Shape,
    private readonly warmup: number,
    private readonly write: (text: string) => void,
  ) {
    const names = stages.map(({ name }) => name);
    this.places = new Map(names.map((name, index) => [name, index]));
    this.#cells = new Map(
      [...producers, ...queues, ...names].map((name) => [name, csvRow([name]).slice(0, -1)]),
    );
    const ofStages = names.flatMap((name) => STAGE_COLUMNS.map((column) => `${name}.${column}`));
    write(
      withByteOrderMark(csvRow([...ITEM_COLUMNS, ...ofStages]), [...this.#cells.keys()].join('')),
    );
  }

  arrived(producer: string, due: number): Trail {
    return new ItemTrail(this, {
      id: ++this.#count,
      producer,
      due,
      lastAt: producer,
      tries: 0,
      visits: [],
    });
  }

  staffed(): void {}

  writeRow({ id, producer, due, lastAt, tries, visits }: Row, fate: Fate): void {
    const { now } = this.clock;
    const cells = this.#cells;
    let line = `${id},${cells.get(producer)},${showMs(due)},${showMs(now)},`;
    // A lost item has no latency, so that the column's mean is `latency.mean`.
    line += `${fate === 'completed' ? showMs(now - due) : ''},${fate},${cells.get(lastAt)},`;
    line += `${tries || 1},${due >= this.warmup ? 1 : 0}`;
    for (let place = 0; place < this.places.size; place++) {
      const visit = visits[place];
      line +=
        visit === undefined
          ? ',,,,0'
          : `,${showMs(visit.queued)},${showMs(visit.started)},${showMs(visit.ended)},${visit.attempts}`;
    }
    this.write(`${line}\n`);
  }
}
