import { looseHex } from "../hex_text.ts";
import { concat } from "../source.ts";

/** The bytes on one line of a serial log. */
export interface LogLine {
  line: number;
  /** Which way they went, as the log labels it. Nothing depends on which end calls itself the sender. */
  side?: "out" | "in";
  /** The line has the label itself, and does not go on from the one above. */
  labelled: boolean;
  bytes: Uint8Array;
}

const LABEL =
  /(?<![a-z])(?:(txd?|sen(?:d|t|ding)|req(?:uest)?|write|out)|rxd?|rec(?:v|eived?|eiving)|resp(?:onse)?|reply|read|in)(?![a-z])|(-->|->|>>|=>|^>)|<--|<-|<<|<=|^</i;

/** The lines of a log that have hex, each with its side. A line of hex alone goes on from the labelled line above. */
export function logLines(text: string, unlabelled: boolean): LogLine[] {
  const lines: LogLine[] = [];
  let side: LogLine["side"];
  let labelled = false;
  for (const [index, raw] of withoutHtml(text).split("\n").entries()) {
    const exchange = raw.includes("|") ? exchangeInRow(raw) : [];
    for (const [i, bytes] of exchange.entries()) {
      lines.push({ line: index + 1, side: i ? "in" : "out", labelled: true, bytes });
    }
    const line = exchange.length ? "" : (raw.includes("|") ? raw.replace(/[\s|`*]+/g, " ") : raw).trim();
    if (!line) continue;
    const label = LABEL.exec(line.slice(0, 200));
    if (!label && !side && !unlabelled) continue;
    const rest = label ? line.slice(label.index + label[0].length) : line;
    const { bytes, prose } = longestHex(rest);
    if (label && !(prose.length && !bytes.length)) {
      side = label[1] || label[2] ? "out" : "in";
      labelled = true;
    } else if (label || prose.length) {
      // Prose ends an entry, so that a decoded copy of it is not taken for more traffic.
      side = undefined;
      if (label) continue;
    }
    if (!bytes.length) continue;
    lines.push({ line: index + 1, side, labelled: labelled && side !== undefined, bytes });
    labelled = false;
  }
  return lines;
}

/** Turns a pasted HTML table into a Markdown one: a line for each row, with bars between its cells. */
function withoutHtml(text: string): string {
  return text.replace(/<\/t[dh]>\s*/gi, "|").replace(/<\/tr>\n?|<br ?\/?>/gi, "\n")
    .replace(/<\/?(?:t[rdh]|table|span|small|b|code|pre|p|div|font)\b[^<>]*>|&nbsp;/gi, " ")
    .replaceAll("&gt;", ">").replaceAll("&lt;", "<");
}

/** The request and the response of a table row that has a column for each. */
function exchangeInRow(row: string): Uint8Array[] {
  const cells = row.split("|").map((cell) => cell.replaceAll("`", "").trim())
    .filter((cell) => /^[\da-f]{2} [\da-f]{2} [\da-f]{2}/i.test(cell)).map(looseHex);
  return cells.length === 2 && cells[0] && cells[1] ? cells as Uint8Array[] : [];
}

/** The longest run of hex in a line, and the words that come before it. */
function longestHex(text: string): { bytes: Uint8Array; prose: string[] } {
  const words = text.replace(/\(?\b\d{1,5} (?:bytes?|octets?)\)?|\[\d{1,4}\]|\(\d{1,4}\)/gi, " ").replaceAll("\\x", " ")
    .split(/[\s'"`,;=<>()[\]]+/);
  let best: Uint8Array[] = [];
  let run: Uint8Array[] = [];
  let [bestSize, size, before] = [0, 0, Infinity];
  const prose: string[] = [];
  for (const word of words) {
    const digits = word.replace(/^:|:$/g, "");
    if (!digits) continue;
    const bytes = /^\d\d([:-])\d\d\1\d\d$/.test(digits) ? undefined : looseHex(digits);
    if (!bytes) {
      [run, size] = [[], 0];
      if (/[g-wyz]/i.test(digits) && !/\d/.test(digits)) prose.push(digits);
      continue;
    }
    run.push(bytes);
    size += bytes.length;
    if (size > bestSize) [best, bestSize, before] = [run, size, prose.length];
  }
  return { bytes: concat(best), prose: prose.slice(0, before) };
}
