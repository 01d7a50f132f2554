// The commands that say what a dump holds, and whether to trust it.
import type { Command } from "../command.ts";
import { DUMPS, ROW_FORMATS, SHARED_OPTIONS, TABLE } from "./shared.ts";

export const DIAGNOSIS: readonly Command[] = [
  {
    name: "info",
    summary: "a summary of the meter, and which tables the dump lacks",
    ...DUMPS,
    options: SHARED_OPTIONS,
    formats: ["text", "json", "ndjson"],
    examples: ["examples/meter.json"],
    load: () => import("../info.ts"),
  },
  {
    name: "check",
    summary: "what is inconsistent or doubtful; exit status 1 if there are errors",
    ...DUMPS,
    options: SHARED_OPTIONS,
    formats: ROW_FORMATS,
    examples: ["examples/meter.json", "examples/fleet.ndjson --format table"],
    load: () => import("../check.ts"),
  },
  {
    name: "explain",
    summary: "bytes beside their fields",
    ...DUMPS,
    options: [TABLE, {
      name: "path",
      value: "FIELD",
      help: "only this field of the one table, like LP_DATA_SETS1[2].END_READINGS",
    }, ...SHARED_OPTIONS],
    formats: ["text", "json", "ndjson"],
    examples: ["examples/meter.json --table ST52", "examples/meter.json --table ST23 --path TOT_DATA_BLOCK"],
    load: () => import("../explain.ts"),
  },
  {
    name: "diff",
    summary: "the fields that changed between two dumps",
    takes: "two dumps",
    operands: "BEFORE AFTER",
    options: [TABLE, ...SHARED_OPTIONS],
    formats: ROW_FORMATS,
    examples: ["examples/meter.json examples/meter.csv --table ST1,ST5,ST61"],
    load: () => import("../diff.ts"),
  },
];
