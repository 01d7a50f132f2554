// A first look at each block: how many intervals it holds, and what places them in time.
import * as abi from "../abi";
import { unpack } from "../unpack";
import { closureCount, isValid, slotAt, word } from "./block";

/**
 * Surveys `count` blocks, whose offsets in `table` are at `offsets`.
 * The last holds `newestCount` intervals, unless that is negative. `stampPlan` unpacks a block's end time.
 */
export function surveyBlocks(
  shape: usize,
  table: usize,
  offsets: usize,
  count: i32,
  newestCount: i32,
  stampPlan: usize,
  stampOps: i32,
  out: usize,
): void {
  const slots = word(shape, abi.SHAPE_SLOTS);
  const hasClosure = word(shape, abi.SHAPE_CLOSURE_OFFSET) >= 0;
  for (let i = 0; i < count; i++) {
    const block = table + word(offsets, i);
    const closed = hasClosure ? largestClosure(shape, block) : -1;
    const held = i == count - 1 && newestCount >= 0 ? newestCount : hasClosure ? closed : filledSlots(shape, block);
    const hasBits = held > 0 && held <= slots && word(shape, abi.SHAPE_STATUS_OFFSET) >= 0;
    store<f64>(out, <f64> held, abi.SURVEY_COUNT << 3);
    store<f64>(out, hasBits ? dstBit(shape, block, 0) : -1, abi.SURVEY_OLDEST_DST << 3);
    store<f64>(out, hasBits ? dstBit(shape, block, held - 1) : -1, abi.SURVEY_NEWEST_DST << 3);
    store<f64>(out, f64(closed == held), abi.SURVEY_CLOSED << 3);
    out = unpack(stampPlan, stampOps, block, word(shape, abi.SHAPE_FORMAT), out + (abi.SURVEY_SLOTS << 3));
  }
}

function largestClosure(shape: usize, block: usize): i32 {
  let largest = 0;
  for (let channel = word(shape, abi.SHAPE_CHANNELS) - 1; channel >= 0; channel--) {
    largest = max(largest, closureCount(shape, block, channel));
  }
  return largest;
}

function filledSlots(shape: usize, block: usize): i32 {
  let count = word(shape, abi.SHAPE_SLOTS);
  if (word(shape, abi.SHAPE_SIMPLE_OFFSET) >= 0) {
    while (count > 0 && !isValid(shape, block, count - 1)) count--;
  } else if (word(shape, abi.SHAPE_STATUS_OFFSET) >= 0) {
    while (count > 0 && isFiller(shape, slotAt(shape, block, count - 1))) count--;
  }
  return count;
}

function isFiller(shape: usize, slot: usize): bool {
  for (const end = slot + word(shape, abi.SHAPE_SLOT_SIZE); slot < end; slot++) {
    if (load<u8>(slot) != 0xff) return false;
  }
  return true;
}

function dstBit(shape: usize, block: usize, interval: i32): f64 {
  const slot = slotAt(shape, block, interval);
  return isFiller(shape, slot) ? -1 : <f64> (load<u8>(slot + word(shape, abi.SHAPE_STATUS_OFFSET)) >> 4 & 1);
}
