// What people would write without c1219, fixed to the benchmark's layout: 35 blocks of four UINT16 channels.
import { Parser } from "binary-parser";

const [BLOCKS, SLOTS, CHANNELS, SLOT_BYTES] = [35, 96, 4, 11];
const BLOCK_BYTES = 5 + SLOTS * SLOT_BYTES;

const interval = new Parser()
  .array("status", { type: "uint8", length: 3 })
  .array("data", { type: "uint16le", length: CHANNELS });
const block = new Parser()
  .uint8("year").uint8("month").uint8("day").uint8("hour").uint8("minute")
  .array("intervals", { type: interval, length: SLOTS });

export const profileParser = new Parser().array("blocks", { type: block, length: BLOCKS });
export const statusParser = new Parser()
  .uint8("flags").uint16le("valid").uint16le("last").uint32le("sequence").uint16le("unread").uint16le("intervals");

const columns = (Type) => Array.from({ length: CHANNELS }, () => new Type(BLOCKS * SLOTS));
export const reused = {
  end: new Float64Array(BLOCKS * SLOTS),
  value: columns(Float64Array),
  status: columns(Uint16Array),
};

/** The same columns as a borrowed profile, with the channels unrolled and nothing allocated. */
export function dataViewLoop(tables) {
  const view = new DataView(tables[64].buffer, tables[64].byteOffset);
  const last = tables[63][3] | tables[63][4] << 8;
  const { end, value: [v0, v1, v2, v3], status: [s0, s1, s2, s3] } = reused;
  for (let age = BLOCKS - 1, row = 0; age >= 0; age--) {
    let at = (last - age + BLOCKS) % BLOCKS * BLOCK_BYTES;
    const [year, month, day] = [view.getUint8(at), view.getUint8(at + 1), view.getUint8(at + 2)];
    const stamp = Date.UTC(2000 + year, month - 1, day, view.getUint8(at + 3), view.getUint8(at + 4));
    at += 5;
    for (let slot = 0; slot < SLOTS; slot++, row++, at += SLOT_BYTES) {
      const nibbles = view.getUint32(at);
      const common = nibbles >>> 24 & 0xf0;
      const c0 = nibbles >>> 24 & 15, c1 = nibbles >>> 20 & 15, c2 = nibbles >>> 16 & 15, c3 = nibbles >>> 12 & 15;
      end[row] = stamp - (SLOTS - 1 - slot) * 900_000;
      s0[row] = common | c0;
      s1[row] = common | c1;
      s2[row] = common | c2;
      s3[row] = common | c3;
      v0[row] = c0 === 4 ? NaN : view.getUint16(at + 3, true) * 0.3;
      v1[row] = c1 === 4 ? NaN : view.getUint16(at + 5, true) * 0.3;
      v2[row] = c2 === 4 ? NaN : view.getUint16(at + 7, true) * 0.3;
      v3[row] = c3 === 4 ? NaN : view.getUint16(at + 9, true) * 0.3;
    }
  }
  return reused;
}
