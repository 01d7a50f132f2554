// The library: bytes in memory to columns.
import { assertEquals } from "@std/assert";
import { readMeter } from "../../api/mod.ts";
import { dataViewLoop, plainBlock, profileParser, tunedBlock } from "./contenders.ts";
import { fleetOf } from "./fleet.ts";
import { printTable, timeCalls } from "./measure.ts";

const METERS = 8;
const metersOf = (shape) => Array.from({ length: METERS }, ((meter) => (_, number) => meter(number))(fleetOf(shape)));
const borrowing = (meters, options) => (call) =>
  readMeter({ tables: meters[call % METERS] }, options).profile({ borrow: true });

function checkSameValues(tables) {
  const { end, channels } = readMeter({ tables }).profile();
  const columns = { end, value: channels.map((c) => c.value), status: channels.map((c) => c.status) };
  for (const readBlock of [plainBlock, tunedBlock]) {
    // They share their arrays, so neither may pass on what the other wrote.
    for (const column of Object.values(dataViewLoop(tables, () => {})).flat()) column.fill(1);
    assertEquals(dataViewLoop(tables, readBlock), columns);
  }
  const { blocks } = profileParser.parse(tables[64]);
  const inOrder = blocks.toSorted((a, b) => a.month - b.month || a.day - b.day).flatMap((block) => block.intervals);
  channels.forEach(({ raw }, index) => assertEquals(inOrder.map(({ data }) => data[index]), [...raw]));
}

export function benchLibrary() {
  const meters = metersOf();
  meters.forEach(checkSameValues);
  const output = new Uint8Array(35 * 96 * (8 + 4 * 10)).fill(1);
  const copy = new Uint8Array(output.length);
  const [ours, ...others] = timeCalls([
    borrowing(meters),
    (call) => profileParser.parse(meters[call % METERS][64]),
    (call) => dataViewLoop(meters[call % METERS], plainBlock),
    (call) => dataViewLoop(meters[call % METERS], tunedBlock),
    () => copy.set(output),
    (call) => readMeter({ tables: meters[call % METERS] }).profile(),
  ]);
  const names = [
    ["binary-parser, ST64 alone", "10×"],
    ["DataView loop", "2×"],
    ["DataView loop, unrolled by hand", "2×"],
    ["memcpy of the output", "0.25×"],
    ["c1219, copied out", ""],
  ];
  printTable("A meter of 35 days and four UINT16 channels, to columns", [
    "",
    "µs",
    "M values/s",
    "c1219's speed",
    "target",
  ], [
    ["c1219, borrowed", ours.toFixed(1), (13440 / ours).toFixed(0), "", ""],
    ...others.map((
      time,
      i,
    ) => [names[i][0], time.toFixed(1), (13440 / time).toFixed(0), `${(time / ours).toFixed(2)}×`, names[i][1]]),
  ]);
}

export const VARIANTS = [
  ["UINT16, 4 channels", {}],
  ["big-endian", { isBigEndian: true }],
  ["INT32", { item: "INT32" }],
  ["INT48", { item: "INT48" }],
  ["FLOAT32", { item: "FLOAT32" }],
  ["FLOAT64", { item: "FLOAT64" }],
  ["1 channel", { channels: 1 }],
  ["3 channels", { channels: 3 }],
  ["20 channels", { channels: 20 }],
  ["wall clock, IANA zone", { isWall: true }, "America/New_York"],
  ["one day a meter", { days: 1 }],
];

/** Microseconds a meter, for each variant. */
export function timeVariants() {
  return timeCalls(VARIANTS.map(([, shape, zone]) => borrowing(metersOf(shape), zone && { zone })), 11);
}
