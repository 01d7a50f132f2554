// Scaling by a power of ten with about 100 bits of precision (double-double arithmetic, after Dekker).

/** The largest power of ten that a float holds exactly. */
export const EXACT_POWER = 22;

// deno-fmt-ignore
const POWERS = memory.data<f64>([
  1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20,
  1e21, 1e22,
]);
const TWO_TO_THE_100: f64 = 1267650600228229401496703205376.0;

/** What the last result of `scaleByTen` lost to rounding. */
export let remainder: f64 = 0;

export function powerOfTen(exponent: i32): f64 {
  return load<f64>(POWERS + (<usize> exponent << 3));
}

/** What `a * b` loses to rounding. */
function productError(a: f64, b: f64): f64 {
  const splitA = a * 134217729;
  const splitB = b * 134217729;
  const highA = splitA - (splitA - a);
  const highB = splitB - (splitB - b);
  const lowA = a - highA;
  const lowB = b - highB;
  return highA * highB - a * b + highA * lowB + lowA * highB + lowA * lowB;
}

/** `(high + low)` times ten to the `exponent`. */
export function scaleByTen(high: f64, low: f64, exponent: i32): f64 {
  // Very large and very small numbers move towards 1 meanwhile, so that no partial product leaves the range.
  const rescale = high > 1e200 || exponent > 200 && high >= 1
    ? 1 / TWO_TO_THE_100
    : high < 1e-200 || exponent < -200
    ? TWO_TO_THE_100
    : 1.0;
  high *= rescale;
  low *= rescale;
  while (exponent != 0) {
    const step = max(-EXACT_POWER, min(EXACT_POWER, exponent));
    const power = powerOfTen(abs(step));
    const result = step > 0 ? high * power : high / power;
    const error = step > 0
      ? productError(high, power) + low * power
      : (high - result * power - productError(result, power) + low) / power;
    high = result + error;
    low = error - (high - result);
    exponent -= step;
  }
  remainder = low / rescale;
  return high / rescale;
}
