// The interval kernels: items of any width and byte order become columns of scaled floats.
//
// Eight octets of two intervals are gathered into one vector, and one swizzle picks a channel's octets and orders them.
// An integer that is too wide to convert becomes a float without that: put under the exponent of 2^52, its bits are the mantissa.
import * as abi from "../abi";
import { readOther } from "../unpack";
import { firstSlot, RUN_BYTES, runWord, slotStep, word } from "./block";

const TWO_TO_THE_52: i64 = 0x4330000000000000;
const PICK = memory.data(16);

// The kernels. Each is compiled on its own, so that no loop tests its kind.
const TWOS = 0;
/** Ones' complement, sign and magnitude, or implied decimals. */
const ADJUSTED = 1;
const INT64 = 2;
const FLOAT32 = 3;
const FLOAT64 = 4;

// The call in hand. The loops keep all that they need in registers, and there are too few for these as well.
let shape: usize = 0;
let factors: usize = 0;
let column: usize = 0;

/**
 * Fills a column for each channel, `pitch` rows apart, with its items times its entry in `scales`.
 * Returns whether an item may have been no number.
 */
export function decodeValues(
  blockShape: usize,
  table: usize,
  runs: usize,
  count: i32,
  scales: usize,
  out: usize,
  pitch: i32,
): bool {
  shape = blockShape;
  factors = scales;
  column = <usize> pitch << 3;
  const kind = word(shape, abi.SHAPE_ITEM_KIND);
  const size = word(shape, abi.SHAPE_ITEM_SIZE);
  const stride = word(shape, abi.SHAPE_ITEM_STRIDE);
  const channels = word(shape, abi.SHAPE_CHANNELS);
  const isTwos = kind == abi.UNSIGNED || kind == abi.SIGNED && !signFormat();
  const step = slotStep(shape);
  const fitsLane = isTwos && (size < 4 || kind == abi.SIGNED);
  const paired = stride <= 4 && (fitsLane || kind == abi.FLOAT) ? channels & ~1 : 0;
  // Where two channels of two intervals lie within 16 octets, one load gathers them.
  const isNear = fitsLane && abs(step) + stride + size <= 16;
  const raise = kind == abi.SIGNED ? 4 - size : 0;
  const pickTwo = picker(4, 2, isNear ? max(0, -step) : 0, isNear ? max(0, step) : 8, raise);
  const pickOne = picker(kind == abi.FLOAT && size == 4 ? 4 : 8, 1, 0, 8, 0);
  let unordered = false;
  for (const last = runs + count * RUN_BYTES; runs < last; runs += RUN_BYTES) {
    const end = out + (<usize> runWord(runs, abi.RUN_COUNT) << 3);
    const items = firstSlot(shape, table, runs) + word(shape, abi.SHAPE_ITEMS_OFFSET);
    for (let channel = 0; channel < channels; channel += channel < paired ? 2 : 1) {
      const from = items + channel * stride;
      const to = out + <usize> channel * column;
      const stop = end + <usize> channel * column;
      const factor = factors + (channel << 3);
      let found = false;
      if (channel < paired) {
        if (!isTwos) found = twoFloats(from, to, stop, factor, pickTwo);
        else if (isNear) inline.always(twoIntegers(true, from + min(0, step), to, stop, factor, pickTwo, raise));
        else inline.always(twoIntegers(false, from, to, stop, factor, pickTwo, raise));
      } else if (kind >= abi.TEXT_NUMBER) found = spelled(from, to, stop, load<f64>(factor));
      else found = oneChannel(from, to, stop, factor, pickOne, kernelFor(kind, size, isTwos));
      if (found) unordered = true;
    }
    out = end;
  }
  return unordered;
}

function kernelFor(kind: i32, size: i32, isTwos: bool): i32 {
  if (kind == abi.FLOAT) return size == 4 ? FLOAT32 : FLOAT64;
  return size > 6 ? INT64 : isTwos ? TWOS : ADJUSTED;
}

function signFormat(): i32 {
  return word(shape, abi.SHAPE_ITEM_KIND) == abi.UNSIGNED ? 0 : word(shape, abi.SHAPE_FORMAT) >> abi.SIGN_SHIFT;
}

