// The meters that are damaged, and all that can be asked of one.
import { C1219Error, encode, readMeter } from "c1219";
import { COMMANDS } from "../../api/commands/mod.ts";
import { parseDump } from "../../api/input/parse.ts";
import { parseTableId } from "../../api/table_id.ts";
import { tablesOf } from "../input/readings.ts";
import { buildDump } from "../support/dumps.ts";
import { offsetTables, profileDump, WALL } from "../support/profiles.ts";
import { seeded } from "../support/random.ts";
import { randomConfiguration, randomProfile } from "../support/random_profile.ts";
import { sampleMeter } from "../support/sample.ts";
import { randomMeter } from "../tables/random_meter.ts";
import { checkMessage, command, must, outcome, spelled } from "./oracles.ts";

const RANGE = { from: "2026-03-06", to: "2026-03-13" };
const { 0: _, ...USER_DEFINED } = buildDump({
  81: { NBR_XFR_LIST_ITEMS: 2, UDT_FUNC_CTRL: { NBR_UDTS: 1, DATA_ACCESS_METHOD: 2 }, UDT_0_SIZE: 9 },
  82: { UDT_LIST: [23, 54].map((TBL_PROC_NBR) => ({ TABLE_ID: { TBL_PROC_NBR, SELECTOR: 1 }, INDEX: [2], COUNT: 4 })) },
  83: { UDT_DATA_SETS: [{ LAST_ITEM_NBR: 1 }] },
  84: {},
}).tables;
const SAMPLE = sampleMeter(1, 2).tables;

/** A meter that has something for every command. */
export const FULL = {
  ...SAMPLE,
  ...USER_DEFINED,
  4: "00".repeat(20),
  26: "00010000000000",
  55: `${SAMPLE[52]}0100`,
  74: SAMPLE[76],
  4150: `001a04010000${SAMPLE[54]}`,
};

/** Each has hex by table number: the full one, a change of the clocks, odd profiles, and every table in odd formats. */
export const METERS = [
  FULL,
  profileDump(["01:00", "03:00", "04:00"].map((time) => [`2026-03-08T${time}:00`, [1, 2, 3, 4]]), {
    clock: WALL,
    tables: offsetTables(-300),
  }).tables,
  ...[1, 2, 3, 4, 5, 6].map(seeded).map((random) =>
    randomProfile(random, { ...randomConfiguration(random), channels: random.int(1, 4), slots: 9 }).dump.tables
  ),
  ...[1, 2, 3].map((seed) =>
    Object.fromEntries(Object.entries(encode(randomMeter(seed)).tables).map(([id, hex]) => [parseTableId(id), hex]))
  ),
];

export const OPTIONS = [
  ...[{}, {}, {}, { edition: "draft" }, { edition: "1997", time4: "iso9506" }, { showSecrets: true, primary: true }],
  ...[{ zone: "America/New_York" }, { zone: "Australia/Lord_Howe", clock: "wall" }, { zone: "-05:00", scale: 1e300 }],
  { assume: "DATA_ORDER=1,TM_FORMAT=2,NBR_SUMMATIONS=2" },
];

function columnsOf({ start, end, channels }) {
  return [start, end, channels.map(({ value, raw, status, unit }) => [value, raw, status, unit])];
}

/** Encoding what was decoded gives every table back that was not withheld. */
function roundTrip(meter, { tables, options }) {
  const decoded = JSON.parse(spelled(meter.decode()));
  if (Object.values(decoded.tables).some(({ withheld }) => withheld)) return decoded;
  const encoded = outcome(() => encode(decoded, options));
  must(!(encoded instanceof C1219Error), `encode refuses what decode gave: ${encoded.message}`);
  // A whole table is the same with an offset of 0 as with none.
  const [before, after] = [{ tables }, encoded].map((dump) => tablesOf(parseDump(dump)));
  for (const id of Object.keys({ ...before, ...after })) {
    const [was, is] = [before[id], after[id]].map((held) =>
      JSON.stringify(typeof held === "string" ? { 0: held } : held)
    );
    must(was === is, `decode and encode change a table: ${id} from ${was} to ${is}`);
  }
  return decoded;
}

/** Each takes the meter, and the trial, whose `id` is a table that was damaged. */
export const METHODS = {
  ...Object.fromEntries(["registers", "events", "info", "check", "tiers"].map((name) => [name, (m) => m[name]()])),
  names: (meter) => [meter.id, meter.tableIds, meter.sets],
  table: (meter, { id }) => [meter.table(id), meter.table(84)],
  decode: roundTrip,
  profile: (meter) => meter.sets.map((set) => columnsOf(meter.profile({ set }))),
  borrow: (meter) => columnsOf(meter.profile({ borrow: true, ...RANGE })),
  usage: (meter) => [meter.usage({ by: "month" }), meter.usage({ by: ["day", "tier"] })],
  calendar: (meter) => meter.calendar(RANGE),
  calls: (meter) => meter.calls(RANGE),
  explain: (meter, { id }) => [...meter.explain(id)],
  diff: (meter) => readMeter({ tables: FULL }).diff(meter),
  locate: (meter, { id }) => meter.locate(id, [...meter.explain(id)].findLast(({ path }) => path)?.path ?? "A[0]"),
  locateProfile: (meter) => meter.locateProfile({ since: RANGE.from }),
};

const DATES = ["--from", RANGE.from, "--to", RANGE.to];
const VARIANTS = {
  intervals: [[], ["--wide"], ["--tou", ...DATES]],
  usage: [[], ["--by", "month,tier"]],
  calendar: [DATES],
  calls: [DATES],
  diff: [["full.json"]],
};
/** For each command that reads dumps, its arguments in every format. */
const RUNS = COMMANDS.filter(({ takes }) => takes.endsWith("dumps")).map(({ name, formats }) =>
  formats.flatMap((format) => (VARIANTS[name] ?? [[]]).map((more) => [name, "dump.json", "--format", format, ...more]))
);

/** The name of a method, or the arguments of a command. */
export function drawAction({ pick, chance }) {
  return chance(0.7) ? pick(Object.keys(METHODS)) : pick(chance(0.3) ? RUNS[0] : pick(RUNS));
}

function flagsOf({ tdl, ...options }) {
  const flags = Object.entries(options).map(([name, value]) =>
    `--${name.replace("Secrets", "-secrets")}${value === true ? "" : `=${value}`}`
  );
  return tdl === undefined ? flags : [...flags, "--tdl", "own.tdl"];
}

/** Does a trial's `actions` to its `tables`, and gives all that came out. */
export async function exercise(trial) {
  const { tables, options, actions } = trial;
  const meter = outcome(() => readMeter({ tables }, options));
  if (meter instanceof C1219Error) return spelled(meter);
  let text = "";
  for (const action of actions) {
    if (typeof action === "string") text += spelled(outcome(() => METHODS[action](meter, trial)));
    else {
      const [dump, full] = [tables, FULL].map((tables) => `${JSON.stringify({ tables })}\n`);
      text += await command([...action, ...flagsOf(options)], {
        "dump.json": dump,
        "full.json": full,
        "own.tdl": options.tdl,
      });
    }
  }
  return text + meter.warnings.map((warning) => checkMessage(warning));
}
