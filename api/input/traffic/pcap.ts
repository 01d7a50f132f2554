import { badInput } from "../source.ts";

/** One captured frame. */
export interface Frame {
  linkType: number;
  bytes: Uint8Array;
}

const PCAP_MAGIC = [0xa1b2c3d4, 0xa1b23c4d];
const [SECTION, INTERFACE, OLD_PACKET, SIMPLE_PACKET, PACKET] = [0x0a0d0d0a, 1, 2, 3, 6];
const BYTE_ORDER_MAGIC = 0x1a2b3c4d;

const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

export function isCapture(bytes: Uint8Array): boolean {
  if (bytes.length < 12) return false;
  const view = viewOf(bytes);
  return [false, true].some((little) =>
    PCAP_MAGIC.includes(view.getUint32(0, little)) ||
    (view.getUint32(0) === SECTION && view.getUint32(8, little) === BYTE_ORDER_MAGIC)
  );
}

/** The frames of a pcap or pcapng file, and whether the file is sound to its end. */
export function framesOf(bytes: Uint8Array): { frames: Frame[]; complete: boolean } {
  const frames: Frame[] = [];
  const end = viewOf(bytes).getUint32(0) === SECTION ? readPcapng(bytes, frames) : readPcap(bytes, frames);
  return { frames, complete: end === bytes.length };
}

function readPcap(bytes: Uint8Array, frames: Frame[]): number {
  if (bytes.length < 24) throw badInput("the capture is cut short in its header; copy the file again");
  const view = viewOf(bytes);
  const little = PCAP_MAGIC.includes(view.getUint32(0, true));
  const linkType = view.getUint32(20, little) & 0xffff;
  let at = 24;
  while (at + 16 <= bytes.length) {
    const end = at + 16 + view.getUint32(at + 8, little);
    if (end > bytes.length) break;
    frames.push({ linkType, bytes: bytes.subarray(at + 16, end) });
    at = end;
  }
  return at;
}

function readPcapng(bytes: Uint8Array, frames: Frame[]): number {
  const view = viewOf(bytes);
  let linkTypes: number[] = [];
  let little = false;
  let at = 0;
  while (at + 12 <= bytes.length) {
    const type = view.getUint32(at, little);
    if (type === SECTION) [little, linkTypes] = [view.getUint32(at + 8, true) === BYTE_ORDER_MAGIC, []];
    const size = view.getUint32(at + 4, little);
    const end = at + size - 4;
    if (size < 12 || at + size > bytes.length || view.getUint32(end, little) !== size) break;
    const add = (port: number, start: number, length: number): void => {
      if (port < linkTypes.length) {
        frames.push({ linkType: linkTypes[port], bytes: bytes.subarray(start, Math.min(end, start + length)) });
      }
    };
    if (type === INTERFACE) linkTypes.push(view.getUint16(at + 8, little));
    else if (type === SIMPLE_PACKET) add(0, at + 12, view.getUint32(at + 8, little));
    else if ((type === PACKET || type === OLD_PACKET) && size >= 32) {
      const port = type === PACKET ? view.getUint32(at + 8, little) : view.getUint16(at + 8, little);
      add(port, at + 28, view.getUint32(at + 20, little));
    }
    at += size;
  }
  return at;
}
