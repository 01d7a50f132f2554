// The interval kernels: items of any width and byte order become columns of scaled floats.
//
// Two intervals are gathered into the two lanes of a vector, and one swizzle picks a channel's octets and orders them.
// An integer then becomes a float without a conversion: put under the exponent of 2^52, its bits are the mantissa.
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

/**
 * Fills a column for each channel, `pitch` rows apart, with its items times its entry in `factors`.
 * Returns whether an item may have been no number.
 */
export function decodeValues(
  shape: usize,
  table: usize,
  runs: usize,
  count: i32,
  factors: usize,
  out: usize,
  pitch: i32,
): bool {
  const kind = word(shape, abi.SHAPE_ITEM_KIND);
  const size = word(shape, abi.SHAPE_ITEM_SIZE);
  const isTwos = kind == abi.UNSIGNED || kind == abi.SIGNED && !(word(shape, abi.SHAPE_FORMAT) >> abi.SIGN_SHIFT);
  if (kind >= abi.TEXT_NUMBER) return decodeSpelled(shape, table, runs, count, factors, out, pitch);
  if (kind == abi.FLOAT && size == 4) {
    return inline.always(decode(FLOAT32, shape, table, runs, count, factors, out, pitch));
  }
  if (kind == abi.FLOAT) return inline.always(decode(FLOAT64, shape, table, runs, count, factors, out, pitch));
  if (size > 6) return inline.always(decode(INT64, shape, table, runs, count, factors, out, pitch));
  if (isTwos) return inline.always(decode(TWOS, shape, table, runs, count, factors, out, pitch));
  return inline.always(decode(ADJUSTED, shape, table, runs, count, factors, out, pitch));
}

/** The swizzle that moves each lane's item, `skip` octets in, to the low end of `width` octets. */
function picker(shape: usize, skip: i32, width: i32): v128 {
  const size = word(shape, abi.SHAPE_ITEM_SIZE);
  v128.store(PICK, i8x16.splat(-1));
  for (let i = 0; i < size; i++) {
    const octet = skip + (word(shape, abi.SHAPE_FORMAT) & abi.BIG_ENDIAN ? size - 1 - i : i);
    store<u8>(PICK + i, octet);
    store<u8>(PICK + i + width, octet + 8);
  }
  return v128.load(PICK);
}

function gather(at: usize, step: isize): v128 {
  return v128.load_lane<u64>(at + step, v128.load_zero<u64>(at), 1);
}

function decode(
  kernel: i32,
  shape: usize,
  table: usize,
  runs: usize,
  count: i32,
  factors: usize,
  out: usize,
  pitch: i32,
): bool {
  const kind = word(shape, abi.SHAPE_ITEM_KIND);
  const sign = kind == abi.UNSIGNED ? 0 : word(shape, abi.SHAPE_FORMAT) >> abi.SIGN_SHIFT;
  const channels = word(shape, abi.SHAPE_CHANNELS);
  const stride = word(shape, abi.SHAPE_ITEM_STRIDE);
  const step = slotStep(shape);
  const pick = picker(shape, 0, kernel == FLOAT32 ? 4 : 8);
  // Flipping the sign bit adds half the range, which the subtraction of `bias` takes away again.
  const signBit: i64 = kind == abi.UNSIGNED ? 0 : <i64> 1 << <i64> ((word(shape, abi.SHAPE_ITEM_SIZE) << 3) - 1);
  const bias = i64x2.splat(TWO_TO_THE_52 | (kernel == INT64 ? signBit >>> 32 : signBit));
  // What reads as a negative x in two's complement is x + 1 in ones' complement, and -x - half the range in the third.
  const slope = f64x2.splat(sign == abi.SIGN_MAGNITUDE ? -1 : 1);
  const shift = f64x2.splat(sign == abi.SIGN_MAGNITUDE ? -(<f64> signBit) : f64(sign == abi.ONES_COMPLEMENT));
  const zero = f64x2.splat(0);
  let unordered = zero;

  for (const last = runs + count * RUN_BYTES; runs < last; runs += RUN_BYTES) {
    const bytes = <usize> runWord(runs, abi.RUN_COUNT) << 3;
    const items = firstSlot(shape, table, runs) + word(shape, abi.SHAPE_ITEMS_OFFSET);
    for (let channel = 0; channel < channels; channel++) {
      const factor = v128.load_splat<f64>(factors + (channel << 3));
      let from = items + channel * stride;
      let to = out + (<usize> (channel * pitch) << 3);
      for (const end = to + bytes; to < end; to += 16, from += step << 1) {
        let pair = i8x16.swizzle(gather(from, step), pick);
        if (kernel == INT64) pair = inline.always(fromInt64(pair, sign, bias));
        else if (kernel <= ADJUSTED) pair = f64x2.sub(v128.xor(pair, bias), bias);
        else {
          if (kernel == FLOAT32) pair = f64x2.promote_low_f32x4(pair);
          // x - x is NaN for an infinity, which is no reading either; the sum also turns -0 into 0.
          pair = f64x2.add(pair, f64x2.sub(pair, pair));
          unordered = v128.or(unordered, f64x2.ne(pair, pair));
        }
        if (kernel == ADJUSTED) {
          pair = v128.bitselect(f64x2.add(f64x2.mul(pair, slope), shift), pair, f64x2.lt(pair, zero));
          if (kind == abi.FIXED) pair = f64x2.div(pair, f64x2.splat(10000));
        }
        v128.store(to, f64x2.mul(pair, factor));
      }
    }
    out += bytes;
  }
  return v128.any_true(unordered);
}

/** Converts each half exactly and adds them, so that the result is rounded once. */
function fromInt64(pair: v128, sign: i32, bias: v128): v128 {
  if (sign) {
    const negative = i64x2.lt_s(pair, i64x2.splat(0));
    if (sign == abi.SIGN_MAGNITUDE) pair = v128.xor(pair, i64x2.shr_u(negative, 1));
    pair = i64x2.sub(pair, negative);
  }
  const exponent = i64x2.splat(TWO_TO_THE_52);
  const high = f64x2.sub(v128.xor(i64x2.shr_u(pair, 32), bias), bias);
  const low = f64x2.sub(v128.or(v128.and(pair, i64x2.splat(0xffffffff)), exponent), exponent);
  return f64x2.add(f64x2.mul(high, f64x2.splat(4294967296)), low);
}

function decodeSpelled(
  shape: usize,
  table: usize,
  runs: usize,
  count: i32,
  factors: usize,
  out: usize,
  pitch: i32,
): bool {
  const kind = word(shape, abi.SHAPE_ITEM_KIND);
  const size = word(shape, abi.SHAPE_ITEM_SIZE);
  let unordered = false;
  for (const last = runs + count * RUN_BYTES; runs < last; runs += RUN_BYTES) {
    let items = firstSlot(shape, table, runs) + word(shape, abi.SHAPE_ITEMS_OFFSET);
    for (let left = runWord(runs, abi.RUN_COUNT); left > 0; left--, out += 8, items += slotStep(shape)) {
      for (let channel = 0; channel < word(shape, abi.SHAPE_CHANNELS); channel++) {
        const item = readOther(kind, items + channel * word(shape, abi.SHAPE_ITEM_STRIDE), size, 0);
        if (isNaN(item)) unordered = true;
        store<f64>(out + (<usize> (channel * pitch) << 3), item * load<f64>(factors + (channel << 3)));
      }
    }
  }
  return unordered;
}
