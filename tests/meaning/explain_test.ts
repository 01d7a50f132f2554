import { assert, assertEquals, assertMatch } from "@std/assert";
import { readMeter } from "c1219";
import { cli } from "../support/cli.ts";
import { buildDump } from "../support/dumps.ts";
import { sampleMeter } from "../support/sample.ts";
import { dropped, edited, meterOf, pick } from "./support.ts";

const SAMPLE = sampleMeter();

Deno.test("a row has a field's place, value, meaning and source", () => {
  assertEquals([...readMeter(SAMPLE).explain(52, { path: "DAY_OF_WEEK" })], [{
    ...{ path: "TIME_DATE_QUAL.DAY_OF_WEEK", offset: 6, size: 1, bits: { low: 0, high: 2 }, hex: "6c", value: 4 },
    ...{ description: "Today", meaning: "Thursday", source: "two" },
  }]);
});

Deno.test("the rows cover every octet of every table, in order", () => {
  const dump = edited(SAMPLE, { 5: (hex) => `${hex}aabb`, 1: (hex) => hex.slice(0, 40), 2049: () => "00".repeat(40) });
  const meter = readMeter(dump);
  for (const [id, hex] of Object.entries(dump.tables)) {
    const byOffset = new Map([...meter.explain(id)].map((row) => [row.offset, row.hex]));
    assertEquals([...byOffset.values()].join(""), hex, `table ${id}`);
  }
});

Deno.test("a byte range gives the fields that touch it, and pieces only those that they hold", () => {
  const meter = readMeter(edited(SAMPLE, { 23: () => [{ offset: 6, hex: "ff050000000000" }] }));
  assertEquals([...meter.explain(64, { from: 817, to: 819 })].map(({ path }) => path), [
    "LP_DATA_SETS1[1].LP_INT[0].INT_DATA[0].ITEM",
    "LP_DATA_SETS1[1].LP_INT[0].INT_DATA[1].ITEM",
  ]);
  assertEquals(pick([...meter.explain(23)], "path offset hex"), [
    ["", 6, "ff"],
    ["TOT_DATA_BLOCK.SUMMATIONS[1]", 7, "050000000000"],
  ]);
});

Deno.test("a pending table starts with its event, which info shows too", () => {
  const meter = readMeter(edited(SAMPLE, { 4149: () => `001a04010000${SAMPLE.tables[53]}` }));
  assertEquals(pick([...meter.explain("ST53.pending")].slice(3, 5), "path offset value"), [
    ["pending.EVENT_STORAGE.PE_STIME_DATE", 1, "2026-04-01T00:00:00"],
    ["DST_TIME_EFF", 6, "02:00:00"],
  ]);
  assertEquals(meter.info().pending, [{ table: "ST53", trigger: "at 2026-04-01T00:00:00" }]);
});

Deno.test("explain and diff keep secrets", async () => {
  const login = (letter) => buildDump({ 7: `1200010500${letter.repeat(20)}`, 45: letter.repeat(8) });
  for (const dump of [login("ab"), edited(login("ab"), { 0: dropped })]) {
    const { stdout } = await cli(["explain", "-"], dump);
    assert(!/\bab\b|171/.test(stdout) && stdout.includes("withheld"), stdout);
  }
  const diff = (options) => readMeter(login("ab"), options).diff(readMeter(login("cd"), options));
  assertEquals(diff(), ["ST7", "ST45"].map((table) => ({ table, path: "", change: "withheld" })));
  assertEquals(pick(diff({ showSecrets: true }), "path before after")[0], ["PARM.PASSWORD[0]", 171, 205]);
});

Deno.test("diff names the fields, octets and tables that changed", () => {
  const later = edited(SAMPLE, { 3: () => "0100010002", 5: (hex) => `${hex}aa`, 28: dropped, 2049: () => "00" });
  assertEquals(readMeter(SAMPLE).diff(readMeter(later)), [
    { table: "ST3", path: "ED_STD_STATUS1.LOW_BATTERY_FLAG", change: "changed", before: false, after: true },
    { table: "ST3", path: "ED_MFG_STATUS", change: "changed", before: [], after: [1] },
    { table: "ST5", path: "@20", change: "added", after: "aa" },
    { table: "ST28", path: "", change: "removed" },
    { table: "MT1", path: "", change: "added" },
  ]);
});

Deno.test("diff keeps two reads of one meter apart, and refuses a fleet", async () => {
  const later = edited(SAMPLE, { 53: (hex) => hex.replace("d4fe", "98fe") });
  const { status, stdout } = await cli(["diff", "examples/meter.json", "-"], later);
  assertEquals([status, stdout], [0, "table,path,change,before,after\nST53,TIME_ZONE_OFFSET,changed,-300,-360\n"]);
  assertEquals((await cli(["diff", "examples/meter.json", "examples/fleet.ndjson"])).status, 2);
});

Deno.test("info reads DEVICE_CLASS as fits, and names what each command lacks", () => {
  const deviceClass = (...DEVICE_CLASS) => meterOf({ 0: { DEVICE_CLASS } }).info().deviceClass;
  assertEquals([deviceClass(71, 69, 32, 32), deviceClass(1, 0x81, 2, 3), deviceClass(1, 2, 3, 255)], [
    "GE",
    ".1.130.3",
    "010203ff",
  ]);
  const { lacks, profiles, clock } = readMeter(edited(SAMPLE, { 16: dropped, 62: dropped, 93: dropped })).info();
  assertEquals(lacks, {
    intervals: ["ST62"],
    registers: [],
    events: [],
    calendar: [],
    calls: ["ST93"],
    units: ["ST16"],
  });
  assertEquals([profiles, clock.time], [[], "2026-03-12T14:05:30Z"]);
});

Deno.test("info lists ST4's activations", () => {
  const EVENT = { EVENTS_SELECTOR: { EVENT_CODE: 0 }, EVENT_STORAGE: { PE_STIME_DATE: "2026-06-01T00:00:00" } };
  const PENDING_TABLES = [{}, { EVENT, TABLE_SELECTOR: { TBL_PROC_NBR: 54, PENDING_FLAG: true } }];
  const meter = meterOf({ 0: { NBR_PENDING: 2 }, 4: { NBR_PENDING_ACTIVATION: 1, PENDING_TABLES } });
  assertEquals(meter.info().pending, [{ table: "ST54", trigger: "at 2026-06-01T00:00:00" }]);
});

Deno.test("a meter's text cannot drive the terminal", async () => {
  for (const command of ["info", "explain"]) {
    const { stdout } = await cli(
      [command, "-"],
      buildDump({ 1: { ED_MODEL: "a\x1b[2J\x9b" }, 5: { IDENTIFICATION: "b\x07c" } }),
    );
    assert(!["\x1b", "\x9b", "\x07"].some((control) => stdout.includes(control)));
    assertMatch(stdout, /b\\x07c/);
  }
});
