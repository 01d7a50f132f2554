import type { Dump } from "../../dump.ts";
import { C1219Error } from "../../errors.ts";
import { MAX_REPEATED_BYTES } from "../../limits.ts";
import { parseTableId, tableLabel } from "../../table_id.ts";
import { DumpBuilder } from "../builder.ts";
import { badInput } from "../source.ts";
import { runsOf, type Section } from "./rows.ts";

const ID = String.raw`(?:st|mt|table|tbl|tab)[ _#-]{0,3}\d{1,5}(?:\.pending)?`;
/** `ST0:`, `0:`, `Table 0 (name):` or `ST0: 02 0a`; with no colon, `ST0`, `[ST0]` or `TABLE 0 GEN_CONFIG_TBL`. */
const HEADING = new RegExp(
  String.raw`^(?:(\d{1,4}):$|[#[=* -]{0,8}(${ID})(?:( [ (-]{0,3}[a-z][\w ()/&-]{0,80})?(:|[\]=* -]{0,8}$)))`,
  "i",
);

/** A table's id, then a space and all its hex. */
const INLINE = new RegExp(String.raw`^(${ID}) +(?=(?:0x)?[\da-f]{2,}$|(?:[\da-f]{2} ){2})`, "i");

/** Whether a line is meant as hex, though it may have a mistake in it. */
function looksLikeRow(text: string): boolean {
  // A decoded field, a date and a row of CSV may all start with hex digits.
  if (/^(?:[a-z_][\w.[\]]{0,80} = |\d{4}-\d\d-\d\d\b|\d{1,4}[,;]\s?[^\s,;]{3})/i.test(text)) return false;
  const words = text.slice(0, 48).split(/[\s:,-]+/, 5);
  const hex = words.filter((word) => /^(?:0x)?(?:[\da-f]{2,}h?|\d)$/i.test(word));
  const junk = words[0].replace(/[\da-f]/gi, "").length;
  return text === "*" || /^\S\S(?: +\S\S)+$/.test(text.slice(0, 47)) || hex.length > words.length / 2 ||
    (junk <= 1 && /^(?=\w*\d)\w{2}(?:\w{6,})?$/.test(words[0])) ||
    (hex[0] === words[0] && /^0\w{3}/.test(text));
}

/** The dump in a listing with headings, or undefined if no heading has hex under it. */
export function readListing(text: string): Dump | undefined {
  const sections: Section[] = [];
  /** The tables whose heading has a colon, and so promises hex. */
  const announced = new Set<number>();
  let open: Section | undefined;
  let decoded = false;
  let stray: number | undefined;
  for (const [index, raw] of text.split("\n").entries()) {
    let line = raw.trim().replace(INLINE, "$1: ");
    const heading = HEADING.exec(line);
    const table = heading ? parseTableId(heading[1] ?? heading[2]) : undefined;
    if (heading && table !== undefined) {
      if (/offset|from|start|@/i.test(heading[3] ?? "") && /\d/.test(heading[3])) {
        throw badInput(`the heading on line ${index + 1} gives an offset; put the offset on each row instead`);
      }
      const colon = heading[1] !== undefined || heading[4] === ":";
      // After a table's hex, c12test prints its name and then its fields.
      decoded = !colon && heading[3] !== undefined && open?.table === table && announced.has(table) &&
        open.lines.length > 0;
      if (decoded) continue;
      sections.push(open = { table, lines: [] });
      if (colon) announced.add(table);
      line = line.slice(heading[0].length).trim();
      if (/^\(?\d+ (?:bytes|octets)/i.test(line)) continue;
    }
    if (!line || decoded || /^(?:#|\/\/|;|```|[-=_]{3}|offset|address)/i.test(line)) continue;
    if (looksLikeRow(line)) {
      if (open) open.lines.push({ number: index + 1, text: line });
      else if (sections.length || /(?:\b[\da-f]{2} +){8}/i.test(line.slice(0, 80))) stray ??= index + 1;
    } else if (open?.lines.length || line.endsWith(":")) open = undefined;
  }
  const filled = sections.filter((section) => section.lines.length);
  if (!filled.length) return undefined;
  if (stray) throw badInput(`line ${stray} has hex under no table heading; put a line such as ST64: right above it`);
  const builder = build(filled);
  for (const { table } of filled) announced.delete(table);
  for (const table of announced) {
    builder.warn(`${tableLabel(table)} has no hex and is left out; read it again if it is needed`);
  }
  return builder.finish("entries");
}

/** The dump in rows of hex with no heading, or undefined if most of the text is something else. */
export function readBareListing(text: string, name: string): Dump | undefined {
  const all = text.split("\n").map((line, i) => ({ number: i + 1, text: line.trim() })).filter((line) => line.text);
  const rows = all.map((line) => looksLikeRow(line.text));
  const lines = all.slice(Math.max(0, rows.indexOf(true)), rows.lastIndexOf(true) + 1);
  if (rows.filter(Boolean).length < all.length / 2 || !lines.length) return undefined;
  const ids = [...name.matchAll(new RegExp(`(?<![a-z])${ID}(?!\\d)`, "gi"))];
  const named = ids.length === 1 ? parseTableId(ids[0][0]) : undefined;
  const unnamed = badInput("the hex has no table heading; put a line such as ST0: above each table");
  let builder: DumpBuilder;
  try {
    builder = build([{ table: named ?? 0, lines }]);
  } catch (error) {
    throw named === undefined && error instanceof C1219Error ? unnamed : error;
  }
  const reason = named === undefined ? "its length fits" : "the file's name says";
  const label = tableLabel(named ?? 0);
  builder.warn(
    `the hex has no table heading and is read as ${label}, which ${reason}; add a line ${label}: to confirm`,
  );
  const dump = builder.finish("entries");
  if (named === undefined && !fitsConfiguration(dump.tables.get(0))) throw unnamed;
  return dump;
}

/** ST0 is 19 octets, then two sets each of standard and manufacturer tables and one each of their procedures. */
function fitsConfiguration(bytes: unknown): boolean {
  return bytes instanceof Uint8Array && bytes[13] > 0 && (bytes[19] & 1) === 1 &&
    bytes.length === 19 + 2 * (bytes[13] + bytes[14]) + bytes[15] + bytes[16];
}

function build(sections: Section[]): DumpBuilder {
  const builder = new DumpBuilder();
  const allowance = { repeats: MAX_REPEATED_BYTES };
  for (const section of sections) {
    const runs = runsOf(section, allowance, (message) => builder.warn(message));
    if (runs.length === 1 && runs[0].offset === 0) builder.add(section.table, runs[0].bytes);
    else for (const { bytes, offset } of runs) builder.add(section.table, bytes, offset);
  }
  return builder;
}
