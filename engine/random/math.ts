// JavaScript leaves the last bit of `Math.log` and `Math.exp` to each engine, and Chromium's differs
// from Node's. These use only arithmetic, which is the same everywhere. They follow the method of
// fdlibm, and so give the very bits that Node 20 to 24 give, on which stored seeds depend.

const { abs, trunc, E } = Math;

// Scratch space for reading a number's exponent; it holds nothing between calls.
const scratch = new Float64Array(1);
const words = new Int32Array(scratch.buffer);
const HIGH = new Uint8Array(Uint16Array.of(1).buffer)[0];

/** The first 32 bits of a double: its sign, its exponent and the start of its fraction. */
export function highWord(x: number): number {
  scratch[0] = x;
  return words[HIGH];
}

/** 2^n is at n + 1024. */
const POWERS = new Float64Array(2048);
POWERS[1024] = 1;
for (let n = 1; n <= 1024; n++) POWERS[1024 - n] = POWERS[1025 - n] / 2;
for (let n = 1; n < 1024; n++) POWERS[1024 + n] = POWERS[1023 + n] * 2;

// ln 2 in two parts. The first ends in zeros, so that a whole multiple of it is exact.
const LN2_HIGH = 0.6931471803691238;
const LN2_LOW = 1.9082149292705877e-10;

/** The natural logarithm. `twos` is how many factors of 2 have already been taken out of `x`. */
function logOf(x: number, twos: number): number {
  const high = highWord(x);
  if (high < 0x100000 || high >= 0x7ff00000) return logAtEdge(x);
  // x = 2^k (1 + f), with 1 + f between the square roots of 1/2 and 2.
  const fraction = high & 0xfffff;
  const exponent = ((high + 0x95f64) >> 20) - 1023;
  const f = x * POWERS[1024 - exponent] - 1;
  const k = exponent + twos;
  const s = f / (2 + f);
  const z = s * s;
  const w = z * z;
  const odd = 0.2857142874366239 + w * (0.1818357216161805 + w * 0.14798198605116586);
  const even = 0.3999999999940942 + w * (0.22222198432149784 + w * 0.15313837699209373);
  const series = z * (0.6666666666666735 + w * odd) + w * even;
  const half = 0.5 * f * f;
  const low = k * LN2_LOW;
  // Worked out each time: V8 would throw its code away on first meeting a sum that is so seldom needed.
  let rest = f * f * (0.5 - 0.3333333333333333 * f) - low;
  if (((fraction + 2) & 0xfffff) >= 3) {
    const isFar = ((fraction - 0x6147a) | (0x6b851 - fraction)) > 0;
    rest = isFar ? half - (s * (half + series) + low) : s * (f - series) - low;
  }
  return k * LN2_HIGH - (rest - f);
}

function logAtEdge(x: number): number {
  return x > 0 && x < 1 ? logOf(x * POWERS[1024 + 54], -54) : Math.log(x);
}

/** As `Math.log`, but the same in every engine. */
export const log = (x: number): number => logOf(x, 0);

/** As `Math.exp`, but the same in every engine. */
export function exp(x: number): number {
  if (!(x <= 709.782712893384 && x >= -745.1332191019411)) return Math.exp(x);
  if (x === 1) return E;
  const size = highWord(abs(x));
  if (size < 0x3e300000) return 1 + x;
  // x = k ln 2 + r, with r within half of ln 2.
  const sign = x < 0 ? -1 : 1;
  const k = size <= 0x3fd62e42 ? 0 : size < 0x3ff0a2b2 ? sign : trunc(Math.LOG2E * x + sign / 2);
  const high = x - k * LN2_HIGH;
  const low = k * LN2_LOW;
  const r = high - low;
  const t = r * r;
  const tail = 6.613756321437934e-5 + t * (-1.6533902205465252e-6 + t * 4.1381367970572385e-8);
  const c = r - t * (0.16666666666666602 + t * (-2.7777777777015593e-3 + t * tail));
  const y = 1 - (low - (r * c) / (2 - c) - high);
  if (k === 1024) return y * 2 * POWERS[2047];
  return k >= -1021 ? y * POWERS[1024 + k] : y * POWERS[2024 + k] * POWERS[24];
}
