import { NO_DELIMITER } from '../syntax/header';
import { unitIn, type Column } from '../syntax/names';
import type { RowSink, Table } from '../syntax/table';
import { setting } from '../values/arrival-options';
import type { TimeUnit } from '../values/duration';
import { InputError, lineError } from '../values/errors';
import { plainText } from '../values/number';
import { AmountColumn, cellError, MAX_CELL_LENGTH, type Source } from './columns';
import { CountColumn, type Counts } from './count-column';
import type { Plan, SkipReason } from './plan';
import type { Cell, InstantList } from './readings';
import { TimeColumn, type Times } from './time-column';

/** The most arrivals that a log may have, over all its files. */
export const MAX_ROWS = 50_000_000;

/** The message for a log past {@link MAX_ROWS}. */
const TOO_MANY = `the log is past the limit of ${MAX_ROWS / 1e6} million rows.`;

/** What tools write for a value that they do not have. */
const NO_VALUE = /^(-|-1(\.0+)?|null|nan|n\/?a|none|undefined|)$/i;
const IGNORE_SERVICES = `To ignore the column, give ${setting('serviceColumn', 'none')}.`;
const MEND_GAPS = `For such rows, give ${setting('gaps', 'skip')}, or draw to take one from the other rows.`;

/** The columns of one file, in its order. A service that is missing is NaN. */
export interface Values {
  times: Times;
  services?: Float64Array;
  /** How long before its time each request arrived. */
  durations?: InstantList;
  counts?: Counts;
}

/** Collects the values in a file's rows. Each row is read, skipped for a reason, or an error. */
export class LogTable implements RowSink {
  readonly used: RowSink['used'];
  readonly skipped: Partial<Record<SkipReason, number>> = {};
  rows = 0;
  /** How many of the rows have no service time. */
  gaps = 0;
  firstUnreadable: number | undefined;
  timeUnit: TimeUnit | undefined;
  /** Of bare service times, if anything gives it. */
  serviceUnit: TimeUnit | undefined;
  /** Whether the first service time is a number with no unit of its own. */
  isServiceBare = false;
  #times: TimeColumn | undefined;
  #services: AmountColumn | undefined;
  readonly #durations: AmountColumn | undefined;
  readonly #counts: CountColumn | undefined;

  constructor(
    private readonly source: Source,
    private readonly table: Table,
    private readonly plan: Plan,
    private readonly maxRows: number,
  ) {
    const { time, date, service, duration, count, filters } = plan;
    const all = [time, date, service, duration, count, ...filters].flatMap((at) => at?.index ?? []);
    this.used = { time: time.index, service: service?.index, all: [...new Set(all)] };
    this.timeUnit = source.options.timeUnit ?? time.unit;
    this.serviceUnit = source.options.serviceUnit ?? service?.unit;
    if (duration && duration !== service)
      this.#durations = new AmountColumn(source, duration.unit ?? 'ms');
    this.#counts = count && new CountColumn(source);
  }

  addUnreadable(line: number): void {
    this.firstUnreadable ??= line;
    this.#skip('unreadable');
  }

