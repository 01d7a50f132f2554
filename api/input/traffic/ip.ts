import type { Piece } from "../../dump.ts";
import { joinPieces } from "../pieces.ts";
import type { Frame } from "./pcap.ts";
import { u16 } from "./psem.ts";

/** The payload of a TCP segment or a UDP datagram. */
export interface Segment {
  /** Its frame's place in the capture. */
  time: number;
  from: string;
  to: string;
  ports: [number, number];
  /** For TCP, the sequence number of the payload's first byte. */
  sequence?: number;
  syn?: boolean;
  bytes: Uint8Array;
}

interface Datagram {
  from: string;
  to: string;
  protocol: number;
  bytes: Uint8Array;
  fragment?: { id: string; offset: number; more: boolean };
}

const [TCP, UDP] = [6, 17];
const ETHER_TYPES = [0x0800, 0x86dd];
const VLAN_TAGS = [0x8100, 0x88a8, 0x9100];
/** For Ethernet and both Linux cooked headers: where the EtherType is, and the header's size. */
const TYPED_LINKS: Record<number, number[]> = { 1: [12, 14], 113: [14, 16], 276: [0, 20] };
/** For loopback and raw IP: the header's size. */
const PLAIN_LINKS: Record<number, number> = { 0: 4, 108: 4, 12: 0, 14: 0, 101: 0, 228: 0, 229: 0 };
/** Hop-by-hop, routing and destination options. */
const IPV6_OPTIONS = [0, 43, 60];
const IPV6_FRAGMENT = 44;

export const isKnownLink = (linkType: number): boolean => linkType in TYPED_LINKS || linkType in PLAIN_LINKS;

/** The TCP and UDP payloads in frames, with IP fragments joined. Checksums are not checked: network cards fill them in. */
export function* segmentsOf(frames: readonly Frame[]): Generator<Segment> {
  const partial = new Map<string, { pieces: Map<number, Piece>; size: number; total?: number }>();
  for (const [time, frame] of frames.entries()) {
    const ip = ipOf(frame);
    const datagram = ip && (ip[0] >> 4 === 4 ? ipv4(ip) : ip[0] >> 4 === 6 ? ipv6(ip) : undefined);
    if (!datagram) continue;
    const { from, to, protocol, fragment } = datagram;
    let { bytes } = datagram;
    if (fragment && (fragment.more || fragment.offset)) {
      const key = `${from} ${to} ${protocol} ${fragment.id}`;
      const held = partial.get(key) ?? { pieces: new Map(), size: 0, total: undefined };
      partial.set(key, held);
      held.size += bytes.length - (held.pieces.get(fragment.offset)?.bytes.length ?? 0);
      held.pieces.set(fragment.offset, { offset: fragment.offset, bytes });
      if (!fragment.more) held.total = fragment.offset + bytes.length;
      if (held.size !== held.total) continue;
      partial.delete(key);
      const [whole] = joinPieces([...held.pieces.values()]);
      if (whole?.offset !== 0) continue;
      bytes = whole.bytes;
    }
    const ports: [number, number] = [u16(bytes, 0), u16(bytes, 2)];
    if (protocol === UDP) yield { time, from, to, ports, bytes: bytes.subarray(8) };
    else if (protocol === TCP && bytes[12] >> 4 >= 5 && !(bytes[13] & 4)) {
      const syn = (bytes[13] & 2) !== 0;
      const sequence = ((u16(bytes, 4) << 16 | u16(bytes, 6)) + +syn) | 0;
      yield { time, from, to, ports, sequence, syn, bytes: bytes.subarray(4 * (bytes[12] >> 4)) };
    }
  }
}

function ipOf({ linkType, bytes }: Frame): Uint8Array | undefined {
  if (linkType in PLAIN_LINKS) return bytes.subarray(PLAIN_LINKS[linkType]);
  if (!(linkType in TYPED_LINKS)) return undefined;
  let [typeAt, start] = TYPED_LINKS[linkType];
  while (VLAN_TAGS.includes(u16(bytes, typeAt))) [typeAt, start] = [start + 2, start + 4];
  return ETHER_TYPES.includes(u16(bytes, typeAt)) ? bytes.subarray(start) : undefined;
}

function ipv4(ip: Uint8Array): Datagram {
  return {
    from: ip.subarray(12, 16).join("."),
    to: ip.subarray(16, 20).join("."),
    protocol: ip[9],
    // A card that segments for itself is handed a length of 0.
    bytes: ip.subarray(4 * (ip[0] & 15), u16(ip, 2) || ip.length),
    fragment: { id: `${u16(ip, 4)}`, offset: 8 * (u16(ip, 6) & 0x1fff), more: (ip[6] & 0x20) !== 0 },
  };
}

function ipv6(ip: Uint8Array): Datagram {
  const address = (at: number): string =>
    Array.from({ length: 8 }, (_, i) => u16(ip, at + 2 * i).toString(16)).join(":");
  let [protocol, at] = [ip[6], 40];
  while (IPV6_OPTIONS.includes(protocol)) [protocol, at] = [ip[at], at + 8 * (ip[at + 1] + 1)];
  let fragment: Datagram["fragment"];
  if (protocol === IPV6_FRAGMENT) {
    fragment = { id: ip.subarray(at + 4, at + 8).join(), offset: u16(ip, at + 2) & ~7, more: (ip[at + 3] & 1) !== 0 };
    [protocol, at] = [ip[at], at + 8];
  }
  const bytes = ip.subarray(at, u16(ip, 4) ? 40 + u16(ip, 4) : ip.length);
  return { from: address(8), to: address(24), protocol, bytes, fragment };
}
