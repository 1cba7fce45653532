import { setting, type CheckedOptions } from '../values/arrival-options';
import { parseDuration, toInstant, type Instant, type TimeUnit } from '../values/duration';
import { lineError, quote, type InputError } from '../values/errors';
import { DECIMAL_MARKS, parseDecimal, type DecimalMark } from '../values/number';
import { quickAmount } from '../values/quick';
import { DATE_ORDERS, parseClock, timestampParser, type DateOrder } from '../values/timestamp';
import { Readings, type Cell, type InstantList } from './readings';

/** The most characters that a time or an amount may have. */
export const MAX_CELL_LENGTH = 100;

/** The log that a column belongs to. */
export interface Source {
  path: string;
  options: CheckedOptions;
}

/** A problem with one cell: `problem` continues a sentence that starts with the cell's text. */
export function cellError({ path }: Source, cell: Cell, problem: string): InputError {
  const hint = cell.text.includes('\ufffd') ? ` Give its ${setting('encoding', 'NAME')}.` : '';
  return lineError(path, cell.line, `${quote(cell.text)} ${problem}${hint}`);
}

function disagreement(witness: Cell | undefined, option: string): string {
  return witness
    ? `${quote(witness.text)} on line ${witness.line}`
    : `the ${option} that was given`;
}

/** Reads "12.5" in `unit`, or a duration that has its own: "1.5 s", "1h30m", "0:01:30". */
function parseAmount(text: string, mark: DecimalMark, unit: TimeUnit): Instant | undefined {
  const quick = (unit === 'ms' || unit === 's') && quickAmount(text, mark, unit === 's' ? 3 : 0);
  if (quick) return quick;
  const bare = parseDecimal(text, mark);
  if (bare !== undefined) return toInstant(bare, unit);
  const clock = /^(\d+):([0-5]\d):([0-5]\d)(?:[.,](\d+))?$/.exec(text);
  if (clock !== null) {
    const [, hours, minutes, seconds, fraction = ''] = clock;
    const whole = String(Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds));
    return toInstant({ negative: false, whole, fraction, exponent: 0 }, 's');
  }
  if (!/\p{L}$/u.test(text)) return undefined;
  try {
    const plain = text.replace(/[\d.,]+/g, (digits) => {
      const number = parseDecimal(digits, mark);
      return number === undefined ? '?' : `${number.whole}.${number.fraction}`;
    });
    return parseAmount(parseDuration(plain).toFixed(6), '.', 'ms');
  } catch {
    return undefined;
  }
}

/** Whether `text` is a number or a duration, with either decimal mark. */
export function isAmount(text: string): boolean {
  return (
    text.length <= MAX_CELL_LENGTH && DECIMAL_MARKS.some((mark) => parseAmount(text, mark, 'ms'))
  );
}

/** A column of numbers or durations, whose cells show which decimal mark it uses. */
export class AmountColumn {
  readonly #readings: Readings<DecimalMark>;

  constructor(
    private readonly source: Source,
    private readonly unit: TimeUnit,
  ) {
    const { decimal } = source.options;
    this.#readings = new Readings(decimal ? [decimal] : DECIMAL_MARKS);
  }

  /** The decimal mark, once a cell has shown it. */
  get mark(): DecimalMark | undefined {
    const { ways } = this.#readings;
    return ways.length === 1 ? ways[0] : undefined;
  }

  /** Adds a cell and gives its value; `undefined` if it is no amount with either mark. */
  add(cell: Cell): Instant | undefined {
    const { ways, witness } = this.#readings;
    const { text } = cell;
    const first = parseAmount(text, ways[0], this.unit);
    if (first !== undefined && (ways.length === 1 || !hasMark(text))) {
      this.#readings.addAgreed(first);
      return first;
    }
    const values = ways.length === 1 ? [first] : [first, parseAmount(text, ',', this.unit)];
    if (this.#readings.add(cell, values)) return first ?? values[1];
    if (!isAmount(text)) return undefined;
    const other = disagreement(witness, 'one');
    throw cellError(this.source, cell, `does not use the same decimal mark as ${other}.`);
  }

  /** Adds a row that has no value, as NaN. */
  addGap(): void {
    this.#readings.addAgreed({ ms: NaN, ns: 0 });
  }

  /** The values. Outside evidence for a mark decides a column such as 1,500 that shows none. */
  finish(markElsewhere: DecimalMark | undefined, pointIsUsual: boolean): InstantList {
    const { doubt } = this.#readings;
    const usual = pointIsUsual && doubt?.text.includes('.') ? '.' : undefined;
    const values = this.#readings.values(markElsewhere ?? usual);
    if (values !== undefined) return values;
    const problem = 'is ambiguous: its mark may start a fraction or group thousands.';
    const fix = `Give the decimal mark, point or comma, as in ${setting('decimal', 'comma')}.`;
    throw cellError(this.source, doubt!, `${problem} ${fix}`);
  }
}

/** A column of timestamps, whose cells show whether the day or the month comes first. */
export class TimestampColumn {
  readonly #readings: Readings<DateOrder>;
  readonly #parse = timestampParser();
  #first: (Cell & { zone: string }) | undefined;

  constructor(
    private readonly source: Source,
    private readonly hasDates: boolean,
  ) {
    const { dateOrder } = source.options;
    this.#readings = new Readings(dateOrder ? [dateOrder] : DATE_ORDERS);
  }

  /** "UTC" if the offsets are known; otherwise the zone's letters, or "". */
  get zone(): string | undefined {
    return this.#first?.zone;
  }

  /** Adds a cell, or gives false if it is no timestamp in any order. */
  add(cell: Cell): boolean {
    if (!this.hasDates && parseClock(cell.text) === undefined) return false;
    const stamp = this.#parse(this.hasDates ? cell.text : `1970-01-01 ${cell.text}`);
    if (stamp === undefined) return false;
    const first = (this.#first ??= { ...cell, zone: stamp.zone });
    if (stamp.zone !== first.zone) {
      const problem = `cannot be compared with ${quote(first.text)} on line ${first.line}`;
      throw cellError(this.source, cell, `${problem}. Give both a time zone offset, like +01:00.`);
    }
    const { ms, ns } = stamp.clock;
    const { day } = stamp;
    if (day.ymd !== undefined && day.ymd === day.dmy && day.ymd === day.mdy) {
      this.#readings.addAgreed({ ms: day.ymd + ms, ns });
      return true;
    }
    const values = this.#readings.ways.map((order) => {
      const start = day[order];
      return start === undefined ? undefined : { ms: start + ms, ns };
    });
    if (this.#readings.add(cell, values)) return true;
    const other = disagreement(this.#readings.witness, 'order');
    throw cellError(this.source, cell, `does not order its day, month and year like ${other}.`);
  }

  finish(): InstantList {
    const { doubt, ways } = this.#readings;
    // Those who write 03.04.2026 with dots put the day first.
    const values = this.#readings.values(
      /^\d+\. ?\d+\./.test(doubt?.text ?? '') ? 'dmy' : undefined,
    );
    if (values !== undefined) return values;
    const problem = `is ambiguous: the order of day, month and year may be ${ways.join(' or ')}.`;
    throw cellError(
      this.source,
      doubt!,
      `${problem} Say which, as in ${setting('dateOrder', ways[0])}.`,
    );
  }
}

function hasMark(text: string): boolean {
  return text.includes('.') || text.includes(',');
}
