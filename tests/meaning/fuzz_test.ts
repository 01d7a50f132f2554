// Damaged dumps may give a result or a C1219Error, and nothing else. FUZZ_ROUNDS asks for a longer run.
import { assert } from "@std/assert";
import { C1219Error, readMeter } from "c1219";
import { buildDump } from "../support/dumps.ts";
import { seeded } from "../support/random.ts";
import { sampleMeter } from "../support/sample.ts";

const ROUNDS = Number(Deno.env.get("FUZZ_ROUNDS") ?? 100);
const RANGE = { from: "2026-03-01", to: "2026-03-20" };
const { 0: _, ...USER_DEFINED } = buildDump({
  81: { NBR_XFR_LIST_ITEMS: 2, UDT_FUNC_CTRL: { NBR_UDTS: 1, DATA_ACCESS_METHOD: 2 }, UDT_0_SIZE: 9 },
  82: { UDT_LIST: [23, 54].map((TBL_PROC_NBR) => ({ TABLE_ID: { TBL_PROC_NBR, SELECTOR: 1 }, INDEX: [2], COUNT: 4 })) },
  83: { UDT_DATA_SETS: [{ LAST_ITEM_NBR: 1 }] },
  84: {},
}).tables;
const SAMPLE = sampleMeter(1, 2).tables;
const SEED = {
  ...SAMPLE,
  ...USER_DEFINED,
  ...{
    4: "00".repeat(20),
    26: "00010000000000",
    55: `${SAMPLE[52]}0100`,
    74: SAMPLE[76],
    4150: `001a04010000${SAMPLE[54]}`,
  },
};

function damaged(random) {
  const tables = Object.fromEntries(Object.entries(SEED).map(([id, hex]) => [id, Uint8Array.fromHex(hex)]));
  for (const id of new Set(Array.from({ length: random.int(1, 5) }, () => random.pick(Object.keys(SEED))))) {
    const bytes = tables[id];
    const at = random.int(0, bytes.length - 1);
    random.pick([
      () => delete tables[id],
      () => tables[id] = bytes.subarray(0, at),
      () =>
        tables[id] = [{ offset: 0, hex: bytes.subarray(0, at >> 1).toHex() }, {
          offset: at,
          hex: bytes.subarray(at).toHex(),
        }],
      () => tables[id] = random.bytes(random.int(0, bytes.length * 2)),
      () => bytes.fill(random.pick([0, 255]), at),
      () => bytes[at] = random.int(0, 255),
      () => bytes[at % 12] ^= 1 << random.int(0, 7),
    ])();
  }
  return { tables };
}

Deno.test("damaged dumps give results or C1219Errors, with one-line messages", () => {
  const whole = readMeter({ tables: SEED });
  for (let seed = 0; seed < ROUNDS; seed++) {
    const random = seeded(seed);
    const meter = readMeter(damaged(random), random.pick([{}, { edition: "draft" }, { zone: "Europe/Oslo" }]));
    const actions = [
      ...["registers", "events", "info", "check", "tiers"].map((name) => () => meter[name]()),
      () => meter.calendar(RANGE),
      () => meter.calls(RANGE),
      () => meter.usage({ by: ["day", "tier"] }),
      () => meter.table(84),
      () => whole.diff(meter),
      () => meter.locateProfile({ since: RANGE.from }),
    ];
    for (const action of actions) {
      try {
        action();
      } catch (error) {
        assert(error instanceof C1219Error && !/\n|undefined/.test(error.message), `seed ${seed}: ${error.stack}`);
      }
    }
    for (const text of meter.warnings) assert(!/\n|undefined|NaN/.test(text), `seed ${seed}: ${text}`);
  }
});
