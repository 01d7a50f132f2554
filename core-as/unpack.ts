// Runs a plan over table bytes, and gives each field's value.
import { BCD_NUMBER, FIXED, OP_WORDS, REPEAT, SIGNED, TEXT_NUMBER, UNSIGNED, WIDE_BITS } from "./abi";
import { readBcdNumber, readTextNumber } from "./decimals";
import { loadWord, ones, toSigned } from "./integers";

export const OP_BYTES = OP_WORDS << 2;
const TWO_TO_THE_32: i64 = 1 << 32;

/** Runs `count` operations on the bytes at `base`, and returns the address after the last slot that it filled. */
export function unpack(plan: usize, count: i32, base: usize, format: i32, slots: usize): usize {
  for (const end = plan + count * OP_BYTES; plan < end; plan += OP_BYTES) {
    const kind = load<i32>(plan);
    const at = base + load<i32>(plan, 4);
    const size = load<i32>(plan, 8);
    const bits = load<i32>(plan, 16);
    if (kind == UNSIGNED && size == 1 && bits == 8) store<f64>(slots, <f64> <i32> load<u8>(at));
    else if (kind <= SIGNED) {
      const word = inline.always(loadWord(at, size, format)) >> <u64> load<i32>(plan, 12) & ones(bits);
      const value = kind == SIGNED ? toSigned(word, bits, format) : <i64> word;
      if (bits > WIDE_BITS) {
        const high = kind == SIGNED ? value / TWO_TO_THE_32 : <i64> (word >> 32);
        store<f64>(slots, <f64> high);
        slots += 8;
        store<f64>(slots, <f64> (value - high * TWO_TO_THE_32));
      } else store<f64>(slots, <f64> value);
    } else if (kind == REPEAT) {
      const body = load<i32>(plan, 16);
      for (let i = 0, times = load<i32>(plan, 12); i < times; i++) {
        slots = unpack(plan + OP_BYTES, body, at + i * size, format, slots);
      }
      plan += body * OP_BYTES;
      continue;
    } else store<f64>(slots, readOther(kind, at, size, format));
    slots += 8;
  }
  return slots;
}

/** The value of any operation but an integer or a repeat. */
export function readOther(kind: i32, at: usize, size: i32, format: i32): f64 {
  if (kind == TEXT_NUMBER) return readTextNumber(at, size);
  if (kind == BCD_NUMBER) return readBcdNumber(at, size);
  if (kind == FIXED) return <f64> toSigned(loadWord(at, 4, format), 32, format) / 10000;
  const word = loadWord(at, size, format);
  return size == 4 ? <f64> reinterpret<f32>(<u32> word) : reinterpret<f64>(word);
}
