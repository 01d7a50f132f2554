// The synthetic meter of examples/: a house with solar panels in New York's zone, read on 12 March 2026.
// Its week has the start of daylight saving and a short outage. `deno run -A tests/support/sample.ts` writes the files.
import { buildDump } from "./dumps.ts";
import { seeded } from "./random.ts";

const [QUARTER, HOUR, DAY] = [900_000, 3_600_000, 86_400_000];
const DST_START = Date.parse("2026-03-08T07:00Z");
const READ_AT = Date.parse("2026-03-12T14:05:30Z");
const OUTAGE = [Date.parse("2026-03-10T19:52:10Z"), Date.parse("2026-03-10T21:08:45Z")];
const WH_A_PULSE = 0.3;
const TDL = Deno.readTextFileSync(new URL("../../examples/vendor.tdl", import.meta.url));

const local = (instant) => new Date(instant - (instant >= DST_START ? 4 : 5) * HOUR);
const shown = (instant) => local(instant).toISOString().slice(0, 19);

/** Tier 0 is off-peak, 1 the shoulder and 2 the peak. */
function tierAt(instant) {
  const [day, hour] = [local(instant).getUTCDay(), local(instant).getUTCHours()];
  return day === 0 || day === 6 || hour < 7 || hour >= 21 ? 0 : hour >= 16 ? 2 : 1;
}

/** Pulses delivered, received and reactive, for each quarter of an hour. */
function intervalsOf(random, count) {
  const last = Math.floor(READ_AT / QUARTER) * QUARTER;
  const clouds = Array.from({ length: 64 }, () => 0.35 + 0.65 * random.next());
  return Array.from({ length: count }, (_, index) => {
    const start = last - (count - index) * QUARTER;
    const hour = local(start).getUTCHours() + local(start).getUTCMinutes() / 60;
    const bump = (centre, width) => Math.exp(-(((hour - centre) / width) ** 2));
    const watts = 320 + 120 * random.next() + (1300 * bump(7.2, 1) + 2300 * bump(19, 2)) * (0.7 + 0.6 * random.next());
    const sun = Math.max(0, Math.cos((start % DAY / HOUR - 17.1) * Math.PI / 11.6)) ** 2 * 3400 *
      clouds[Math.floor(start / DAY) % 64];
    const powered = 1 - Math.max(0, Math.min(start + QUARTER, OUTAGE[1]) - Math.max(start, OUTAGE[0])) / QUARTER;
    const pulses = [Math.max(0, watts - sun), Math.max(0, sun - watts), watts * 0.22].map((w) =>
      Math.round(w * powered / 4 / WH_A_PULSE)
    );
    const code = powered === 1 ? 0 : powered ? 2 : 4;
    const common = (start >= DST_START ? 1 : 0) | (code ? 2 : 0);
    return { start, pulses, status: [common << 4 | code, code << 4 | code] };
  });
}

function profileTables(intervals, days, opening) {
  const totals = [...opening];
  const blocks = Array.from({ length: days }, (_, day) => {
    const part = intervals.slice(day * 96, day * 96 + 96);
    for (const { pulses } of part) pulses.forEach((count, channel) => totals[channel] += count);
    const filler = { status: [255, 255], pulses: [65535, 65535, 65535] };
    return {
      BLK_END_TIME: shown(part.at(-1).start + QUARTER),
      END_READINGS: totals.map((total) => ({ BLOCK_END_READ: total })),
      LP_INT: Array.from({ length: 96 }, (_, slot) => part[slot] ?? filler)
        .map(({ status, pulses }) => ({ EXTENDED_INT_STATUS: status, INT_DATA: pulses.map((ITEM) => ({ ITEM })) })),
    };
  });
  const newest = Math.min(2, days - 1);
  return {
    61: {
      LP_MEMORY_LEN: days * 797,
      LP_FLAGS: { BLK_END_READ_FLAG: true, EXTENDED_INT_STATUS_FLAG: true },
      LP_FMATS: { INV_UINT16_FLAG: true },
      ...{ NBR_BLKS_SET1: days, NBR_BLK_INTS_SET1: 96, NBR_CHNS_SET1: 3, MAX_INT_TIME_SET1: 15 },
    },
    62: {
      LP_SEL_SET1: [0, 1, 2].map((n) => ({
        CHNL_FLAG: { END_RDG_FLAG: true },
        LP_SOURCE_SELECT: n,
        END_BLK_RDG_SOURCE_SELECT: n,
      })),
      INT_FMT_CDE1: 2,
    },
    63: {
      LP_STATUS_SET1: {
        LP_SET_STATUS_FLAGS: { LIST_TYPE: 1, ACTIVE_MODE_FLAG: true },
        ...{ NBR_VALID_BLOCKS: days, LAST_BLOCK_ELEMENT: newest, LAST_BLOCK_SEQ_NBR: 410, NBR_UNREAD_BLOCKS: 1 },
        NBR_VALID_INT: intervals.length - (days - 1) * 96,
      },
    },
    64: { LP_DATA_SETS1: blocks.map((_, index) => blocks[(index + days - 1 - newest) % days]) },
  };
}

