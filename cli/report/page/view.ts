import { STATES, type Axis, type Range, type TimelineData } from './data';

/** The part of a failed run's view that lies past its end, to show the waits that were left. */
const FAILURE_MARGIN = 0.25;
const MARGIN = 0.02;
/** A first view has about this many pixels for each step, so that it is not just a blur. */
const PIXELS_PER_STEP = { time: 7, step: 30 };

/** The stretch of a run that is on show. */
export class View {
  axis: Axis;
  range: Range = [0, 1];
  readonly #data: TimelineData;

  constructor(data: TimelineData) {
    this.#data = data;
    this.axis = data.failed || data.end.time === 0 ? 'step' : 'time';
  }

  get length(): number {
    return this.range[1] - this.range[0];
  }

  /** From the start of the run to its end. */
  get run(): Range {
    return [this.axis === 'step' ? 1 : 0, this.#data.end[this.axis]];
  }

  /** The length of the view that shows everything. */
  get longest(): number {
    const [first, last] = this.run;
    return (last - first || 1) / (1 - this.#margin);
  }

  get #margin(): number {
    return this.#data.failed ? FAILURE_MARGIN : MARGIN;
  }

  /** The part that was thinned. */
  get gap(): Range | undefined {
    return this.#data.thinned?.range[this.axis];
  }

  /** Shows `length` from `from` on, or the nearest to it that lies within the run. */
  show(from: number, length: number): void {
    const [first, last] = this.run;
    const { longest } = this;
    const shortest = this.axis === 'step' ? 2 : longest * 1e-12;
    const fitted = Math.min(Math.max(length, shortest), longest);
    const start = Math.max(first, Math.min(from, last - fitted * (1 - this.#margin)));
    this.range = [start, start + fitted];
  }

  /** Zooms in by `factor`, keeping still the point that lies this `fraction` of the way across. */
  zoom(factor: number, fraction = 0.5): void {
    const pivot = this.range[0] + this.length * fraction;
    this.show(this.range[0], this.length / factor);
    this.show(pivot - this.length * fraction, this.length);
  }

  /** Moves on by a `fraction` of what is on show. */
  pan(fraction: number): void {
    this.show(this.range[0] + this.length * fraction, this.length);
  }

  /** Shows as much of one end of the run as can be read in so many pixels. */
  showEnd(end: 'start' | 'end', pixels: number): void {
    const steps = pixels / PIXELS_PER_STEP[this.axis];
    const [from, to]: Range =
      end === 'start' ? [1, 1 + steps] : [this.#data.end.step - steps, this.#data.end.step];
    const length =
      this.axis === 'step' ? steps : this.#convert(to, 'step') - this.#convert(from, 'step');
    const isShort = this.#data.end.step <= steps;
    this.show(end === 'start' ? -Infinity : Infinity, isShort ? Infinity : length || Infinity);
  }

  /** Lays the run out by another axis, keeping about the same part on show. */
  setAxis(axis: Axis): void {
    if (axis === this.axis) return;
    const isWhole = this.range[0] <= this.run[0] && this.range[1] >= this.run[1];
    const [from, to] = this.range.map((at) => this.#convert(at, this.axis));
    this.axis = axis;
    this.show(from, isWhole ? Infinity : to - from || Infinity);
  }

  /** Where a point of `axis` lies on the other, judged by the nearest steps on both sides. */
  #convert(at: number, axis: Axis): number {
    const { spans, end } = this.#data;
    let before: Range = [0, 0];
    let after: Range = axis === 'time' ? [end.time, end.step] : [end.step, end.time];
    for (const [, , state, [time], [step]] of spans) {
      if (STATES[state] !== 'running') continue;
      const point: Range = axis === 'time' ? [time, step] : [step, time];
      if (point[0] < at) before = point;
      else {
        after = point;
        break;
      }
    }
    const fraction = Math.min(1, (at - before[0]) / (after[0] - before[0] || 1));
    return before[1] + (after[1] - before[1]) * Math.max(0, fraction);
  }
}
