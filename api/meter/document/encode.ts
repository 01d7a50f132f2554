// Turns what `decode` printed, edited or not, back into table bytes.
import { decodeAt } from "../../codec/decode.ts";
import { encodeAt, extentOf } from "../../codec/encode.ts";
import { type Dump, endOf, type TableBytes } from "../../dump.ts";
import { attempt, C1219Error } from "../../errors.ts";
import { dumpOfObject } from "../../input/object.ts";
import { concat } from "../../input/source.ts";
import { MAX_VALUES } from "../../limits.ts";
import { tablesReadBy } from "../../schema/checker.ts";
import { type Fields, isFields, type Layout } from "../../schema/nodes.ts";
import { parseTableId, PENDING, tableLabel } from "../../table_id.ts";
import { copyOf } from "../cache.ts";
import { eventOf, pendingEvent, withoutEvent } from "../pending.ts";
import { choice, EDITIONS, type Settings, TIME4_READINGS } from "../settings.ts";
import { MeterTables, type Variant } from "../tables.ts";
import { type DecodedTable, eventLayout, type HexPiece, storedForm } from "./decode.ts";

/** A dump in its JSON form. */
export interface JsonDump {
  id?: string;
  tables: Record<string, string | HexPiece[]>;
}

export function jsonDump({ id, tables }: Dump): JsonDump {
  const entries = [...tables].sort(([a], [b]) => a - b).map(([table, bytes]) => [tableLabel(table), storedForm(bytes)]);
  return { ...id !== undefined && { id }, tables: Object.fromEntries(entries) };
}

export function encodeMeter(document: unknown, settings: Settings): Dump {
  if (!isFields(document) || !isFields(document.tables)) {
    throw new C1219Error("input", 'encode takes the output of decode: an object with "tables"');
  }
  const entries = entriesOf(document.tables);
  const withBytes = [...entries].filter(([, { hex, pieces }]) => hex !== undefined || pieces !== undefined);
  const original: Dump = withBytes.length
    ? dumpOfObject({ tables: Object.fromEntries(withBytes) })
    : { tables: new Map() };
  const recorded = attempt((): Variant => ({
    edition: settings.edition ?? choice("edition", document.edition, EDITIONS),
    time4: settings.time4 ?? choice("time4", document.time4, TIME4_READINGS),
  }));
  if (recorded instanceof C1219Error) throw new C1219Error("input", `the document's ${recorded.message.slice(2, 100)}`);
  const before = new MeterTables(original, settings).as(recorded);
  const result: Dump = { tables: new Map(original.tables) };
  if (typeof document.id === "string") result.id = document.id;

  // A table is encoded after those that lay it out, so that it follows their edits.
  const started = new Set<number>();
  const visit = (id: number): void => {
    const entry = entries.get(id);
    if (!entry?.fields && !entry?.pending || started.has(id)) return;
    started.add(id);
    const definition = settings.catalog.table(id % PENDING);
    for (const other of [0, ...definition ? tablesReadBy(settings.catalog, definition) : []]) {
      for (const each of [other, other + PENDING & (id | PENDING - 1), ...other % 10 === 1 ? [other - 1] : []]) {
        visit(each);
      }
    }
    const variant = {
      edition: recorded.edition ?? (original.tables.has(0) ? before.edition : undefined),
      time4: before.time4,
    };
    result.tables.set(id, encodeTable(new MeterTables(result, settings).as(variant), before, id, entry));
  };
  for (const id of entries.keys()) visit(id);
  return result;
}

function entriesOf(tables: Fields): Map<number, DecodedTable> {
  const entries = new Map<number, DecodedTable>();
  for (const [key, value] of Object.entries(tables)) {
    const id = parseTableId(key);
    if (id === undefined) {
      throw new C1219Error("input", `"${key.slice(0, 20)}" is not a table id; write ids as 64, ST64 or MT5`);
    }
    const table = tableLabel(id);
    const fail = (cause: string): C1219Error => new C1219Error("input", `${table} ${cause}`, { table });
    const entry = (isFields(value) ? value : Array.isArray(value) ? { pieces: value } : { hex: value }) as DecodedTable;
    if (entries.has(id)) throw fail("comes twice; keep one");
    if (entry.withheld) throw fail("had its secrets withheld; decode with --show-secrets, or take the table out");
    if (![entry.fields, entry.pending].every((part) => part === undefined || isFields(part))) {
      throw fail('takes an object as "fields" or "pending"');
    }
    if (!entry.fields && entry.hex === undefined && !entry.pieces) {
      throw fail('has neither "fields" nor "hex"; give one');
    }
    entries.set(id, entry);
  }
  return entries;
}

function encodeTable(
  now: MeterTables,
  before: MeterTables,
  id: number,
  { fields, pending, partial }: DecodedTable,
): TableBytes {
  const stored = before.dump.tables.get(id);
  const copy = stored && copyOf(stored);
  const isPending = id >= PENDING;
  const old = copy && isPending ? withoutEvent(copy) : copy;
  const body = fields ? encodeBody(now, before, id, fields, old, partial) : old!;
  if (!isPending) return body;

  const oldEvent = copy && eventOf(copy);
  const event = oldEvent ?? new Uint8Array(pendingEvent.size);
  if (pending) write(eventLayout(now, id, event, pending), event, pending, oldEvent);
  else if (!copy) {
    throw new C1219Error("input", `${tableLabel(id)} lacks "pending", its event`, { table: tableLabel(id) });
  }
  // Pieces were written in place, through views.
  return Array.isArray(copy) ? copy : concat([event, body as Uint8Array]);
}

function encodeBody(
  now: MeterTables,
  before: MeterTables,
  id: number,
  fields: Fields,
  old?: TableBytes,
  isPartial?: boolean,
): TableBytes {
  const layout = now.layOut(now.typeOf(id), id, fields, old ?? new Uint8Array());
  const root = { node: layout.root, offset: 0 };
  const oldLayout = old && attempt(() => before.layout(id));
  const oldSize = oldLayout && !(oldLayout instanceof C1219Error) && oldLayout.isComplete
    ? oldLayout.root.size
    : layout.root.size;
  if (Array.isArray(old)) return write(layout, old, fields, old);
  if (old && oldSize !== layout.root.size && endOf(old) >= oldSize) {
    // An edit has resized the table, so its old bytes no longer line up; only those past its end still mean the same.
    return concat([
      write(layout, allocate(layout, layout.root.size, fields), fields) as Uint8Array,
      old.subarray(oldSize),
    ]);
  }
  const size = old || isPartial ? Math.max(old?.length ?? 0, extentOf(root, fields)) : layout.root.size;
  const bytes = old?.length === size ? old : allocate(layout, size, fields);
  if (old) bytes.set(old);
  return write(layout, bytes, fields, old);
}

/** Refuses a size that so few values could not account for, before any memory is taken. */
function allocate({ label }: Layout, size: number, fields: Fields): Uint8Array {
  if (size <= MAX_VALUES || size <= 8 * JSON.stringify(fields).length) return new Uint8Array(size);
  throw new C1219Error("does_not_fit", `${label} takes ${size} octets, and its fields fall far short of that`, {
    table: label,
  });
}

function write(layout: Layout, target: TableBytes, fields: Fields, old?: TableBytes): TableBytes {
  const root = { node: layout.root, offset: 0 };
  encodeAt(layout, target, root, fields, old && decodeAt(layout, old, root));
  return target;
}