  add(cells: string[], line: number): void {
    const { plan, source } = this;
    if (this.#times === undefined && this.#takeUnits(cells)) return;
    for (const { index, accepts, reason } of plan.filters) {
      if (!accepts((cells[index] ?? '').trim())) return this.#skip(reason);
    }
    const time = this.#cell(cells, plan.time, line);
    if (time.text === '') throw lineError(source.path, line, 'the time is missing.');
    const count = plan.count && this.#cell(cells, plan.count, line);
    if (count && isGap(count)) return this.#skip('noCount');
    const service = plan.service && this.#cell(cells, plan.service, line);
    if (service && plan.gaps === 'skip' && isGap(service)) return this.#skip('noService');
    if (++this.rows > this.maxRows) throw lineError(source.path, line, TOO_MANY);

    const times = (this.#times ??= new TimeColumn(source, plan, time, this.timeUnit));
    if (times.isClock && plan.date) {
      // A spreadsheet may give a date a midnight of its own.
      const date = this.#cell(cells, plan.date, line).text.replace(/[T ]0?0:00(:00)?$/, '');
      time.text = `${date} ${time.text}`;
    }
    times.add(time);
    if (service) this.#addService(service);
    if (count) this.#counts!.add(count);
    if (this.#durations) this.#addLength(this.#cell(cells, plan.duration!, line), this.#durations);
  }

  /** The values, unless no row was used. */
  finish(): Values | undefined {
    const { plan, table } = this;
    const hasServices = this.gaps < this.rows;
    if (!hasServices && plan.unseen) throw plan.unseen;
    if (this.#times === undefined) return undefined;
    // Where decimal commas are the custom, files are not separated by commas.
    const pointIsUsual = [',', NO_DELIMITER, undefined].includes(table.delimiter);
    const times = this.#times.finish(this.#services?.mark, pointIsUsual);
    const services = hasServices
      ? this.#services?.finish(this.#times.mark, pointIsUsual)
      : undefined;
    this.timeUnit = this.#times.unit;
    return {
      times,
      services: services?.since({ ms: 0, ns: 0 }),
      durations: plan.duration && (this.#durations?.finish(undefined, true) ?? services),
      counts: this.#counts?.finish(pointIsUsual),
    };
  }

  #skip(reason: SkipReason): void {
    this.skipped[reason] = (this.skipped[reason] ?? 0) + 1;
  }

  #cell(cells: string[], column: Column, line: number): Cell {
    const cell = { text: plainText(cells[column.index] ?? ''), line };
    if (cell.text.length <= MAX_CELL_LENGTH) return cell;
    throw cellError(this.source, cell, 'is too long to be a time.');
  }

  /** Takes a row of units, which a table may have below its header. */
  #takeUnits(cells: string[]): boolean {
    if (this.table.delimiter === undefined || cells.some((cell) => /\d/.test(cell))) return false;
    const [timeUnit, serviceUnit] = [this.plan.time, this.plan.service].map(
      (at) => at && unitIn((cells[at.index] ?? '').trim()),
    );
    this.timeUnit ??= timeUnit;
    this.serviceUnit ??= serviceUnit;
    return (timeUnit ?? serviceUnit) !== undefined;
  }

  #addService(cell: Cell): void {
    this.#services ??= new AmountColumn(this.source, this.serviceUnit ?? 'ms');
    if (this.rows === this.gaps + 1) this.isServiceBare = /^[^:]*\d$/.test(cell.text);
    if (this.#addLength(cell, this.#services)) return;
    this.gaps++;
    if (this.plan.gaps !== undefined) return;
    if (this.plan.unseen) throw new InputError(`${this.plan.unseen.message} ${MEND_GAPS}`);
    const fix = `${MEND_GAPS} ${IGNORE_SERVICES}`;
    if (cell.text !== '') throw cellError(this.source, cell, `is not a service time. ${fix}`);
    throw lineError(this.source.path, cell.line, `the service time is missing. ${fix}`);
  }

  /** Adds a length of time, or a gap and gives false. */
  #addLength(cell: Cell, column: AmountColumn): boolean {
    if (isGap(cell)) {
      column.addGap();
      return false;
    }
    const value = column.add(cell);
    if (value === undefined) {
      throw cellError(this.source, cell, `is not a service time, like 12.5. ${IGNORE_SERVICES}`);
    }
    if (value.ms >= 0 && value.ns >= 0 && value.ms <= Number.MAX_SAFE_INTEGER) return true;
    throw cellError(this.source, cell, 'is not a service time: it must be from 0 to 2^53 ms.');
  }
}

function isGap({ text }: Cell): boolean {
  const initial = text.charCodeAt(0);
  return !(initial >= 48 && initial <= 57) && NO_VALUE.test(text);
}
