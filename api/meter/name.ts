import { attempt, C1219Error } from "../errors.ts";
import type { MeterTables } from "./tables.ts";

/** The dump's id, else ST5 trimmed at both ends, else ST1's serial number, else the file's name. */
export function meterName(tables: MeterTables): string {
  const { id, source } = tables.dump;
  return id || identifier(tables, 5, "IDENTIFICATION") || identifier(tables, 1, "MFG_SERIAL_NUMBER") || source ||
    "meter";
}

function identifier(tables: MeterTables, id: number, name: string): string {
  const fields = tables.has(id) ? attempt(() => tables.fields(id)) : {};
  const value = fields instanceof C1219Error ? undefined : fields[name];
  if (typeof value !== "string" && typeof value !== "number") return "";
  const isBcd = tables.layout(id).root.fields.some((field) => field.name === name && field.node.kind === "bcd");
  // BCD has B for a blank; unused text holds NUL or FF, which UTF-8 reads as U+FFFD.
  return String(value).replace(isBcd ? /^[bf]+|[bf]+$/g : /^[\s\0\xff\ufffd]+|[\s\0\xff\ufffd]+$/g, "");
}