/** Flipping this bit adds half the range, which makes a signed item an unsigned one. */
function signBit(): i64 {
  return i64(word(shape, abi.SHAPE_ITEM_KIND) != abi.UNSIGNED) << <i64> ((word(shape, abi.SHAPE_ITEM_SIZE) << 3) - 1);
}

/**
 * The swizzle that puts two intervals' items, of each of `channels` channels, `raise` octets up in lanes of `width`.
 * The intervals' first items start at the octets `older` and `newer` of the vector.
 */
function picker(width: i32, channels: i32, older: i32, newer: i32, raise: i32): v128 {
  const size = word(shape, abi.SHAPE_ITEM_SIZE);
  v128.store(PICK, i8x16.splat(-1));
  for (let lane = 0; size <= width && lane < 2 * channels; lane++) {
    const first = (lane & 1 ? newer : older) + (lane >> 1) * word(shape, abi.SHAPE_ITEM_STRIDE);
    for (let i = 0; i < size; i++) {
      const octet = word(shape, abi.SHAPE_FORMAT) & abi.BIG_ENDIAN ? size - 1 - i : i;
      store<u8>(PICK + lane * width + raise + i, first + octet);
    }
  }
  return v128.load(PICK);
}

function gather(at: usize, step: i32, pick: v128): v128 {
  return i8x16.swizzle(v128.load_lane<u64>(at + step, v128.load_zero<u64>(at), 1), pick);
}

/**
 * Two neighbouring channels that fit signed 32-bit lanes share each gather. A signed item goes to the top of its lane,
 * where it needs no extension, and its factor is less by the same power of two.
 */
function twoIntegers(isNear: bool, from: usize, to: usize, stop: usize, factor: usize, pick: v128, raise: i32): void {
  const step = slotStep(shape);
  const unit = f64x2.splat(reinterpret<f64>(<i64> (1023 - (raise << 3)) << 52));
  const first = f64x2.mul(v128.load_splat<f64>(factor), unit);
  const second = f64x2.mul(v128.load_splat<f64>(factor, 8), unit);
  let other = to + column;
  do {
    inline.always(storeTwo(to, other, 0, inline.always(gatherTwo(isNear, from, step, pick)), first, second));
    inline.always(
      storeTwo(to, other, 16, inline.always(gatherTwo(isNear, from += step << 1, step, pick)), first, second),
    );
    inline.always(
      storeTwo(to, other, 32, inline.always(gatherTwo(isNear, from += step << 1, step, pick)), first, second),
    );
    inline.always(
      storeTwo(to, other, 48, inline.always(gatherTwo(isNear, from += step << 1, step, pick)), first, second),
    );
    from += step << 1;
    to += 64;
    other += 64;
  } while (to < stop);
}

function gatherTwo(isNear: bool, at: usize, step: i32, pick: v128): v128 {
  return isNear ? i8x16.swizzle(v128.load(at), pick) : inline.always(gather(at, step, pick));
}

function storeTwo(to: usize, other: usize, skip: i32, items: v128, first: v128, second: v128): void {
  v128.store(to + skip, f64x2.mul(f64x2.convert_low_i32x4_s(items), first));
  v128.store(other + skip, f64x2.mul(f64x2.convert_low_i32x4_s(v128.shuffle<u32>(items, items, 2, 3, 2, 3)), second));
}

function twoFloats(from: usize, to: usize, stop: usize, factor: usize, pick: v128): bool {
  const step = slotStep(shape);
  const next = column;
  const first = v128.load_splat<f64>(factor);
  const second = v128.load_splat<f64>(factor, 8);
  let unordered = f32x4.splat(0);
  do {
    let items = inline.always(gather(from, step, pick));
    // x - x is NaN for an infinity, which is no reading either, and else 0, whose addition turns -0 into 0.
    const nothing = f32x4.sub(items, items);
    unordered = v128.or(unordered, nothing);
    items = f32x4.add(items, nothing);
    v128.store(to, f64x2.mul(f64x2.promote_low_f32x4(items), first));
    v128.store(to + next, f64x2.mul(f64x2.promote_low_f32x4(v128.shuffle<u64>(items, items, 1, 1)), second));
    from += step << 1;
    to += 16;
  } while (to < stop);
  return v128.any_true(unordered);
}

