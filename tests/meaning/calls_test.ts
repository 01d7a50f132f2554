import { assertEquals, assertMatch, assertThrows } from "@std/assert";
import { C1219Error } from "c1219";
import { calendar, meterOf, pick } from "./support.ts";

// 5 January 2026 is a Monday.
const WEEK = { from: "2026-01-05", to: "2026-01-12" };
const call = (when, START_TIME, control) => ({
  ...when,
  START_TIME,
  ORIGINATE_CTRL: { SECONDARY_PHONE_NUMBER: 7, ...control },
});
const on = (ORIGINATE_DATE, ...rest) => call({ ORIGINATE_DATE }, ...rest);

function modem({ recurring = [], once = [], weekly = [], windows = [], anchor }, more) {
  return meterOf({
    ...more,
    91: {
      TELEPHONE_FLAGS: { S_ANCHOR_DATE_FLAG: !!anchor },
      ...{ NBR_ORIGINATE_WINDOWS: windows.length, PREFIX_LENGTH: 4, NBR_ORIGINATE_NUMBERS: 2, PHONE_NUMBER_LENGTH: 9 },
      NBR_RECURRING_DATES: recurring.length,
      NBR_NON_RECURRING_DATES: once.length,
      NBR_WEEKLY_SCHEDULES: weekly.length,
    },
    93: {
      ORIGINATE_PHONE_NUMBERS: {
        PREFIX: "9,",
        PHONE_NUMBERS: [{ PHONE_NUMBER: "5550100" }, { PHONE_NUMBER: "5550101" }],
      },
      WINDOWS: windows,
    },
    94: {
      ...anchor && { S_ANCHOR_DATE: anchor },
      ...{ RECURRING_DATES: recurring, NON_RECURRING_DATES: once, WEEKLY_SCHEDULES: weekly },
    },
  });
}

const timesOf = (meter) => meter.calls(WEEK).map(({ time }) => time.slice(8, 16));

Deno.test("calls come in order, with their numbers as dialled; number 7 is no call", () => {
  const meter = modem({
    recurring: [on({ MONTH: 13, DAY: 9 }, "01:00:00", { SECONDARY_PHONE_NUMBER: 1 })],
    once: [
      on("2026-01-06", "02:00:00"),
      on("2026-01-07", "02:00:00", { PRIMARY_PHONE_NUMBER: 7 }),
      on("2026-01-12", "00:00:00"),
    ],
    weekly: [call({ DAYS: { MONDAY: true } }, "00:00:00", { PRIMARY_PHONE_NUMBER: 1 })],
  });
  assertEquals(pick(meter.calls(WEEK), "time reason primary secondary"), [
    ["2026-01-05T00:00:00", "weekly", "9,5550101", ""],
    ["2026-01-06T02:00:00", "once", "9,5550100", ""],
    ["2026-01-09T01:00:00", "recurring", "9,5550100", "9,5550101"],
  ]);
  assertEquals(meter.warnings, []);
});

Deno.test("a call waits for its window, even from before the range, and a window runs past midnight", () => {
  const windows = [{ BEGIN_WINDOW_TIME: "23:00:00", WINDOW_DURATION: "02:00:00", WINDOW_DAYS: { TUESDAY: true } }];
  const once = [["2025-12-31", "01:00:00"], ["2026-01-07", "00:59:00"], ["2026-01-07", "01:00:00"]]
    .map((when) => on(...when, { USE_WINDOWS: true }));
  assertEquals(timesOf(modem({ once, windows })), ["06T23:00", "07T00:59"]);
  const closed = modem({ once });
  assertEquals(timesOf(closed), []);
  assertMatch(closed.warnings[0], /ST93 opens none/);
});

Deno.test("the anchor is ST94's, else ST54's, else the call is skipped", () => {
  const recurring = [on({ MONTH: 15, PERIOD_IN_DAYS: 7, DELTA: 1 }, "03:00:00")];
  const tou = calendar({ switches: [], matrix: [[0, 0, 0]], anchor: "2026-01-01" });
  assertEquals(timesOf(modem({ recurring, anchor: "2026-01-02" }, tou)), ["10T03:00"]);
  assertEquals(timesOf(modem({ recurring }, tou)), ["09T03:00"]);
  const adrift = modem({ recurring });
  assertEquals(timesOf(adrift), []);
  assertMatch(adrift.warnings[0], /no anchor/);
});

Deno.test("a period in minutes counts from the anchor's START_TIME, within the limit", () => {
  const every = (PERIOD_IN_MINUTES) =>
    modem({ recurring: [on({ MONTH: 0, PERIOD_IN_MINUTES }, "06:00:00")], anchor: "2026-01-04" });
  assertEquals(timesOf(every(3600)), ["06T18:00", "09T06:00", "11T18:00"]);
  assertEquals(assertThrows(() => every(1).calls({ ...WEEK, to: "2027-01-05" }), C1219Error).code, "limit");
});
