// Numbers stored as text or as BCD. Both are read as characters by one parser.
import { EXACT_POWER, powerOfTen, scaleByTen } from "./powers";

const BLANK = 0x20;
const MINUS = 0x2d;
const PLUS = 0x2b;
const POINT = 0x2e;
const ZERO = 0x30;

/** Room for the characters of the longest BCD number. */
const SPELLED = memory.data(16);

/** The last number that was read, if it is whole and has at most 18 digits; else 0. A float may not hold it. */
export let exactInteger: i64 = 0;

/** The number that `size` characters spell, or NaN. NUL counts as a blank. */
export function readTextNumber(at: usize, size: i32): f64 {
  let end = at + size;
  exactInteger = 0;
  while (at < end && !(load<u8>(at) & ~BLANK)) at++;
  while (at < end && !(load<u8>(end - 1) & ~BLANK)) end--;
  if (at == end) return NaN;
  const negative = load<u8>(at) == MINUS;
  if (negative || load<u8>(at) == PLUS) at++;

  let mantissa: i64 = 0;
  let exponent = 0;
  let digits = 0;
  let afterPoint = false;
  for (; at < end; at++) {
    const digit = <u32> load<u8>(at) - ZERO;
    if (digit < 10) {
      digits++;
      if (mantissa < 100000000000000000) mantissa = mantissa * 10 + digit;
      else exponent++;
      if (afterPoint) exponent--;
    } else if (load<u8>(at) == POINT && !afterPoint) afterPoint = true;
    else break;
  }
  if (!digits) return NaN;
  if (at < end) {
    const written = readExponent(at, end);
    if (written == i32.MIN_VALUE) return NaN;
    exponent += written;
  }
  if (!mantissa) return 0;
  if (!exponent) exactInteger = negative ? -mantissa : mantissa;
  const magnitude = compose(mantissa, exponent);
  return !isFinite(magnitude) ? NaN : negative ? -magnitude : magnitude;
}

/** `E`, `e` or `^`, a sign and digits, up to `end`; else the least integer. */
function readExponent(at: usize, end: usize): i32 {
  const mark = load<u8>(at++);
  if (((mark | 0x20) != 0x65 && mark != 0x5e) || at == end) return i32.MIN_VALUE;
  const negative = load<u8>(at) == MINUS;
  if ((negative || load<u8>(at) == PLUS) && ++at == end) return i32.MIN_VALUE;
  let exponent = 0;
  for (; at < end; at++) {
    const digit = <u32> load<u8>(at) - ZERO;
    if (digit >= 10) return i32.MIN_VALUE;
    exponent = min(exponent * 10 + <i32> digit, 999);
  }
  return negative ? -exponent : exponent;
}

function compose(mantissa: i64, exponent: i32): f64 {
  const high = <f64> mantissa;
  if (mantissa >> 53 || abs(exponent) > EXACT_POWER) return scaleByTen(high, <f64> (mantissa - <i64> high), exponent);
  return exponent < 0 ? high / powerOfTen(-exponent) : high * powerOfTen(exponent);
}

/** The number in up to 8 octets of BCD, or NaN: A is a minus, B a blank and D the point. */
export function readBcdNumber(at: usize, size: i32): f64 {
  const characters = i8x16(48, 49, 50, 51, 52, 53, 54, 55, 56, 57, 45, 32, 63, 46, 63, 63);
  v128.store(SPELLED, spellNibbles(at, characters));
  return readTextNumber(SPELLED, size << 1);
}

/** The 16 nibbles of 8 octets, high nibble first, each as its lane of `characters`. */
export function spellNibbles(at: usize, characters: v128): v128 {
  const wide = v128.load8x8_u(at);
  return i8x16.swizzle(characters, v128.and(v128.or(i16x8.shr_u(wide, 4), i16x8.shl(wide, 8)), i8x16.splat(15)));
}

/** Stores `length` characters in `size`, with blanks on the left. */
export function writeTextNumber(at: usize, size: i32, text: usize, length: i32): void {
  memory.fill(at, <u8> BLANK, size - length);
  memory.copy(at + size - length, text, length);
}

export function writeBcdNumber(at: usize, size: i32, text: usize, length: i32): void {
  writeTextNumber(SPELLED, size << 1, text, length);
  for (let i = 0; i < size; i++) {
    store<u8>(at + i, nibbleOf(load<u8>(SPELLED + (i << 1))) << 4 | nibbleOf(load<u8>(SPELLED + (i << 1), 1)));
  }
}

function nibbleOf(character: i32): i32 {
  return character == MINUS ? 0xa : character == BLANK ? 0xb : character == POINT ? 0xd : character - ZERO;
}