function oneChannel(from: usize, to: usize, stop: usize, factor: usize, pick: v128, kernel: i32): bool {
  if (kernel == TWOS) return inline.always(channelOf(TWOS, from, to, stop, factor, pick));
  if (kernel == ADJUSTED) return inline.always(channelOf(ADJUSTED, from, to, stop, factor, pick));
  if (kernel == INT64) return inline.always(channelOf(INT64, from, to, stop, factor, pick));
  if (kernel == FLOAT32) return inline.always(channelOf(FLOAT32, from, to, stop, factor, pick));
  return inline.always(channelOf(FLOAT64, from, to, stop, factor, pick));
}

function channelOf(kernel: i32, from: usize, to: usize, stop: usize, factor: usize, pick: v128): bool {
  const step = slotStep(shape);
  const sign = signFormat();
  const isFixed = word(shape, abi.SHAPE_ITEM_KIND) == abi.FIXED;
  const scale = v128.load_splat<f64>(factor);
  const bias = i64x2.splat(TWO_TO_THE_52 | (kernel == INT64 ? signBit() >>> 32 : signBit()));
  // What reads as a negative x in two's complement is x + 1 in ones' complement, and -x - half the range in the third.
  const slope = f64x2.splat(sign == abi.SIGN_MAGNITUDE ? -1 : 1);
  const shift = f64x2.splat(sign == abi.SIGN_MAGNITUDE ? -(<f64> signBit()) : f64(sign == abi.ONES_COMPLEMENT));
  let unordered = f64x2.splat(0);
  do {
    let pair = inline.always(gather(from, step, pick));
    if (kernel == INT64) pair = inline.always(fromInt64(pair, sign, bias));
    else if (kernel <= ADJUSTED) pair = f64x2.sub(v128.xor(pair, bias), bias);
    else {
      if (kernel == FLOAT32) pair = f64x2.promote_low_f32x4(pair);
      const nothing = f64x2.sub(pair, pair);
      unordered = v128.or(unordered, nothing);
      pair = f64x2.add(pair, nothing);
    }
    if (kernel == ADJUSTED) {
      pair = v128.bitselect(f64x2.add(f64x2.mul(pair, slope), shift), pair, f64x2.lt(pair, f64x2.splat(0)));
      if (isFixed) pair = f64x2.div(pair, f64x2.splat(10000));
    }
    v128.store(to, f64x2.mul(pair, scale));
    from += step << 1;
    to += 16;
  } while (to < stop);
  return v128.any_true(unordered);
}

/** Converts each half exactly and adds them, so that the result is rounded once. */
function fromInt64(pair: v128, sign: i32, bias: v128): v128 {
  if (sign) {
    const negative = i64x2.lt_s(pair, i64x2.splat(0));
    if (sign == abi.SIGN_MAGNITUDE) pair = v128.xor(pair, i64x2.shr_u(negative, 1));
    pair = i64x2.sub(pair, negative);
  }
  const exponent = i64x2.shl(i64x2.shr_u(bias, 32), 32);
  const high = f64x2.sub(v128.xor(i64x2.shr_u(pair, 32), bias), bias);
  const low = f64x2.sub(v128.shuffle<u32>(pair, bias, 0, 5, 2, 7), exponent);
  return f64x2.add(f64x2.mul(high, f64x2.splat(4294967296)), low);
}

function spelled(from: usize, to: usize, stop: usize, factor: f64): bool {
  let unordered = false;
  for (; to < stop; to += 8, from += slotStep(shape)) {
    const item = readOther(word(shape, abi.SHAPE_ITEM_KIND), from, word(shape, abi.SHAPE_ITEM_SIZE), 0);
    if (isNaN(item)) unordered = true;
    store<f64>(to, item * factor);
  }
  return unordered;
}
