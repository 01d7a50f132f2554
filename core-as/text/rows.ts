// Interval rows as text. A template holds everything between the numbers, so one writer serves CSV and JSON.
import * as abi from "../abi";
import { exactInteger } from "../decimals";
import { loadWord, toSigned } from "../integers";
import { firstSlot, RUN_BYTES, runTime, runWord, slotStep, word } from "../profile/block";
import { readOther } from "../unpack";
import { writeInteger, writeNumber, writeSmall } from "./number";
import { writeTime } from "./time";

/** An interval's start and end, with the texts between and after them. */
const TIMES = memory.data(160, 16);

/** Copies the text that the two words at `text` describe, and up to 16 bytes more. */
function copyText(out: usize, template: usize, text: usize): usize {
  const from = template + load<u32>(text);
  const length = load<u32>(text, 4);
  v128.store(out, v128.load(from));
  for (let done: u32 = 16; done < length; done += 16) v128.store(out + done, v128.load(from + done));
  return out + length;
}

function writeText(out: usize, template: usize, index: i32): usize {
  return inline.always(copyText(out, template, template + (index << 2)));
}

/**
 * Writes the rows of decoded runs, and returns the end of the text.
 * `values`, `raws` and `status` are columns that lie `pitch` rows apart.
 */
export function writeRows(
  template: usize,
  shape: usize,
  table: usize,
  runs: usize,
  count: i32,
  length: f64,
  values: usize,
  raws: usize,
  status: usize,
  pitch: i32,
  out: usize,
): usize {
  const isUtc = word(template, abi.ROW_UTC) != 0;
  for (const last = runs + count * RUN_BYTES; runs < last; runs += RUN_BYTES) {
    let start = runTime(runs, abi.RUN_START);
    let slot = firstSlot(shape, table, runs);
    for (let left = runWord(runs, abi.RUN_COUNT); left > 0; left--) {
      let times = inline.always(
        writeText(inline.always(writeTime(TIMES, start, isUtc)), template, abi.ROW_BETWEEN_TIMES),
      );
      start += length;
      times = inline.always(writeTime(times, left > 1 ? start : runTime(runs, abi.RUN_END), isUtc));
      times = inline.always(writeText(times, template, abi.ROW_AFTER_TIMES));
      out = writeInterval(out, template, shape, slot, times - TIMES, values, raws, status, pitch);
      values += 8;
      raws += 8;
      status += 2;
      slot += slotStep(shape);
    }
  }
  return out;
}

function writeInterval(
  out: usize,
  template: usize,
  shape: usize,
  slot: usize,
  timesLength: usize,
  values: usize,
  raws: usize,
  status: usize,
  pitch: i32,
): usize {
  const isWide = word(template, abi.ROW_WIDE) != 0;
  const channels = word(shape, abi.SHAPE_CHANNELS);
  let cell = template + (abi.ROW_CELLS << 2);
  for (let channel = 0, index = 0; channel < channels; channel++, index += pitch, cell += abi.CELL_WORDS << 2) {
    out = inline.always(copyText(out, template, cell + (abi.CELL_BEFORE << 2)));
    v128.store(out, v128.load(TIMES));
    v128.store(out, v128.load(TIMES, 16), 16);
    v128.store(out, v128.load(TIMES, 32), 32);
    if (timesLength > 48) {
      v128.store(out, v128.load(TIMES, 48), 48);
      v128.store(out, v128.load(TIMES, 64), 64);
    }
    out += timesLength;

    const value = load<f64>(values + (index << 3));
    if (isFinite(value)) out = inline.always(writeNumber(out, value, word(cell, abi.CELL_DECIMALS)));
    else out = writeText(out, template, abi.ROW_NO_NUMBER);
    out = inline.always(copyText(out, template, cell + (abi.CELL_AFTER_VALUE << 2)));

    if (isWide) timesLength = 0;
    else {
      const raw = load<f64>(raws + (index << 3));
      // Adding 2^52 leaves a small whole number in the low bits.
      const small = <u32> reinterpret<u64>(raw + 4503599627370496);
      if (small < 100000000 && <f64> <i32> small == raw) out = inline.always(writeSmall(out, small));
      else out = writeRaw(out, template, shape, slot, channel, raw);
    }

    const code = <i32> load<u16>(status + (index << 1));
    out = code ? writeStatus(out, template, code) : inline.always(writeText(out, template, abi.ROW_NO_STATUS));
  }
  return isWide ? writeText(out, template, abi.ROW_END) : out;
}

/** A stored integer keeps all its digits, even those that a float would lose. */
function writeRaw(out: usize, template: usize, shape: usize, slot: usize, channel: i32, raw: f64): usize {
  if (isNaN(raw)) return writeText(out, template, abi.ROW_NO_NUMBER);
  const kind = word(shape, abi.SHAPE_ITEM_KIND);
  if (abs(raw) < 1e15 || kind == abi.FLOAT) return writeNumber(out, raw, kind == abi.SIGNED ? 0 : 4);
  const at = slot + word(shape, abi.SHAPE_ITEMS_OFFSET) + channel * word(shape, abi.SHAPE_ITEM_STRIDE);
  const size = word(shape, abi.SHAPE_ITEM_SIZE);
  const format = word(shape, abi.SHAPE_FORMAT);
  if (kind == abi.SIGNED) return writeInteger(out, toSigned(loadWord(at, size, format), size << 3, format));
  readOther(kind, at, size, format);
  return exactInteger ? writeInteger(out, exactInteger) : writeNumber(out, raw, 0);
}

function writeStatus(out: usize, template: usize, status: i32): usize {
  out = inline.always(writeText(out, template, abi.ROW_BEFORE_STATUS));
  // One bit for each name, in the order of the names.
  let names = status >> 4 & 15 | (8 << (status & 15) & ~15) | (status & abi.STATUS_INVALID) << 11;
  for (; names; names &= names - 1) {
    out = inline.always(writeText(out, template, abi.ROW_STATUS_NAMES + (ctz(names) << 1)));
    store<u8>(out++, 0x7c);
  }
  return inline.always(writeText(out - 1, template, abi.ROW_AFTER_STATUS));
}
