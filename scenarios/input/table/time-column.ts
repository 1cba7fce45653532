import { unixUnit } from '../syntax/names';
import { setting } from '../values/arrival-options';
import type { TimeUnit } from '../values/duration';
import { quote } from '../values/errors';
import type { DecimalMark } from '../values/number';
import { DAY, parseClock, timestampParser } from '../values/timestamp';
import { AmountColumn, cellError, isAmount, TimestampColumn, type Source } from './columns';
import type { Plan } from './plan';
import type { Cell, InstantList } from './readings';
import {
  crossesMidnight,
  doubtSpan,
  doubtUnit,
  doubtUnusedDate,
  isRoundedTimestamp,
} from './time-checks';

/** The times of a file's rows, in its order. */
export interface Times {
  instants: InstantList;
  /** What they are counted from: "UTC", another zone's letters, "" for none, or `undefined` if no date. */
  zone: string | undefined;
  isNumber: boolean;
  /** Where every time is a whole second, minute or day. It `isWritten` if the cells have no finer digits. */
  grain?: { ms: number; isWritten: boolean };
  warnings: (string | undefined)[];
}

/** The column of times, whose first cell shows whether they are numbers, timestamps or times of day. */
export class TimeColumn {
  /** Whether the cells are times of day with no date. */
  readonly isClock: boolean;
  /** Of bare numbers, if it was given or is plain to see. */
  readonly unit: TimeUnit | undefined;
  readonly #values: AmountColumn | TimestampColumn;
  readonly #first: Cell;

  constructor(
    private readonly source: Source,
    private readonly plan: Plan,
    first: Cell,
    unit: TimeUnit | undefined,
  ) {
    this.#first = first;
    this.isClock = parseClock(first.text) !== undefined;
    // 20260314093000 is a date: as milliseconds it would be six centuries.
    const isDate = unit === undefined && timestampParser()(first.text) !== undefined;
    const isNumber = !this.isClock && !isDate && isAmount(first.text);
    this.unit = unit ?? (plan.isLiteral ? undefined : unixUnit(first.text));
    this.#values = isNumber
      ? new AmountColumn(source, this.unit ?? 'ms')
      : new TimestampColumn(source, !this.isClock || plan.date !== undefined);
  }

  /** The decimal mark, once a cell has shown it. */
  get mark(): DecimalMark | undefined {
    return this.#values instanceof AmountColumn ? this.#values.mark : undefined;
  }

  add(cell: Cell): void {
    if (isRoundedTimestamp(cell.text)) {
      const problem =
        'is a timestamp that a spreadsheet has rounded. Export it with all its digits.';
      throw cellError(this.source, cell, problem);
    }
    if (this.#values.add(cell)) return;
    const first = this.#first;
    const expected =
      cell.line === first.line
        ? ': expected a number such as 1500, or a real date such as 2026-03-14 09:30:00'
        : ` like ${quote(first.text)} on line ${first.line}`;
    throw cellError(this.source, cell, `is not a time${expected}.`);
  }

  finish(markElsewhere: DecimalMark | undefined, pointIsUsual: boolean): Times {
    const { source, plan } = this;
    const [first, values] = [this.#first, this.#values];
    const instants = values.finish(markElsewhere, pointIsUsual);
    const earliest = instants.earliest();
    const times = (): Float64Array => instants.since(earliest);
    const isNumber = values instanceof AmountColumn;
    const isBare = isNumber && this.unit === undefined && /\d$/.test(first.text);
    const doubt = isBare && doubtUnit(earliest.ms + earliest.ns / 1e6, times);
    if (doubt) throw cellError(source, first, doubt);
    const span = instants.span();
    if (!(span <= Number.MAX_SAFE_INTEGER)) {
      throw cellError(source, first, 'is too far from another time in the log: over 2^53 ms.');
    }
    const hasNoDate = this.isClock && !plan.date;
    if (hasNoDate && crossesMidnight(times())) {
      const problem = 'has no date, and the log seems to run past midnight. Add a date column';
      throw cellError(
        source,
        first,
        `${problem}, or name it with ${setting('dateColumn', 'NAME')}.`,
      );
    }
    const isUnix = isNumber && unixUnit(first.text) !== undefined;
    return {
      instants,
      isNumber,
      zone: isNumber ? (isUnix ? 'UTC' : undefined) : hasNoDate ? undefined : values.zone,
      grain: this.#grainOf(instants, isNumber, isUnix),
      warnings: [doubtSpan(span), isBare && plan.date ? doubtUnusedDate(earliest.ms) : undefined],
    };
  }

  #grainOf(instants: InstantList, isNumber: boolean, isUnix: boolean): Times['grain'] {
    const { text } = this.#first;
    if (!instants.areMultiplesOf(1000)) return undefined;
    if (isNumber) {
      const isWritten = isUnix && /^\d{10}$/.test(text);
      return isUnix || this.unit === 's' ? { ms: 1000, isWritten } : undefined;
    }
    const coarse = /\d:\d\d:\d\d|\d{6}/.test(text) ? 1000 : text.includes(':') ? 60_000 : DAY;
    const ms = instants.areMultiplesOf(coarse) ? coarse : 1000;
    return { ms, isWritten: !/:\d\d[.,]\d/.test(text) };
  }
}
