// Synthetic meters for the benchmarks: a ring of daily blocks of 15-minute intervals, 0.3 Wh a pulse, with status.
import { buildDump } from "../support/dumps.ts";
import { seeded } from "../support/random.ts";

const ITEMS = {
  UINT16: { code: 2, size: 2, write: (view, at, value, isLittle) => view.setUint16(at, value, isLittle) },
  INT32: { code: 32, size: 4, write: (view, at, value, isLittle) => view.setInt32(at, value, isLittle) },
  INT48: { code: 128, format: 10, size: 6, write: (view, at, value) => view.setUint32(at, value, true) },
  FLOAT32: { code: 128, format: 1, size: 4, write: (view, at, value) => view.setFloat32(at, value / 10, true) },
  FLOAT64: { code: 128, format: 0, size: 8, write: (view, at, value) => view.setFloat64(at, value / 10, true) },
};
const FLOWS = [[0, 1, 4], [0, 2, 3], [1, 1, 2], [1, 3, 4]];

/** A function from a meter's number to its tables, as bytes. With `isWall` its clock is New York's, in winter. */
export function fleetOf({ days = 35, channels = 4, item = "UINT16", isBigEndian = false, isWall = false } = {}) {
  const random = seeded(1);
  const { code, format = 0, size, write } = ITEMS[item];
  const each = (make) => Array.from({ length: channels }, (_, index) => make(index));
  const status = (channels >> 1) + 1;
  const slot = status + channels * size;
  const block = 5 + 96 * slot;
  const { tables } = buildDump({
    0: { FORMAT_CONTROL_1: { DATA_ORDER: +isBigEndian }, FORMAT_CONTROL_3: { NI_FORMAT2: format } },
    11: { NBR_UOM_ENTRIES: channels, NBR_CONSTANTS_ENTRIES: channels, CONSTANTS_SELECTOR: 2, NBR_SOURCES: channels },
    12: {
      UOM_ENTRY: each((index) => {
        const [ID_CODE, first, second] = FLOWS[index % 4];
        return { ID_CODE, TIME_BASE: 5, [`Q${first}_ACCOUNTABILITY`]: true, [`Q${second}_ACCOUNTABILITY`]: true };
      }),
    },
    15: { SELECTION: each(() => ({ MULTIPLIER: 0.3 })) },
    16: { SOURCES_LINK: each(() => ({ UOM_ENTRY_FLAG: true, CONSTANTS_FLAG: true, CONSTANT_TO_BE_APPLIED: true })) },
    52: {
      CLOCK_CALENDAR: "2026-02-06T00:00:00",
      TIME_DATE_QUAL: isWall ? { DST_APPLIED_FLAG: true } : { GMT_FLAG: true },
    },
    61: {
      LP_FLAGS: { EXTENDED_INT_STATUS_FLAG: true },
      NBR_BLKS_SET1: days,
      NBR_BLK_INTS_SET1: 96,
      NBR_CHNS_SET1: channels,
      MAX_INT_TIME_SET1: 15,
    },
    62: { LP_SEL_SET1: each((index) => ({ LP_SOURCE_SELECT: index })), INT_FMT_CDE1: code },
    63: { LP_STATUS_SET1: { LP_SET_STATUS_FLAGS: { LIST_TYPE: 1 }, NBR_VALID_BLOCKS: days, NBR_VALID_INT: 96 } },
    64: "",
  });
  const profiles = Array.from({ length: 500 }, () => {
    const view = new DataView(new ArrayBuffer(96 * slot));
    for (let at = 0; at < view.byteLength; at += slot) {
      view.setUint8(at, random.chance(0.005) ? 0x22 : 0);
      each((index) =>
        write(view, at + status + index * size, Math.floor(-400 * Math.log(1 - random.next())), !isBigEndian)
      );
    }
    return new Uint8Array(view.buffer);
  });

  return (number) => {
    const own = Object.fromEntries(Object.entries(tables).map(([id, hex]) => [id, Uint8Array.fromHex(hex)]));
    const last = random.int(0, days - 1);
    own[52][5] = number % 60;
    new DataView(own[63].buffer).setUint16(3, last, !isBigEndian);
    own[64] = new Uint8Array(days * block);
    for (let index = 0; index < days; index++) {
      const end = new Date(Date.UTC(2026, 0, 2 + (index - last - 1 + days) % days));
      own[64].set([end.getUTCFullYear() % 100, end.getUTCMonth() + 1, end.getUTCDate()], index * block);
      own[64].set(random.pick(profiles), index * block + 5);
    }
    return own;
  };
}

/** Writes `meters` of them as NDJSON. */
export function writeFleet(path, meters, shape) {
  const meter = fleetOf(shape);
  const lines = Array.from({ length: meters }, (_, number) => {
    const tables = Object.fromEntries(Object.entries(meter(number)).map(([id, bytes]) => [id, bytes.toHex()]));
    return new TextEncoder().encode(`${JSON.stringify({ id: `M${String(number).padStart(7, "0")}`, tables })}\n`);
  });
  using file = Deno.openSync(path, { write: true, create: true, truncate: true });
  for (let line of lines) while (line.length) line = line.subarray(file.writeSync(line));
  return path;
}
