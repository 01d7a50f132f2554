// Every command, declared once.
import { CLOCKS, EDITIONS, TIME4_READINGS } from "../meter/settings.ts";
import type { Format } from "../output/formats.ts";
import type { Command, Option } from "./command.ts";

const TDL: Option = {
  name: "tdl",
  value: "FILE",
  isRepeatable: true,
  help: "definitions of more tables, such as the manufacturer's",
};

/** The options of every command that reads meters. */
export const SHARED_OPTIONS: readonly Option[] = [
  { name: "zone", value: "ZONE", help: "the meter's zone: America/New_York, or a standard offset like -05:00" },
  { name: "clock", choices: CLOCKS, help: "what the meter's clock shows, if ST52 is missing or wrong" },
  { name: "edition", choices: EDITIONS, help: "the layouts to use (default: by ST0 and the tables' lengths)" },
  { name: "time4", choices: TIME4_READINGS, help: "how to read TM_FORMAT 4 (default: by the clock table's length)" },
  TDL,
  { name: "scale", value: "FACTOR", help: "multiply values by this, or by one factor a channel with commas between" },
  { name: "primary", help: "apply ST15's transformer ratios, unless the meter has" },
  {
    name: "assume",
    value: "FIELD=VALUE,…",
    isRepeatable: true,
    help: "fields of configuration tables that the dump lacks",
  },
  { name: "show-secrets", help: "print passwords and keys" },
  { name: "merge", help: "take all the input as reads of one meter" },
  { name: "strict", help: "make a warning a failure" },
];

const ROW_FORMATS: readonly Format[] = ["csv", "ndjson", "json", "table", "arrow", "parquet"];
const DUMPS = { takes: "dumps", operands: "FILE…" } as const;
const SET: Option = { name: "set", choices: ["1", "2", "3", "4"], help: "only this profile set" };
const PERIOD: readonly Option[] = [
  { name: "from", value: "TIME", help: "only intervals that start at or after this; local time unless it has a zone" },
  { name: "to", value: "TIME", help: "only intervals that start before this" },
];
const TABLE: Option = {
  name: "table",
  value: "ID,…",
  isRepeatable: true,
  help: "only these tables: 64, ST64, MT5 or ST54.pending",
};

export const COMMANDS: readonly Command[] = [
  {
    name: "intervals",
    summary: "the load profile as timestamped readings",
    ...DUMPS,
    options: [
      SET,
      ...PERIOD,
      { name: "wide", help: "one row an interval, with columns for each channel" },
      ...SHARED_OPTIONS,
    ],
    formats: [...ROW_FORMATS, "influx", "greenbutton"],
    examples: [
      "examples/meter.json",
      "examples/meter.json --zone America/New_York --from 2026-03-08 --to 2026-03-09 --wide",
      "examples/fleet.ndjson --out readings.parquet",
    ],
    load: () => import("./intervals.ts"),
  },
  {
    name: "decode",
    summary: "every table's fields, as JSON",
    ...DUMPS,
    options: [TABLE, ...SHARED_OPTIONS],
    formats: ["json", "ndjson"],
    examples: ["examples/meter.json --table ST52,ST53", "examples/vendor.json --tdl examples/vendor.tdl --table MT5"],
    load: () => import("./decode.ts"),
  },
  {
    name: "encode",
    summary: "the output of decode, edited or not, as a JSON dump",
    takes: "document",
    operands: "FILE…",
    options: SHARED_OPTIONS.filter(({ name }) => name !== "merge"),
    formats: ["json", "ndjson"],
    examples: ["edited.json --out dump.json"],
    load: () => import("./encode.ts"),
  },
  {
    name: "convert",
    summary: "any input as a JSON dump",
    ...DUMPS,
    options: SHARED_OPTIONS,
    formats: ["json", "ndjson"],
    examples: ["examples/meter.csv", "capture.pcap --out fleet.ndjson"],
    load: () => import("./convert.ts"),
  },
  {
    name: "time",
    summary: "a time in another format: hex to ISO 8601, ISO 8601 to hex, or hex to hex",
    takes: "words",
    operands: "TIME…",
    options: [
      {
        name: "type",
        value: "TYPE",
        help: "HTIME_DATE, LTIME_DATE (default), STIME_DATE, PE_STIME_DATE, HTIME, TIME, STIME, DATE or RDATE",
      },
      {
        name: "from",
        value: "FORMAT",
        help: "1 or bcd, 2 or uint8, 3 or minutes, 4 or seconds, iso9506, or iso (default)",
      },
      { name: "to", value: "FORMAT", help: "the same choices (default: iso)" },
      { name: "big-endian", help: "numbers have their most significant octet first" },
    ],
    formats: ["text"],
    examples: [
      "1a0308020f3b --from 2",
      "2026-03-08T02:15:59.25 --type HTIME_DATE --to bcd",
      "1a0308020f3b --from 2 --to 4",
    ],
    load: () => import("./time.ts"),
  },
  {
    name: "tables",
    summary: "the tables that have a definition, or the definitions of some",
    takes: "words",
    operands: "[ID…]",
    options: [TABLE, TDL],
    formats: ROW_FORMATS,
    examples: ["--format table", "ST53"],
    load: () => import("./tables.ts"),
  },
];
