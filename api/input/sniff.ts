import { parseTableId } from "../table_id.ts";
import { wideEncoding } from "./text.ts";

/** How much of an input's start may be needed to tell its form: enough to see past a long damaged first line. */
export const HEAD_BYTES = 2 ** 20;

export function isGzip(head: Uint8Array): boolean {
  return head[0] === 0x1f && head[1] === 0x8b && head[2] === 8;
}

/** Whether text starts as JSON does, or has a line that starts a dump. A log's `[12:00:01]` is neither. */
function isJson(text: string): boolean {
  return /^\s*(?:\[\s*)?\{(?!\\rtf)|^\s*\[\s*\]\s*$/.test(text) ||
    /^[ \t[]{0,8}\{\s{0,16}"(?:id|tables)"|^\{"[^\n\r]{0,200}"tables"/m.test(text);
}

/** Whether an input that starts with `head` is JSON in an encoding that can be streamed. */
export function startsAsJson(head: Uint8Array): boolean {
  const encoding = wideEncoding(head) ?? "utf-8";
  if (encoding.startsWith("utf-32")) return false;
  const decoder = new TextDecoder(encoding);
  const start = decoder.decode(head.subarray(0, 256));
  // Binary forms may carry JSON inside them, after a header with zeros.
  if (start.split(/\{\s*"/, 1)[0].includes("\0") && !/^\s*[{[]/.test(start)) return false;
  return (start.includes("{") && isJson(start)) || isJson(decoder.decode(head.subarray(0, HEAD_BYTES)));
}

/** The table that a raw file's name gives, as `ST64.bin` and `tab064.dat` do. */
export function rawTableOf(name: string): number | undefined {
  const stem = /^(.{1,24})\.(?:bin|dat|raw|tbl)(?:\.gz)?$/i.exec(name)?.[1];
  return stem === undefined ? undefined : parseTableId(stem);
}
