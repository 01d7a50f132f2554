import { attempt, C1219Error } from "../errors.ts";
import { JsonReader } from "./json_reader.ts";
import { readCsv } from "./sheet/csv.ts";
import { startsAsJson } from "./sniff.ts";
import { badInput, type InputLimits, type Reading } from "./source.ts";
import { decodeText, wideEncoding } from "./text.ts";

/** The meters in bytes of any form but gzip: at least one reading. */
export function* readWhole(bytes: Uint8Array, name: string, limits: InputLimits): Generator<Reading> {
  const utf8 = wideEncoding(bytes) ? new TextEncoder().encode(decodeText(bytes)) : bytes;
  if (startsAsJson(utf8)) {
    const reader = new JsonReader(name, limits.dumpBytes);
    yield* reader.push(utf8);
    return yield* reader.end();
  }
  const readings = attempt(() => readCsv(decodeText(bytes), name)) ??
    badInput("the input is not a dump; give JSON or CSV");
  yield* readings instanceof C1219Error ? [{ meter: name, error: readings }] : readings;
}
