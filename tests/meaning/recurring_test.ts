import { assertEquals, assertThrows } from "@std/assert";
import { C1219Error, recurringDates } from "c1219";

const [SUNDAY, MONDAY, THURSDAY] = [0, 1, 4];
const years = (date, first, last = first) => recurringDates(date, { from: `${first}-01-01`, to: `${last + 1}-01-01` });

// 4 July and 25 December were Saturdays in 2020 and 2021, and Sundays in 2021 and 2022.
const HOLIDAYS = [
  [0, "Independence Day", 7, 4, 0, 2026, "2026-07-04"],
  [1, "Victoria Day, the Monday before 25 May", 5, 25, MONDAY, 2025, "2025-05-19 2026-05-18 2027-05-24"],
  [2, "Labor Day", 9, 1, MONDAY, 2025, "2025-09-01 2026-09-07"],
  [3, "the start of US daylight saving", 3, 1, SUNDAY, 2025, "2025-03-09 2026-03-08"],
  [4, "Martin Luther King Day", 1, 1, MONDAY, 2025, "2025-01-20 2026-01-19"],
  [5, "US Thanksgiving", 11, 1, THURSDAY, 2024, "2024-11-28 2025-11-27"],
  [6, "Memorial Day", 5, 1, MONDAY, 2025, "2025-05-26 2026-05-25 2027-05-31"],
  [7, "Christmas and Boxing Day", 12, 25, 0, 2026, "2026-12-25 2026-12-26"],
  [8, "Christmas, Sunday to Monday", 12, 25, 0, 2021, "2021-12-25 2022-12-26"],
  [9, "Christmas, Sunday to Friday", 12, 25, 0, 2021, "2021-12-25 2022-12-23"],
  [10, "Christmas, Saturday to Monday", 12, 25, 0, 2021, "2021-12-27 2022-12-25"],
  [11, "Christmas, Saturday to Friday", 12, 25, 0, 2021, "2021-12-24 2022-12-25"],
  [12, "England's New Year bank holiday", 1, 1, 0, 2022, "2022-01-03 2023-01-02 2024-01-01"],
  [13, "Christmas, weekend to Friday", 12, 25, 0, 2021, "2021-12-24 2022-12-23 2023-12-25"],
  [14, "Independence Day as US offices keep it", 7, 4, 0, 2020, "2020-07-03 2021-07-05 2022-07-04"],
  [15, "Boxing Day", 12, 25, 0, 2026, "2026-12-26"],
];

for (const [OFFSET, name, MONTH, DAY, WEEKDAY, first, dates] of HOLIDAYS) {
  Deno.test(`RDATE offset ${OFFSET}: ${name}`, () => {
    const expected = dates.split(" ");
    assertEquals(years({ MONTH, DAY, WEEKDAY, OFFSET }, first, +expected.at(-1).slice(0, 4)), expected);
  });
}

Deno.test("a shift crosses the year, and a day that its month lacks is skipped", () => {
  assertEquals(years({ MONTH: 1, DAY: 1, OFFSET: 14 }, 2021, 2022), ["2021-01-01", "2021-12-31"]);
  assertEquals(years({ MONTH: 2, DAY: 29 }, 2097, 2104), ["2104-02-29"]);
  assertEquals(years({ MONTH: 13, DAY: 31 }, 2026).map((date) => +date.slice(5, 7)), [1, 3, 5, 7, 8, 10, 12]);
});

Deno.test("weekly and periodic dates", () => {
  const range = { from: "2026-01-01", to: "2026-01-20", anchor: "2026-01-05" };
  assertEquals(recurringDates({ MONTH: 14, WEEKDAY: MONDAY }, range), ["2026-01-05", "2026-01-12", "2026-01-19"]);
  assertEquals(recurringDates({ MONTH: 15, PERIOD_IN_DAYS: 10, DELTA: 2 }, range), ["2026-01-07", "2026-01-17"]);
  assertEquals(recurringDates({ MONTH: 15, PERIOD_IN_DAYS: 63, DELTA: 63 }, range), []);
  assertEquals(recurringDates({ MONTH: 0, PERIOD_IN_MINUTES: 900 }, { ...range, to: "2026-01-06" }), [
    "2026-01-05T00:00:00",
    "2026-01-05T15:00:00",
  ]);
});

Deno.test("wrong arguments and huge ranges are errors", () => {
  const code = (date, range) => assertThrows(() => recurringDates(date, range), C1219Error).code;
  const range = { from: "2026-01-01", to: "2030-01-01" };
  assertEquals(code({ MONTH: 15, PERIOD_IN_DAYS: 1 }, range), "usage");
  assertEquals(code({ MONTH: 16 }, range), "usage");
  assertEquals(code(null, range), "usage");
  assertEquals(code({ MONTH: 1 }), "usage");
  assertEquals(code({ MONTH: 0, PERIOD_IN_MINUTES: 1 }, { ...range, anchor: "2026-01-01" }), "limit");
  assertEquals(years({ MONTH: 1, DAY: 1 }, 2000, 2099).length, 100);
  assertEquals(code({ MONTH: 1, DAY: 1 }, { from: "2000-01-01", to: "2100-01-02" }), "limit");
});
