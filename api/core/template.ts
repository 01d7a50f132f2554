// Packs the texts between the numbers of interval rows into the template that the core's row writer reads.
import * as abi from "../../core-as/abi.ts";

export interface RowTexts {
  /** One row an interval, with the times in its first cell only, and no raw numbers. */
  isWide: boolean;
  isUtc: boolean;
  betweenTimes: string;
  afterTimes: string;
  noNumber: string;
  beforeStatus: string;
  afterStatus: string;
  /** Follows the last cell of a wide row. */
  end: string;
  /** The four common flags, the channel codes 1 to 15, and `invalid`. */
  statusNames: readonly string[];
  cells: { before: string; afterValue: string; decimals: number }[];
}

export interface Template {
  bytes: Uint8Array;
  /** The most text that one interval can take. */
  intervalBytes: number;
}

/** Two times and their texts, two numbers, and the longest status. */
const MOST_IN_A_CELL = 80 + 2 * 26 + 80;
/** What the writer may read past a text, or scribble past a row. */
const SLACK = 128;
const encoder = new TextEncoder();

export function packTemplate(texts: RowTexts): Template {
  const { cells, beforeStatus, afterStatus } = texts;
  const placed: [number, string][] = [
    [abi.ROW_BETWEEN_TIMES, texts.betweenTimes],
    [abi.ROW_AFTER_TIMES, texts.afterTimes],
    [abi.ROW_NO_NUMBER, texts.noNumber],
    [abi.ROW_BEFORE_STATUS, beforeStatus],
    [abi.ROW_AFTER_STATUS, afterStatus],
    [abi.ROW_NO_STATUS, beforeStatus + afterStatus],
    [abi.ROW_END, texts.end],
  ];
  texts.statusNames.forEach((name, index) => placed.push([abi.ROW_STATUS_NAMES + 2 * index, name]));
  const shared = placed.length;
  const cellAt = (index: number): number => abi.ROW_CELLS + index * abi.CELL_WORDS;
  cells.forEach(({ before, afterValue }, index) => {
    placed.push([cellAt(index) + abi.CELL_BEFORE, before], [cellAt(index) + abi.CELL_AFTER_VALUE, afterValue]);
  });

  // Encoding all the texts in one call is much quicker than one at a time, and only names are ever more than ASCII.
  const all = placed.map(([, text]) => text).join("");
  let at = cellAt(cells.length) * 4;
  const room = new Uint8Array(at + 3 * all.length + SLACK);
  const isAscii = encoder.encodeInto(all, room.subarray(at)).written === all.length;
  const words = new Int32Array(room.buffer, 0, at / 4);
  let intervalBytes = texts.end.length + cells.length * (MOST_IN_A_CELL + beforeStatus.length + afterStatus.length);
  placed.forEach(([word, text], index) => {
    const length = isAscii ? text.length : encoder.encode(text).length;
    words[word] = at;
    words[word + 1] = length;
    at += length;
    if (index >= shared) intervalBytes += length;
  });
  words[abi.ROW_WIDE] = Number(texts.isWide);
  words[abi.ROW_UTC] = Number(texts.isUtc);
  cells.forEach(({ decimals }, index) => words[cellAt(index) + abi.CELL_DECIMALS] = decimals);
  return { bytes: room.subarray(0, at + 16), intervalBytes };
}

/** The spare bytes that writing `rows` intervals needs. */
export function roomFor({ bytes, intervalBytes }: Template, rows: number): number {
  return bytes.length + rows * intervalBytes + 2 * SLACK;
}
