// Integers of any width, in both byte orders and the three signed formats.
import { BIG_ENDIAN, ONES_COMPLEMENT, SIGN_MAGNITUDE, SIGN_SHIFT } from "./abi";

/** A word with its low `bits` bits set, for 1 to 64 bits. */
export function ones(bits: i32): u64 {
  return <u64> -1 >> <u64> (64 - bits);
}

/** Reads `size` octets, and up to 7 more that it ignores. */
export function loadWord(at: usize, size: i32, format: i32): u64 {
  const word = load<u64>(at);
  if (size == 1) return word & 0xff;
  return format & BIG_ENDIAN ? bswap<u64>(word) >> <u64> (64 - (size << 3)) : word & ones(size << 3);
}

export function storeWord(at: usize, size: i32, format: i32, word: u64): void {
  for (let i = 0; i < size; i++) {
    store<u8>(at + (format & BIG_ENDIAN ? size - 1 - i : i), <u8> (word >> <u64> (i << 3)));
  }
}

export function toSigned(word: u64, bits: i32, format: i32): i64 {
  if (!(word >> <u64> (bits - 1))) return <i64> word;
  const sign = format >> SIGN_SHIFT;
  if (sign == SIGN_MAGNITUDE) return -(<i64> (word & ones(bits) >> 1));
  return <i64> (word | ~ones(bits)) + i64(sign == ONES_COMPLEMENT);
}

export function fromSigned(value: i64, bits: i32, format: i32): u64 {
  if (value >= 0) return <u64> value;
  const sign = format >> SIGN_SHIFT;
  if (sign == SIGN_MAGNITUDE) return <u64> -value | <u64> 1 << <u64> (bits - 1);
  return <u64> (value - i64(sign == ONES_COMPLEMENT)) & ones(bits);
}
