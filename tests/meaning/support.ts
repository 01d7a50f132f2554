// Synthetic meters for the tests of what tables mean.
import { readMeter } from "c1219";
import { buildDump } from "../support/dumps.ts";
import { statusFor } from "../support/profiles.ts";

export const meterOf = (tables, options) => readMeter(buildDump(tables), options);
export const pick = (rows, names) => rows.map((row) => names.split(" ").map((name) => row[name]));

/** A wall clock at -05:00. `more` adds to ST51. */
export const clock = (now = "2026-01-20T12:00:00", more = {}) => ({
  51: { ...more, TIME_FUNC_FLAG2: { CAP_TM_ZN_OFFSET_FLAG: true, ...more.TIME_FUNC_FLAG2 } },
  52: { CLOCK_CALENDAR: now, TIME_DATE_QUAL: { DAY_OF_WEEK: 7 } },
  53: { DST_TIME_EFF: "02:00:00", DST_TIME_AMT: 60, TIME_ZONE_OFFSET: -300 },
});

/** Source 0 is kWh delivered, 1 is W, and 2 is hundredths of a volt on phase A. */
export const SOURCES = {
  11: { NBR_UOM_ENTRIES: 3, NBR_SOURCES: 3 },
  12: {
    UOM_ENTRY: [
      { ID_CODE: 0, MULTIPLIER: 2, Q1_ACCOUNTABILITY: true, Q4_ACCOUNTABILITY: true },
      { ID_CODE: 0, TIME_BASE: 4 },
      { ID_CODE: 8, TIME_BASE: 1, MULTIPLIER: 5, SEGMENTATION: 5 },
    ],
  },
  16: { SOURCES_LINK: Array(3).fill({ UOM_ENTRY_FLAG: true, PULSE_ENGR_FLAG: true }) },
};

/** One channel, in blocks of four hours. Each block is `[end time, values, { reading, status }]`, oldest first. */
export function profile(
  blocks,
  { source = 0, endSource = source, format = 2, flags = {}, slots = blocks.length } = {},
) {
  return {
    ...SOURCES,
    61: {
      LP_FLAGS: { BLK_END_READ_FLAG: true, EXTENDED_INT_STATUS_FLAG: true, ...flags },
      ...{ NBR_BLKS_SET1: slots, NBR_BLK_INTS_SET1: 4, NBR_CHNS_SET1: 1, MAX_INT_TIME_SET1: 60 },
    },
    62: {
      LP_SEL_SET1: [{
        CHNL_FLAG: { END_RDG_FLAG: true },
        LP_SOURCE_SELECT: source,
        END_BLK_RDG_SOURCE_SELECT: endSource,
      }],
      INT_FMT_CDE1: format,
    },
    63: statusFor(blocks),
    64: {
      LP_DATA_SETS1: blocks.map(([BLK_END_TIME, values, { reading = 0, status = [] } = {}]) => ({
        BLK_END_TIME,
        END_READINGS: [{ BLOCK_END_READ: reading }],
        LP_INT: values.map((ITEM, slot) => ({ EXTENDED_INT_STATUS: [status[slot] ?? 0], INT_DATA: [{ ITEM }] })),
      })),
    },
  };
}

/** ST51 to ST54. A switch is `[schedule, "hh:mm", tier, flags]`; a date is `[date or RDATE, action]`. */
export function calendar({ switches, matrix, once = [], recurring = [], anchor, flags1 = {}, flags2 = {}, now }) {
  const action = (CALENDAR_CTRL) => ({ CALENDAR_ACTION: { CALENDAR_CTRL } });
  return {
    ...clock(now, {
      TIME_FUNC_FLAG1: { ANCHOR_DATE_FLAG: !!anchor, ...flags1 },
      TIME_FUNC_FLAG2: flags2,
      CALENDAR_FUNC: {
        NBR_SEASONS: matrix.length,
        NBR_SPECIAL_SCHED: matrix[0].length - (flags2.SEPARATE_WEEKDAYS_FLAG ? 7 : 3),
      },
      ...{ NBR_NON_RECURR_DATES: once.length, NBR_RECURR_DATES: recurring.length, NBR_TIER_SWITCHES: switches.length },
    }),
    54: {
      ...anchor && { ANCHOR_DATE: anchor },
      NON_RECURR_DATES: once.map(([NON_RECURR_DATE, code]) => ({ NON_RECURR_DATE, ...action(code) })),
      RECURR_DATES: recurring.map(([RECURR_DATE, code]) => ({ RECURR_DATE, ...action(code) })),
      TIER_SWITCHES: switches.map(([DAY_SCH_NUM, time, NEW_TIER, flags]) => ({
        TIER_SWITCH: { NEW_TIER, SWITCH_HOUR: +time.slice(0, 2), SWITCH_MIN: +time.slice(3), ...flags },
        DAY_SCH_NUM,
      })),
      DAILY_SCHEDULE_ID_MATRIX: matrix,
    },
  };
}

/** ST71 and ST76. An entry is `[time, sequence, code, argument]`, in the order of the slots. */
export function eventLog(entries, header = {}, argumentLength = 2) {
  return {
    71: { EVENT_DATA_LENGTH: argumentLength, NBR_EVENT_ENTRIES: entries.length },
    76: {
      NBR_VALID_ENTRIES: entries.length,
      LAST_ENTRY_ELEMENT: entries.length - 1,
      ...header,
      ENTRIES: entries.map(([EVENT_TIME, EVENT_SEQ_NBR, code = 1, EVENT_ARGUMENT]) => ({
        EVENT_TIME,
        EVENT_SEQ_NBR,
        EVENT_CODE: { TBL_PROC_NBR: code % 2048, STD_VS_MFG_FLAG: code >= 2048 },
        EVENT_ARGUMENT,
      })),
    },
  };
}

/** The dump with some tables' hex changed: each edit takes the old hex, and gives the table, or nothing to drop it. */
export function edited(dump, edits) {
  const tables = { ...dump.tables };
  for (const [id, edit] of Object.entries(edits)) {
    tables[id] = edit(tables[id]);
    if (tables[id] === undefined) delete tables[id];
  }
  return { tables };
}

export const dropped = () => undefined;
