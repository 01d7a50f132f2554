import { assert, assertEquals } from "@std/assert";
import { C1219Error } from "../../api/errors.ts";
import { parseDumps } from "../../api/input/parse.ts";
import { seeded, tablesOf } from "./readings.ts";
import { SEED_TABLES, SEEDS } from "./seeds.ts";

/** The forms in which a CRC guards every byte of the tables. */
const GUARDED = ["gzip", "log"];

function check(form, bytes) {
  const readings = [...parseDumps(bytes)];
  assert(readings.length > 0);
  for (const reading of readings) {
    if (reading.error) assert(reading.error instanceof C1219Error && !reading.error.message.includes("\n"));
    else if (GUARDED.includes(form)) {
      for (const [table, held] of Object.entries(tablesOf(reading))) assertEquals(held, SEED_TABLES[table], form);
    }
  }
}

Deno.test("cut or mutated input gives only dumps and C1219Errors", () => {
  const random = seeded(6);
  for (const [form, seed] of Object.entries(SEEDS)) {
    for (let at = 0; at < seed.length; at++) {
      check(form, seed.subarray(0, at));
      check(form, seed.with(at, random(2) ? random(256) : seed[random(seed.length)]));
    }
  }
});

Deno.test("repetitive input takes no quadratic time", () => {
  const inputs = [
    ["{", " "],
    ['{"tables":{"0":"', "\\\\"],
    ['{"tables":{"0":', "["],
    ["0,", "1"],
    ["0,", '"'],
    ["ST0:\n", "00  "],
    ["tx ", "ee0000001f00\n"],
    ["<td", " "],
    ["", "\r"],
    ["", '{"tables":{}}\r'],
  ];
  const started = performance.now();
  for (const [start, unit] of inputs) check("", start + unit.repeat(200_000 / unit.length) + "x");
  const rows = Array.from({ length: 20_000 }, (_, i) => `64,${"ab".repeat(16)},${16 * i}`);
  assertEquals([...parseDumps(rows.join("\n"))][0].tables.get(64)[0].bytes.length, 320_000);
  assert(performance.now() - started < 20_000);
});
