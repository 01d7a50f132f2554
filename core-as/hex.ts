// Hex text to bytes and back.
import { held } from "./constants";
import { spellNibbles } from "./decimals";

/**
 * Decodes the hex digits at `text`, and returns how many there are before `length` or the first other character.
 * Reads and writes up to 16 bytes too far. `out` may be `text`, or lie before it.
 */
export function decodeHex(text: usize, length: i32, out: usize): i32 {
  const zero = held(i8x16.splat(0x30));
  const lowerCase = held(i8x16.splat(0x20));
  const letterA = held(i8x16.splat(0x61));
  const ten = held(i8x16.splat(10));
  // Adding these sets the top bit of what is out of range.
  const pastDigits = held(i8x16.splat(118));
  const pastLetters = held(i8x16.splat(122));
  const lowOctet = held(i16x8.splat(0xff));
  for (let done = 0; done < length; done += 16) {
    const characters = v128.load(text + done);
    const digit = i8x16.sub(characters, zero);
    const letter = i8x16.sub(v128.or(characters, lowerCase), letterA);
    const nibbles = i8x16.min_u(digit, i8x16.add_sat_u(letter, ten));
    const octets = v128.and(v128.or(i16x8.shl(nibbles, 4), i16x8.shr_u(nibbles, 8)), lowOctet);
    v128.store_lane<u64>(out + (done >> 1), i8x16.narrow_i16x8_u(octets, octets), 0);
    const others = i8x16.bitmask(v128.and(i8x16.add_sat_u(digit, pastDigits), i8x16.add_sat_u(letter, pastLetters)));
    if (others) return min(length, done + ctz(others));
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
