// Finding things in a load-profile block, from its shape, and in a run.
import * as abi from "../abi";
import { loadWord, ones } from "../integers";

export const RUN_BYTES = abi.RUN_SLOTS << 3;

export function word(words: usize, index: i32): i32 {
  return load<i32>(words + (index << 2));
}

export function runTime(run: usize, index: i32): f64 {
  return load<f64>(run + (index << 3));
}

export function runWord(run: usize, index: i32): i32 {
  return <i32> runTime(run, index);
}

/** The array index of a block's interval, counting from its oldest. */
function slotIndex(shape: usize, interval: i32): i32 {
  return word(shape, abi.SHAPE_DESCENDING) ? word(shape, abi.SHAPE_SLOTS) - 1 - interval : interval;
}

export function slotAt(shape: usize, block: usize, interval: i32): usize {
  return block + word(shape, abi.SHAPE_SLOTS_OFFSET) + slotIndex(shape, interval) * word(shape, abi.SHAPE_SLOT_SIZE);
}

/** The distance from an interval to the next newer one. */
export function slotStep(shape: usize): i32 {
  const size = word(shape, abi.SHAPE_SLOT_SIZE);
  return word(shape, abi.SHAPE_DESCENDING) ? -size : size;
}

export function firstSlot(shape: usize, table: usize, run: usize): usize {
  return slotAt(shape, table + runWord(run, abi.RUN_BLOCK), runWord(run, abi.RUN_FIRST));
}

/** The interval's bit of the simple status. */
export function isValid(shape: usize, block: usize, interval: i32): bool {
  const index = slotIndex(shape, interval);
  return (<i32> load<u8>(block + word(shape, abi.SHAPE_SIMPLE_OFFSET) + (index >> 3)) >> (index & 7) & 1) != 0;
}

export function closureCount(shape: usize, block: usize, channel: i32): i32 {
  const size = word(shape, abi.SHAPE_CLOSURE_SIZE);
  const status = loadWord(
    block + word(shape, abi.SHAPE_CLOSURE_OFFSET) + channel * size,
    size,
    word(shape, abi.SHAPE_FORMAT),
  );
  return <i32> (status >> <u64> word(shape, abi.SHAPE_CLOSURE_SHIFT) & ones(word(shape, abi.SHAPE_CLOSURE_BITS)));
}
