import { parseTableId } from "../../table_id.ts";

/** Which cell of a row holds what. */
export interface Columns {
  table: number;
  hex: number;
  offset?: number;
  length?: number;
  meter?: number;
  /** The column that says `ST` or `MT`. */
  family?: number;
  /** The header says that offsets are in hex. */
  hexOffsets?: boolean;
  /** The number of cells that a header names. */
  width?: number;
}

/** The wordings of each heading, the surest first, in lower case and without spaces or punctuation. */
const HEADINGS: [Exclude<keyof Columns, "hexOffsets" | "width">, RegExp][] = [
  ["table", /^(c1219|ansi|std)?(table|tbl|tab)s?(id|no|nr|nbr|num|number|idx|index)$/],
  ["table", /^(c1219|ansi|std)?(table|tbl|tab)s?$/],
  ["table", /^(id|no|nr|num|number|idx|index)$/],
  ["offset", /^(byte|octet|start|table|data|read|hex)?(offset|offs|ofs|off)(in)?(bytes|octets|hex|dec)?$/],
  ["offset", /^(start|startbyte|firstbyte|pos|position)$/],
  ["hex", /^(table|raw)?(data|bytes|value)?(in|as)?hex(adecimal)?(data|string|bytes|dump|values?)?$/],
  ["hex", /^(table|raw)?(data|contents?|payload|dump)$/],
  ["hex", /^(raw|values?)$/],
  ["hex", /^(table|raw|data)?(bytes|octets)$/],
  [
    "length",
    /^(table|data|byte|octet)?(length|len|size)(in)?(bytes|octets)?$|^(byte|octet)count$|^(num|n)?(bytes|octets)$/,
  ],
  ["meter", /^(meter|device)(id|no|nr|num|number|name|serial|serialno|serialnumber)?$/],
  ["meter", /^(serial(no|number)?|sn|id)$/],
  ["family", /^(table)?(type|kind|class|family)$/],
];

/** The columns that a row names, if it is a header. */
export function headerColumns(cells: string[]): Columns | undefined {
  if (cells.length > 256) return undefined;
  const words = cells.map((cell) => cell.length > 60 ? "" : cell.toLowerCase().replace(/[([].*[)\]]|[^a-z\d]/g, ""));
  const found: Partial<Columns> = { width: cells.length };
  for (const [role, wording] of HEADINGS) {
    const index = found[role] === undefined ? words.findIndex((word) => wording.test(word)) : -1;
    if (index < 0) continue;
    found[role] = index;
    words[index] = "";
  }
  found.hexOffsets = /hex/i.test(cells[found.offset ?? -1] ?? "");
  return found.table === undefined || found.hex === undefined ? undefined : found as Columns;
}

/** The table that a cell names: an id, perhaps as `64.0`, or with its name after it. */
export function tableOfCell(cell: string = ""): number | undefined {
  if (cell.length > 100) return undefined;
  const named = /^([a-z]{2,5}[ _#-]?\d+(?:\.pending)?)(?::| [ (:-]*[a-z]|$)/i.exec(cell);
  return parseTableId(named ? named[1] : cell.replace(/[.,]00?$/, ""));
}

/** Whether a cell is words, rather than hex with a mistake in it. */
export function isName(cell: string): boolean {
  const letters = cell.replace(/[^g-wyz_\u00a1-\uffff]/gi, "").length;
  return letters >= 2 && letters >= cell.length / 4 && !/^[\d#]/.test(cell);
}

/** The columns of a row that has no header: `table,hex[,offset]` or `table,name[,length],hex`. */
export function plainColumns(cells: string[]): Columns {
  const table = cells.findIndex(Boolean);
  const second = cells[table + 1] ?? "";
  if (!isName(second) && (second || !cells[table + 3])) return { table, hex: table + 1, offset: table + 2 };
  // Termineter does not quote its names, so a comma in one adds a cell.
  let length = table + 2;
  while (isName(cells[length] ?? "")) length++;
  const last = !cells[length + 1] &&
    (cells[length] === "0" ? false : cells.length === length + 1 || /\D/.test(cells[length]));
  return last ? { table, hex: length } : { table, length, hex: length + 1 };
}
