import type { Range } from './data';
import { colour, FONT } from './dom';
import type { View } from './view';

export const HEADER_HEIGHT = 50;
export const ROW_HEIGHT = 28;

/** The timeline's canvas: names on the left, and on the right the part of the run in view. */
export class Surface {
  readonly context: CanvasRenderingContext2D;
  width = 0;
  height = 0;
  /** Where the names end and the plot begins. */
  left = 0;

  constructor(
    readonly canvas: HTMLCanvasElement,
    readonly view: View,
  ) {
    this.context = canvas.getContext('2d') as CanvasRenderingContext2D;
  }

  get plotWidth(): number {
    return this.width - this.left;
  }

  /** Wipes the canvas and gives it a size, with room for names like `longestName`. */
  reset(width: number, height: number, longestName: string): void {
    const { canvas, context } = this;
    Object.assign(this, { width, height });
    Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
    canvas.width = width * devicePixelRatio;
    canvas.height = height * devicePixelRatio;
    context.scale(devicePixelRatio, devicePixelRatio);
    context.font = FONT;
    context.textBaseline = 'middle';
    const wanted = Math.max(70, this.widthOf(longestName) + 24);
    this.left = Math.round(Math.min(wanted, 240, width * 0.34));
  }

  /** Where a point of the axis is. What lies far outside is brought near, as a canvas needs. */
  x(at: number): number {
    const x = this.left + ((at - this.view.range[0]) / this.view.length) * this.plotWidth;
    return Math.min(Math.max(x, this.left - 20), this.width + 20);
  }

  /** How far across the plot a pointer is, from 0 to 1. */
  fractionAt({ offsetX }: MouseEvent): number {
    return (offsetX - this.left) / this.plotWidth;
  }

  fill(name: string, [from, to]: Range, y: number, height: number): void {
    this.context.fillStyle = colour(name);
    this.context.fillRect(from, y, to - from, height);
  }

  widthOf(text: string): number {
    return this.context.measureText(text).width;
  }

  fits(text: string, [from, to]: Range): boolean {
    // No letter is narrower than two pixels, which spares measuring most labels.
    return text.length * 2 <= to - from && this.widthOf(text) <= to - from;
  }

  /** Writes as much of `text` as there is room for, always with its last `tail` characters. */
  write(name: string, text: string, room: Range, y: number, tail = 0): void {
    let shown = text;
    for (let length = text.length - tail - 1; !this.fits(shown, room); length--) {
      if (length < 1) return;
      shown = `${text.slice(0, length)}…${text.slice(text.length - tail)}`;
    }
    this.context.fillStyle = colour(name);
    this.context.fillText(shown, room[0], y);
  }

  /** Writes `text` around `x`, moved as far as it must be to stay within the plot. */
  writeCentred(name: string, text: string, x: number, y: number): void {
    const width = this.widthOf(text);
    const from = Math.max(this.left, Math.min(x - width / 2, this.width - width - 2));
    this.write(name, text, [from, from + width + 1], y);
  }

  /** Draws without touching the names, or anything above `top`. */
  clipped(top: number, draw: () => void): void {
    const { context } = this;
    context.save();
    context.beginPath();
    context.rect(this.left - 2, top, this.width, this.height);
    context.clip();
    draw();
    context.restore();
  }
}
