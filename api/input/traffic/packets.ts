import { badInput, concat } from "../source.ts";
import type { LogLine } from "./log_lines.ts";
import { u16 } from "./psem.ts";

/** A C12.18 packet whose CRC is right, or with no `bytes`, a stretch of the log that is damaged. */
export interface Packet {
  line: number;
  side?: string;
  /** From the start octet up to the CRC. */
  bytes?: Uint8Array;
  /** The damaged stretch ends with a NAK, so it was sent again. */
  refused?: boolean;
}

const [START, ACK, NAK] = [0xee, 0x06, 0x15];
export const HEADER = 6;
const CRC_SIZE = 2;
const LARGEST_PACKET = 8192;

/** CRC-16/X-25. */
export function crc16(bytes: Uint8Array): number {
  let crc = 0xffff;
  for (let i = 0; i < bytes.length; i++) {
    let mixed = (crc ^ bytes[i]) & 0xff;
    mixed = (mixed ^ mixed << 4) & 0xff;
    crc = crc >> 8 ^ mixed << 8 ^ mixed << 3 ^ mixed >> 4;
  }
  return crc ^ 0xffff;
}

/** The packets of a log, in order. Each side is one run of bytes, so a packet may be split over lines. */
export function packetsOf(lines: readonly LogLine[]): Packet[] {
  return [...new Set(lines.map((line) => line.side))]
    .flatMap((side) => packetsOfSide(lines.filter((line) => line.side === side)))
    .sort((a, b) => a.line - b.line);
}

function packetsOfSide(lines: readonly LogLine[]): Packet[] {
  const { side } = lines[0];
  const all = concat(lines.map((line) => line.bytes));
  const packets: Packet[] = [];
  let [index, lineEnd] = [0, lines[0].bytes.length];
  // False starts each cost a CRC, so a log full of them would take quadratic time.
  let allowance = 32 * all.length + 8 * LARGEST_PACKET;
  let noise = 0;
  for (let at = 0; at < all.length;) {
    while (at >= lineEnd) lineEnd += lines[++index].bytes.length;
    const { line } = lines[index];
    if (all[at] !== START) {
      const byte = all[at++];
      if (byte === NAK && packets.length && !packets.at(-1)!.bytes) packets.at(-1)!.refused = true;
      // A stray byte or two is line noise; more is a packet that lost its start.
      if (byte !== ACK && byte !== NAK && ++noise === 3) packets.push({ line, side });
      if (at === lineEnd && noise >= 3) noise = 0;
      continue;
    }
    noise = 0;
    const size = HEADER + u16(all, at + 4);
    const end = at + size + CRC_SIZE;
    if (size + CRC_SIZE <= LARGEST_PACKET && end <= all.length) {
      const bytes = all.subarray(at, at + size);
      if (crc16(bytes) === (all[end - 2] | all[end - 1] << 8)) {
        packets.push({ line, side, bytes });
        at = end;
        continue;
      }
      if ((allowance -= size) < 0) throw badInput(`the log is too damaged to read past line ${line}; record it again`);
    }
    packets.push({ line, side });
    // The search does not go on inside the damaged packet's line, where table data could look like a packet.
    at = Math.min(end, lineEnd);
  }
  return packets;
}
