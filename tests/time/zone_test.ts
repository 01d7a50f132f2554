import { assertEquals, assertThrows } from "@std/assert";
import { C1219Error } from "../../api/mod.ts";
import { dayNumber, parseMoment } from "../../api/time/civil.ts";
import { parseZone } from "../../api/time/zone.ts";
import { seeded } from "../support/random.ts";

const hours = (milliseconds) => milliseconds / 3_600_000;
const at = (text) => Date.parse(`${text}Z`);

Deno.test("a zone's offset changes at the published second", () => {
  for (
    const [name, change, before, after] of [
      ["America/New_York", "2026-03-08T07:00", -5, -4],
      ["America/New_York", "2006-10-29T06:00", -4, -5],
      ["Europe/London", "2026-10-25T01:00", 1, 0],
      ["Australia/Lord_Howe", "2026-04-04T15:00", 11, 10.5],
      ["America/St_Johns", "2026-03-08T05:30", -3.5, -2.5],
    ]
  ) {
    const zone = parseZone(name);
    assertEquals([at(change) - 1, at(change)].map((instant) => hours(zone.offsetAt(instant))), [before, after], name);
  }
});

Deno.test("the standard offset ignores summer time in both hemispheres, and follows a lasting change", () => {
  const standard = (name, date) => hours(parseZone(name).standardOffsetAt(at(`${date}T12:00`)));
  assertEquals([standard("America/New_York", "2026-07-01"), standard("Australia/Sydney", "2026-01-01")], [-5, 10]);
  assertEquals([standard("Europe/Dublin", "2026-07-01"), standard("Asia/Kolkata", "2026-07-01")], [0, 5.5]);
  assertEquals(["2016-04-01", "2016-06-01"].map((date) => standard("America/Caracas", date)), [-4.5, -4]);
  assertEquals(["2014-08-01", "2014-12-01"].map((date) => standard("Europe/Moscow", date)), [4, 3]);
});

Deno.test("offsets are read in their usual spellings, and a wrong zone is a usage error", () => {
  assertEquals(["-05:00", "+0530", "-5", "Z"].map((text) => hours(parseZone(text).fixed)), [-5, 5.5, -5, 0]);
  for (const text of ["Mars/Olympus", "+25:00", "05:00", ""]) {
    assertEquals(assertThrows(() => parseZone(text), C1219Error).code, "usage");
  }
});

Deno.test("dates count as the Gregorian calendar does", () => {
  for (let day = -800; day < 60000; day += 13) {
    const date = new Date(day * 86_400_000);
    assertEquals(dayNumber(date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate()), day);
  }
  assertEquals([dayNumber(2026, 2, 29), dayNumber(2100, 2, 29), dayNumber(2026, 9, 31), dayNumber(2026, 13, 1)], [
    NaN,
    NaN,
    NaN,
    NaN,
  ]);
  assertEquals(parseMoment("2026-03-08T02:15-05:00"), { time: at("2026-03-08T07:15"), isInstant: true });
  assertEquals(parseMoment("2026-03-08"), { time: at("2026-03-08T00:00"), isInstant: false });
  assertEquals(["2026-02-30", "2026-03-08T24:00", "8/3/2026"].map(parseMoment), [undefined, undefined, undefined]);
});

Deno.test("a wall time gives its instant in any order of asking, near changes and far from them", () => {
  const zone = parseZone("America/New_York");
  const random = seeded(11);
  for (let round = 0; round < 5000; round++) {
    const instant = at("2025-01-01T00:00") + random.int(0, 3 * 365 * 24) * 3_600_000 + 1_800_000;
    const shown = instant + zone.offsetAt(instant);
    const isRepeat = zone.offsetAt(instant - 3_600_000) > zone.offsetAt(instant);
    assertEquals(zone.instantOf(shown), isRepeat ? instant - 3_600_000 : instant);
  }
});
