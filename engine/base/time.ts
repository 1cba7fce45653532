const { abs, floor } = Math;

/** `Infinity`, for hot paths: even that is a global, and a lookup is slow inside Jest's sandbox. */
export const NEVER = Infinity;

// Parsed, not computed, so that each is the nearest double to its power of ten.
const POWERS_OF_TEN = Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));

/** Two units in the last place: the most that adding two decimal numbers can be off by. */
export const ROUNDING_ERROR = 4.5e-16;

/**
 * Removes the rounding error from sums of decimal times, so that ten times 0.1 is exactly 1.
 * A time within rounding error of a decimal of 14 significant digits becomes that decimal. Every
 * other time, whole numbers included, stays as it is.
 */
export class DecimalRounder {
  // The power of ten that gave the last time 14 digits before the point. The next is rarely far.
  private scale = 1e13;

  round(time: number): number {
    const scaled = time * this.scale;
    if (!(scaled >= 1e13 && scaled < 1e14)) return +this.rescale(time);
    const digits = floor(scaled + 0.5);
    return abs(scaled - digits) <= scaled * ROUNDING_ERROR ? digits / this.scale : time;
  }

  /** The time `delay` after `time`; never before it. */
  add(time: number, delay: number): number {
    if (delay === 0) return time;
    const sum = this.round(time + delay);
    return sum > time ? sum : time;
  }

  private rescale(time: number): number {
    const scale = POWERS_OF_TEN.find((power) => time * power >= 1e13);
    if (scale === undefined || time * scale >= 1e14) return time;
    this.scale = scale;
    return this.round(time);
  }
}
