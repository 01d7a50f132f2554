// Runs a plan the other way: stores values in table bytes. The wrapper has checked that they fit.
import { ALL_ONES, FIXED, FLOAT, KEEP, REPEAT, SIGNED, TEXT_NUMBER, WIDE_BITS } from "./abi";
import { writeBcdNumber, writeTextNumber } from "./decimals";
import { fromSigned, loadWord, ones, storeWord } from "./integers";
import { OP_BYTES } from "./unpack";

/** Runs `count` operations from slot number `slot`, with one action byte a slot. Returns the next slot's number. */
export function pack(plan: usize, count: i32, base: usize, format: i32, slots: usize, actions: usize, slot: i32): i32 {
  for (const end = plan + count * OP_BYTES; plan < end; plan += OP_BYTES) {
    const kind = load<i32>(plan);
    const at = base + load<i32>(plan, 4);
    const size = load<i32>(plan, 8);
    if (kind == REPEAT) {
      const body = load<i32>(plan, 16);
      for (let i = 0, times = load<i32>(plan, 12); i < times; i++) {
        slot = pack(plan + OP_BYTES, body, at + i * size, format, slots, actions, slot);
      }
      plan += body * OP_BYTES;
      continue;
    }
    const action = <i32> load<u8>(actions + slot);
    const value = load<f64>(slots + (slot++ << 3));
    if (kind <= SIGNED) {
      const shift = <u64> load<i32>(plan, 12);
      const bits = load<i32>(plan, 16);
      const whole = bits > WIDE_BITS ? (<i64> value << 32) + <i64> load<f64>(slots + (slot++ << 3)) : <i64> value;
      if (action == KEEP) continue;
      const word = action == ALL_ONES ? ones(bits) : kind == SIGNED ? fromSigned(whole, bits, format) : <u64> whole;
      storeWord(at, size, format, loadWord(at, size, format) & ~(ones(bits) << shift) | word << shift);
    } else if (action == ALL_ONES) memory.fill(at, 0xff, size);
    else if (action != KEEP) writeOther(kind, at, size, format, value);
  }
  return slot;
}

function writeOther(kind: i32, at: usize, size: i32, format: i32, value: f64): void {
  if (kind == FLOAT) {
    storeWord(at, size, format, size == 4 ? <u64> reinterpret<u32>(<f32> value) : reinterpret<u64>(value));
  } else if (kind == FIXED) {
    storeWord(at, size, format, fromSigned(<i64> nearest(value * 10000), 32, format));
  } else {
    const text = <usize> value + 4;
    const length = load<i32>(<usize> value);
    if (kind == TEXT_NUMBER) writeTextNumber(at, size, text, length);
    else writeBcdNumber(at, size, text, length);
  }
}
