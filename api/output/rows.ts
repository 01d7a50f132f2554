// Rows of any command, and the writers that every row format has.
import type { Format } from "./formats.ts";
import type { Sink } from "./sink.ts";
import { TextRows } from "./text_rows.ts";

export interface Column {
  name: string;
  /**
   * A `time` is ISO 8601 text, with `Z` if it is an instant. A `number` may be a string of digits where a float
   * would lose some. Null is an empty cell.
   */
  type: "text" | "integer" | "number" | "time";
}

export type Cell = string | number | null;
export type Row = Readonly<Record<string, Cell | undefined>>;

export interface RowWriter {
  /** Takes one meter's rows, or some of them. If it is never called, nothing at all is written. */
  write(rows: readonly Row[]): void | Promise<void>;
  end(): void | Promise<void>;
}

/** What a command's rows are. */
export interface RowSchema {
  /** The command's name. */
  name: string;
  columns: readonly Column[];
}

/** Columns from `name` for text, or `name:type`, with blanks between. */
export function columnsOf(list: string): Column[] {
  return list.split(" ").map((entry) => {
    const [name, type = "text"] = entry.split(":");
    return { name, type: type as Column["type"] };
  });
}

export function openRows(format: Format, schema: RowSchema, sink: Sink): Promise<RowWriter> {
  return Promise.resolve(new TextRows(format as "csv" | "ndjson" | "json", schema.columns, sink));
}
