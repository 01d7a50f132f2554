// Hex text to bytes and back.
import { spellNibbles } from "./decimals";

/** The value of each hex digit; a lane that holds any other character gets its top bit set. */
function nibbles(text: v128): v128 {
  const digit = i8x16.sub(text, i8x16.splat(0x30));
  const letter = i8x16.sub(v128.or(text, i8x16.splat(0x20)), i8x16.splat(0x61));
  // Adding to the saturation point sets the top bit of whatever is out of range.
  const badDigit = i8x16.add_sat_u(digit, i8x16.splat(118));
  const badLetter = i8x16.add_sat_u(letter, i8x16.splat(122));
  const value = i8x16.min_u(digit, i8x16.add_sat_u(letter, i8x16.splat(10)));
  return v128.or(value, v128.and(v128.and(badDigit, badLetter), i8x16.splat(<i8> 0x80)));
}

function joinPairs(digits: v128): v128 {
  return v128.and(v128.or(i16x8.shl(digits, 4), i16x8.shr_u(digits, 8)), i16x8.splat(0xff));
}

/**
 * Decodes the hex digits at `text`, and returns how many there are before `length` or the first other character.
 * Reads and writes up to 32 bytes too far. `out` may be `text`, or lie before it.
 */
export function decodeHex(text: usize, length: i32, out: usize): i32 {
  for (let done = 0; done < length; done += 32) {
    const first = inline.always(nibbles(v128.load(text + done)));
    const second = inline.always(nibbles(v128.load(text + done, 16)));
    v128.store(
      out + (done >> 1),
      i8x16.narrow_i16x8_u(inline.always(joinPairs(first)), inline.always(joinPairs(second))),
    );
    if (i8x16.bitmask(v128.or(first, second))) {
      return min(length, done + ctz(i8x16.bitmask(first) | i8x16.bitmask(second) << 16));
    }
  }
  return length;
}

/** Writes two lower-case digits for each byte. Reads and writes up to 16 bytes too far. */
export function encodeHex(bytes: usize, length: i32, out: usize): void {
  const digits = i8x16(48, 49, 50, 51, 52, 53, 54, 55, 56, 57, 97, 98, 99, 100, 101, 102);
  for (let done = 0; done < length; done += 8) {
    v128.store(out + (done << 1), inline.always(spellNibbles(bytes + done, digits)));
  }
}
