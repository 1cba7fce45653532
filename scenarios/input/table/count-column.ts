import { AmountColumn, cellError, type Source } from './columns';
import type { Cell } from './readings';

/** A number as Grafana formats it: "1.2 K", or "35 req/s". */
const COUNT =
  /^([\d.,' ]*\d(?:e\+?\d+)?) ?(K|Mil)? ?(?:(?:req|ops|c)?\/(s|m|min)|r(?:eq)?p([sm]))?$/i;

/** How many arrivals each row of a file is. */
export interface Counts {
  values: Float64Array;
  /** If the cells are rates: the milliseconds that each value is for. */
  per?: number;
  /** Whether some cell other than 0 has no unit of a rate. */
  hasBare: boolean;
}

/** Whether a cell could be a count. */
export function isCount(text: string): boolean {
  return text.length < 100 && COUNT.test(text);
}

/** A column that says how many arrivals a row is. */
export class CountColumn {
  readonly #numbers: AmountColumn;
  readonly #scales: number[] = [];
  #per: number | undefined;
  #hasBare = false;

  constructor(private readonly source: Source) {
    this.#numbers = new AmountColumn(source, 'ms');
  }

  add(cell: Cell): void {
    const [, text = '', scale = '', slashed, per = slashed] = COUNT.exec(cell.text) ?? [];
    if (this.#numbers.add({ text, line: cell.line }) === undefined) {
      throw cellError(this.source, cell, 'is not a count, like 120.');
    }
    this.#scales.push({ k: 1e3, mil: 1e6 }[scale.toLowerCase()] ?? 1);
    if (per !== undefined) this.#per = /s/i.test(per) ? 1000 : 60_000;
    else this.#hasBare ||= /[1-9]/.test(text);
  }

  finish(pointIsUsual: boolean): Counts {
    const numbers = this.#numbers.finish(undefined, pointIsUsual).since({ ms: 0, ns: 0 });
    return {
      values: numbers.map((value, row) => value * this.#scales[row]),
      per: this.#per,
      hasBare: this.#hasBare,
    };
  }
}
