// The library's face: a meter, and the functions that make one.
import { attempt, C1219Error } from "./errors.ts";
import { type DumpInput, parseDump, parseDumps } from "./input/parse.ts";
import { type DecodedMeter, type DecodedTable, decodeMeter, decodeTable } from "./meter/document/decode.ts";
import { encodeMeter, type JsonDump, jsonDump } from "./meter/document/encode.ts";
import { meterName } from "./meter/name.ts";
import { openMeter } from "./meter/open.ts";
import { parsePeriod, ProfilePlan, setsIn } from "./meter/profile/plan.ts";
import { BorrowedProfile, copyProfile, type Profile } from "./meter/profile/profile.ts";
import { type MeterOptions, settingsOf } from "./meter/settings.ts";
import type { MeterTables } from "./meter/tables.ts";
import { requireTableId, tableLabel } from "./table_id.ts";

export interface ProfileOptions {
  /** 1 to 4; 1 unless it is given. */
  set?: number;
  /** Gives views into the core's memory, which are valid until the next call that reads a profile. */
  borrow?: boolean;
  /** Keeps the intervals that start from `from` and before `to`: ISO 8601, in local time unless it has a zone. */
  from?: string;
  to?: string;
}

/** One meter's tables. Nothing is decoded until it is asked for, and the bytes that it was given are not copied. */
export class Meter {
  readonly #tables: MeterTables;

  /** Use `readMeter` or `readFleet`. */
  constructor(tables: MeterTables) {
    this.#tables = tables;
  }

  /** The dump's id, else ST5, else ST1's serial number. */
  get id(): string {
    return meterName(this.#tables);
  }

  /** What the calls so far have noticed, one line each. */
  get warnings(): string[] {
    return this.#tables.warnings;
  }

  /** The tables that the dump holds, as `ST64`, in order. */
  get tableIds(): string[] {
    return [...this.#tables.dump.tables.keys()].sort((a, b) => a - b).map(tableLabel);
  }

  /** The profile sets whose tables the dump holds. */
  get sets(): number[] {
    return setsIn(this.#tables).filter((set) => this.#tables.has(63 + set));
  }

  /** One table, as `decode` prints it. */
  table(id: string | number): DecodedTable {
    return decodeTable(this.#tables, requireTableId(id));
  }

  /** Every table, as `decode` prints them; `encode` takes this back. */
  decode(): DecodedMeter {
    return decodeMeter(this.#tables);
  }

  /** The load profile, as columns. */
  profile(options?: ProfileOptions): Profile {
    const period = options?.from || options?.to ? parsePeriod(options.from, options.to) : undefined;
    const plan = new ProfilePlan(this.#tables, options?.set ?? 1, period);
    return options?.borrow ? new BorrowedProfile(plan, plan.decode()) : copyProfile(plan, plan.decode());
  }
}

/**
 * Opens one meter's dump: a file's text or bytes in any form that the CLI reads, or `{ tables }`.
 *
 * ```ts
 * import { readFileSync } from "node:fs";
 * import { readMeter } from "c1219";
 *
 * const meter = readMeter(readFileSync("examples/meter.json"));
 * const { end, channels } = meter.profile();
 * console.log(new Date(end[0]), channels[0].value[0], channels[0].unit);
 * console.log(meter.table("ST1").fields?.ED_MODEL, meter.warnings);
 * ```
 */
export function readMeter(dump: DumpInput, options?: MeterOptions): Meter {
  const settings = settingsOf(options);
  return new Meter(openMeter(parseDump(dump), settings));
}

/**
 * Opens every meter in a fleet file or a capture, one at a time. A meter that cannot be read comes as its error,
 * whose message starts with its name.
 *
 * ```ts
 * import { readFileSync } from "node:fs";
 * import { C1219Error, readFleet } from "c1219";
 *
 * for (const meter of readFleet(readFileSync("examples/fleet.ndjson"))) {
 *   console.log(meter instanceof C1219Error ? meter.message : `${meter.id}: ${meter.profile().end.length} intervals`);
 * }
 * ```
 */
export function* readFleet(fleet: DumpInput, options?: MeterOptions): Generator<Meter | C1219Error> {
  const settings = settingsOf(options);
  for (const reading of parseDumps(fleet)) {
    if ("error" in reading) {
      yield new C1219Error(reading.error.code, `${reading.meter}: ${reading.error.message}`, reading.error);
    } else yield attempt(() => new Meter(openMeter(reading, settings)));
  }
}

/**
 * Turns what `decode` gave, edited or not, into a dump.
 *
 * ```ts
 * import { readFileSync } from "node:fs";
 * import { encode, readMeter } from "c1219";
 *
 * const decoded = readMeter(readFileSync("examples/meter.json")).decode();
 * decoded.tables.ST53.fields!.TIME_ZONE_OFFSET = -360;
 * console.log(encode(decoded).tables.ST53); // 0200003c98fe
 * ```
 */
export function encode(decoded: DecodedMeter, options?: MeterOptions): JsonDump {
  return jsonDump(encodeMeter(decoded, settingsOf(options)));
}
