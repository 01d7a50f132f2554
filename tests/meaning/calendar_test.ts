import { assertEquals, assertMatch, assertThrows } from "@std/assert";
import { C1219Error, readMeter } from "c1219";
import { cli } from "../support/cli.ts";
import { buildDump } from "../support/dumps.ts";
import { calendar, edited, meterOf, pick } from "./support.ts";

/** Schedule n holds tier n all day. */
const FLAT = [0, 1, 2, 3, 4, 5, 6].map((n) => [n, "00:00", n]);
const PEAK = { switches: [[1, "07:00", 1], [1, "21:30", 0]], matrix: [[0, 0, 1]] };
// 5 January 2026 is a Monday.
const WEEK = { from: "2026-01-04", to: "2026-01-11" };
const tiersOf = (program, range = WEEK) => meterOf(calendar(program)).calendar(range).map(({ tier }) => tier);

Deno.test("a tier lasts across midnight, and the first comes from looking back", () => {
  const meter = meterOf(calendar(PEAK));
  assertEquals(meter.calendar({ from: "2026-01-04", to: "2026-01-06" }), [
    { start: "2026-01-04T00:00:00", end: "2026-01-05T07:00:00", season: 0, tier: 0, demandTier: 0 },
    { start: "2026-01-05T07:00:00", end: "2026-01-05T21:30:00", season: 0, tier: 1, demandTier: 1 },
    { start: "2026-01-05T21:30:00", end: "2026-01-06T00:00:00", season: 0, tier: 0, demandTier: 0 },
  ]);
  assertEquals(meter.calendar({ from: "2026-01-04", to: "2026-01-04" }), []);
  assertEquals(meter.warnings, []);
  const yearly = { switches: [[1, "12:00", 5]], matrix: [[0, 0, 0, 1]], recurring: [[{ MONTH: 2, DAY: 29 }, 19]] };
  assertEquals(tiersOf(yearly), [5]);
});

Deno.test("the matrix starts with Saturday, or with Sunday if weekdays are separate", () => {
  assertEquals(tiersOf({ switches: FLAT, matrix: [[6, 0, 1]] }), [0, 1, 6]);
  const flags2 = { SEPARATE_WEEKDAYS_FLAG: true };
  const once = [["2026-01-07", 20]];
  assertEquals(tiersOf({ switches: FLAT, matrix: [[0, 1, 2, 3, 4, 5, 6, 1, 0]], flags2, once }), [0, 1, 2, 0, 4, 5, 6]);
});

Deno.test("on one day a non-recurring date beats a recurring one, and then the later entry wins", () => {
  const program = { switches: FLAT, matrix: [[0, 0, 0, 1, 2, 3]] };
  const recurring = [[{ MONTH: 1, DAY: 6 }, 19], [{ MONTH: 13, DAY: 6 }, 20]];
  assertEquals(tiersOf({ ...program, recurring }), [0, 2, 0]);
  assertEquals(tiersOf({ ...program, recurring, once: [["2026-01-06", 21], ["2026-01-06", 19]] }), [0, 1, 0]);
});

Deno.test("the season comes from the last action, however long ago", () => {
  const meter = meterOf(calendar({ switches: FLAT, matrix: [[0, 0, 0], [4, 4, 4]], once: [["1991-05-01", 4]] }));
  assertEquals(pick(meter.calendar({ from: "2080-01-01", to: "2080-02-01" }), "season tier"), [[1, 4]]);
});

Deno.test("summations and demands switch apart", () => {
  const [sums, demands] = [{ SUMMATION_SWITCH_FLAG: true }, { DEMANDS_SWITCH_FLAG: true }];
  const switches = [[0, "06:00", 1, sums], [0, "06:00", 2, demands], [0, "09:00", 3, demands], [0, "20:00", 0, sums]];
  const meter = meterOf(calendar({ switches, matrix: [[0, 0, 0]], flags2: { SEPARATE_SUM_DEMANDS_FLAG: true } }));
  const periods = meter.calendar({ from: "2026-01-05", to: "2026-01-06" });
  assertEquals(pick(periods, "tier demandTier"), [[0, 3], [1, 2], [1, 3], [0, 3]]);
});

Deno.test("a period counts from the anchor, and one in minutes acts on the days on which it falls", () => {
  const program = { switches: FLAT, matrix: [[0, 0, 0, 1]], anchor: "2026-01-01" };
  const days = (rule) =>
    meterOf(calendar({ ...program, recurring: [[rule, 19]] })).calendar(WEEK).filter(({ tier }) => tier)
      .map(({ start }) => start.slice(8, 13));
  assertEquals(days({ MONTH: 15, PERIOD_IN_DAYS: 3, DELTA: 1 }), ["05T00", "08T00"]);
  assertEquals(days({ MONTH: 0, PERIOD_IN_MINUTES: 3600 }), ["06T00", "08T00"]);
});

Deno.test("what cannot be followed is skipped with a warning, but all-ones slots without one", () => {
  const warningsOf = (more) => {
    const meter = meterOf(calendar({ switches: FLAT, matrix: [[0, 0, 0, 1]], ...more }));
    assertEquals(pick(meter.calendar(WEEK), "season tier"), [[0, 0]]);
    return meter.warnings.join("\n");
  };
  const unused = { MONTH: 15, PERIOD_IN_DAYS: 63, DELTA: 63 };
  assertEquals(
    warningsOf({ switches: [...FLAT, [255, "31:63", 7]], recurring: [[unused, 31]], once: [[null, 31]] }),
    "",
  );
  assertMatch(warningsOf({ switches: [...FLAT, [0, "24:00", 1]] }), /^ST54 has a tier switch at an impossible time/);
  assertMatch(warningsOf({ recurring: [[{ MONTH: 15, PERIOD_IN_DAYS: 2 }, 19]] }), /^ST54 .* no ANCHOR_DATE/);
  assertMatch(warningsOf({ once: [["2026-01-06", 4]] }), /^ST54 .* that ST51 does not count/);
  assertMatch(warningsOf({ once: [["2026-01-06", 3]], flags1: { SEASON_CHNG_ARMED_FLAG: true } }), /next demand reset/);
});

Deno.test("with no switch the tier is empty, and half a calendar is an error", () => {
  const meter = meterOf(calendar({ switches: [], matrix: [[0, 0, 0]] }));
  assertEquals(pick(meter.calendar(WEEK), "season tier"), [[0, null]]);
  assertMatch(meter.warnings[0], /no tier switch/);
  const cut = readMeter(edited(buildDump(calendar(PEAK)), { 54: (hex) => hex.slice(0, -2) }));
  assertEquals(assertThrows(() => cut.calendar(WEEK), C1219Error, "ST54").code, "truncated");
});

Deno.test("a range is checked before any work", async () => {
  const run = (...range) => cli(["calendar", "-", ...range], buildDump(calendar(PEAK)));
  assertEquals((await run("--from", "2026-01-01")).status, 2);
  assertEquals((await run("--from", "2026-01-01T00:00Z", "--to", "2026-02-01")).status, 2);
  const { status, stderr } = await run("--from", "0001-01-01", "--to", "9999-01-01");
  assertEquals([status, stderr.includes("36525 days")], [1, true]);
  const switches = Array.from({ length: 60 }, (_, minute) => [0, `00:${minute}`, minute % 2]);
  const busy = meterOf(calendar({ switches, matrix: [[0, 0, 0]] }));
  assertEquals(assertThrows(() => busy.calendar({ from: "2000-01-01", to: "2023-01-01" }), C1219Error).code, "limit");
});