function registerTables(intervals, opening) {
  const block = (share, wanted) => {
    const part = intervals.filter(wanted);
    const peak = part.reduce((best, each) => each.pulses[0] > best.pulses[0] ? each : best);
    return {
      SUMMATIONS: opening.map((count, channel) =>
        part.reduce((sum, { pulses }) => sum + pulses[channel], count * share)
      ),
      DEMANDS: [{ EVENT_TIME: [shown(peak.start + QUARTER)], DEMAND: [Math.round(peak.pulses[0] * WH_A_PULSE * 4)] }],
    };
  };
  return {
    21: {
      REG_FUNC1_FLAGS: { DATE_TIME_FIELD_FLAG: true, DEMAND_RESET_CTR_FLAG: true },
      ...{
        NBR_SUMMATIONS: 3,
        NBR_DEMANDS: 1,
        NBR_OCCUR: 1,
        NBR_TIERS: 3,
        NBR_PRESENT_DEMANDS: 1,
        NBR_PRESENT_VALUES: 1,
      },
    },
    22: { SUMMATION_SELECT: [0, 1, 2], DEMAND_SELECT: [3], MIN_OR_MAX_FLAGS: [0] },
    23: {
      NBR_DEMAND_RESETS: 13,
      TOT_DATA_BLOCK: block(1, () => true),
      TIER_DATA_BLOCK: [0.5, 0.2, 0.3].map((share, tier) => block(share, ({ start }) => tierAt(start) === tier)),
    },
    27: { PRESENT_DEMAND_SELECT: [3], PRESENT_VALUE_SELECT: [4] },
    28: { PRESENT_DEMAND: [{ DEMAND_VALUE: 0 }], PRESENT_VALUE: [24120] },
  };
}

const unit = (ID_CODE, TIME_BASE, ...quadrants) => ({
  ID_CODE,
  TIME_BASE,
  ...Object.fromEntries(quadrants.map((n) => [`Q${n}_ACCOUNTABILITY`, true])),
});
const yearly = (CALENDAR_CTRL, MONTH, DAY, OFFSET = 0, WEEKDAY = 0) => ({
  RECURR_DATE: { MONTH, OFFSET, WEEKDAY, DAY },
  CALENDAR_ACTION: { CALENDAR_CTRL },
});
const switchAt = (DAY_SCH_NUM, SWITCH_HOUR, NEW_TIER) => ({ TIER_SWITCH: { NEW_TIER, SWITCH_HOUR }, DAY_SCH_NUM });
const pulsed = { UOM_ENTRY_FLAG: true, CONSTANTS_FLAG: true, CONSTANT_TO_BE_APPLIED: true };

const PROGRAM = {
  0: { FORMAT_CONTROL_3: { NI_FORMAT1: 10, NI_FORMAT2: 8 }, DEVICE_CLASS: [68, 69, 77, 79], DIM_MFG_STATUS_USED: 1 },
  3: { ED_MODE: { METERING_FLAG: true } },
  11: {
    SOURCE_FLAGS: { BLOCK_DEMAND_FLAG: true },
    NBR_UOM_ENTRIES: 5,
    NBR_CONSTANTS_ENTRIES: 3,
    CONSTANTS_SELECTOR: 2,
    NBR_SOURCES: 5,
  },
  12: {
    UOM_ENTRY: [
      ...[unit(0, 0, 1, 4), unit(0, 0, 2, 3), unit(1, 0, 1, 2)].map((entry) => ({ ...entry, MULTIPLIER: 5 })),
      unit(0, 4, 1, 4),
      { ...unit(8, 1), MULTIPLIER: 5, SEGMENTATION: 1 },
    ],
  },
  15: { SELECTION: [0, 1, 2].map(() => ({ MULTIPLIER: WH_A_PULSE * 100 })) },
  16: {
    SOURCES_LINK: [pulsed, pulsed, pulsed, ...[3, 4].map(() => ({ UOM_ENTRY_FLAG: true, PULSE_ENGR_FLAG: true }))],
  },
  51: {
    TIME_FUNC_FLAG2: { CAP_TM_ZN_OFFSET_FLAG: true },
    CALENDAR_FUNC: { NBR_SEASONS: 2, NBR_SPECIAL_SCHED: 1 },
    ...{ NBR_RECURR_DATES: 8, NBR_TIER_SWITCHES: 7, CALENDAR_TBL_SIZE: 53 },
  },
  52: {
    CLOCK_CALENDAR: shown(READ_AT),
    TIME_DATE_QUAL: { DAY_OF_WEEK: 4, DST_FLAG: true, TM_ZN_APPLIED_FLAG: true, DST_APPLIED_FLAG: true },
  },
  53: { DST_TIME_EFF: "02:00:00", DST_TIME_AMT: 60, TIME_ZONE_OFFSET: -300 },
  54: {
    // Daylight saving, the summer and winter seasons, and four holidays.
    RECURR_DATES: [[1, 3, 1, 3], [2, 11, 1, 2], [4, 6, 1], [3, 10, 1], [19, 1, 1, 14], [19, 7, 4, 14], [
      19,
      11,
      1,
      5,
      4,
    ], [19, 12, 25, 14]]
      .map((date) => yearly(...date)),
    TIER_SWITCHES: [[0, 0, 0], [1, 7, 1], [1, 16, 2], [1, 21, 0], [2, 7, 1], [2, 14, 2], [2, 20, 0]].map((entry) =>
      switchAt(...entry)
    ),
    DAILY_SCHEDULE_ID_MATRIX: [[0, 0, 1, 0], [0, 0, 2, 0]],
  },
  71: { EVENT_DATA_LENGTH: 2, NBR_EVENT_ENTRIES: 6 },
  76: {
    ...{ EVENT_FLAGS: { LIST_TYPE: 1 }, NBR_VALID_ENTRIES: 5, LAST_ENTRY_ELEMENT: 4, LAST_ENTRY_SEQ_NBR: 45 },
    ENTRIES: [
      [Date.parse("2026-02-17T16:20:04Z"), 10, 7, [54, 0]],
      [Date.parse("2026-03-01T05:00:00Z"), 20],
      [DST_START + 1000, 22],
      [OUTAGE[0], 1],
      [OUTAGE[1], 2],
    ].map(([instant, TBL_PROC_NBR, USER_ID = 0, EVENT_ARGUMENT], index) => (
      { EVENT_TIME: shown(instant), EVENT_SEQ_NBR: 41 + index, USER_ID, EVENT_CODE: { TBL_PROC_NBR }, EVENT_ARGUMENT }
    )),
  },
  91: {
    NBR_ORIGINATE_WINDOWS: 1,
    PREFIX_LENGTH: 1,
    NBR_ORIGINATE_NUMBERS: 2,
    PHONE_NUMBER_LENGTH: 10,
    NBR_RECURRING_DATES: 1,
    NBR_WEEKLY_SCHEDULES: 1,
  },
  93: {
    ORIGINATE_PHONE_NUMBERS: {
      PREFIX: "1",
      PHONE_NUMBERS: [{ PHONE_NUMBER: "2125550100" }, { PHONE_NUMBER: "2125550101" }],
    },
    WINDOWS: [{
      BEGIN_WINDOW_TIME: "01:30:00",
      WINDOW_DURATION: "03:00:00",
      WINDOW_DAYS: { MONDAY: true, THURSDAY: true },
    }],
  },
  94: {
    RECURRING_DATES: [{
      ORIGINATE_DATE: { MONTH: 13, DAY: 1 },
      START_TIME: "00:10:00",
      ORIGINATE_CTRL: { SECONDARY_PHONE_NUMBER: 1, USE_WINDOWS: true },
    }],
    WEEKLY_SCHEDULES: [{
      DAYS: { SUNDAY: true },
      START_TIME: "23:00:00",
      ORIGINATE_CTRL: { SECONDARY_PHONE_NUMBER: 7 },
    }],
  },
};

export function sampleMeter(serial = 1, days = 8) {
  const id = `DEMO-${String(serial).padStart(4, "0")}`;
  const intervals = intervalsOf(seeded(serial), (days - 1) * 96 + 36);
  const opening = [24_000_000, 9_000_000, 5_500_000];
  return buildDump({
    ...PROGRAM,
    1: {
      MANUFACTURER: "DEMO",
      ED_MODEL: "SYNTH-1",
      HW_VERSION_NUMBER: 1,
      FW_VERSION_NUMBER: 2,
      FW_REVISION_NUMBER: 4,
      MFG_SERIAL_NUMBER: `${70000000 + serial}`,
    },
    5: { IDENTIFICATION: id },
    ...profileTables(intervals, days, opening),
    ...registerTables(intervals, opening),
  });
}

/** The files of examples/, by name. */
export function sampleFiles() {
  const meter = sampleMeter();
  const site = {
    RADIO: { JOINED_FLAG: true, BAND: 1 },
    JOINED_AT: "2025-01-27T09:41:00",
    NBR_PHASES: 2,
    PHASES: [{ VOLTS: 121, ANGLE: 0 }, { VOLTS: 120, ANGLE: -1800 }],
  };
  const vendor = buildDump({ 0: PROGRAM[0], 5: { IDENTIFICATION: "DEMO-0001" }, 2053: site }, { tdl: TDL });
  const fleet = [2, 3, 4].map((serial) => sampleMeter(serial, 2));
  return {
    "meter.json": `${JSON.stringify(meter, null, 2)}\n`,
    "vendor.json": `${JSON.stringify(vendor, null, 2)}\n`,
    "meter.csv": `table,hex\n${Object.entries(fleet[0].tables).map((row) => `${row}\n`).join("")}`,
    "fleet.ndjson": fleet.map((dump) => `${JSON.stringify(dump)}\n`).join(""),
  };
}

if (import.meta.main) {
  for (const [name, text] of Object.entries(sampleFiles())) {
    Deno.writeTextFileSync(new URL(`../../examples/${name}`, import.meta.url), text);
  }
}
