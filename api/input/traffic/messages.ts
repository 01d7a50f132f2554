import { isSameBytes } from "../../dump.ts";
import { concat } from "../source.ts";
import { HEADER, type Packet } from "./packets.ts";

/** A whole PSEM request or response, or with no `bytes`, something that was lost. */
export interface Message {
  line: number;
  side?: string;
  address?: number;
  bytes?: Uint8Array;
  /** What was lost is known to have been sent again. */
  refused?: boolean;
}

const [MULTIPLE, FIRST, TOGGLE] = [0x80, 0x40, 0x20];

interface Side {
  /** The values that the toggle bit takes: some senders never flip it. */
  toggles: Set<number>;
  previous?: Uint8Array;
  parts?: Uint8Array[];
  remaining?: number;
}

/** Joins packets into messages, and drops the packets that are retransmissions. */
export function messagesOf(packets: readonly Packet[]): Message[] {
  const sides = new Map<string | undefined, Side>();
  // With no labels, the two ends are told apart by what they send, and later packets of a message follow its first.
  let sender: string | undefined;
  const senders = packets.map(({ side, bytes }) => {
    if (!bytes) return undefined;
    if (side) sender = side;
    else if (!(bytes[2] & MULTIPLE) || bytes[2] & FIRST) sender = bytes[HEADER] >= 0x20 ? "host" : "meter";
    if (!sides.has(sender)) sides.set(sender, { toggles: new Set() });
    sides.get(sender)!.toggles.add(bytes[2] & TOGGLE);
    return sides.get(sender);
  });
  const misplaced = answersToLostRequests(packets, senders);
  const messages: Message[] = [];
  let lastSender: Side | undefined;
  for (const [i, { line, side, bytes, refused }] of packets.entries()) {
    const state = senders[i];
    if (!bytes || !state) {
      messages.push({ line, side, refused });
      continue;
    }
    const [, address, control, sequence] = bytes;
    const data = bytes.subarray(HEADER);
    const single = !(control & MULTIPLE);
    const turned = lastSender !== state;
    const repeated = state.previous && isSameBytes(state.previous, bytes);
    // A repeated request is passed on: it asks for the same thing, whether or not it is new.
    const request = single && data[0] >= 0x20;
    if (repeated && !request && (state.toggles.size > 1 || !turned)) continue;
    // A message is not continued across a new request, whose answer could supply the packets that it lacks.
    if (request) { for (const other of sides.values()) other.parts = undefined; }
    // The toggle may start afresh with a session.
    if (request && data[0] === 0x20) { for (const other of sides.values()) other.previous = undefined; }
    if (misplaced.has(i)) messages.push({ line });
    state.previous = bytes;
    lastSender = state;
    if (single || control & FIRST) [state.parts, state.remaining] = [[], single ? 0 : sequence];
    if (!state.parts || (!single && sequence !== state.remaining)) {
      state.parts = undefined;
      messages.push({ line, side });
      continue;
    }
    state.parts.push(data);
    if (state.remaining!--) continue;
    const whole = concat(state.parts);
    state.parts = undefined;
    if (whole.length) messages.push({ line, side, address, bytes: whole });
  }
  return messages;
}

/**
 * A log that loses an answer and the request after it looks whole, but both ends then seem to skip a toggle: first the
 * meter, then the host. That is evidence only where the toggles otherwise alternate.
 */
function answersToLostRequests(packets: readonly Packet[], senders: (Side | undefined)[]): Set<number> {
  const last = new Map<Side | undefined, Uint8Array>();
  const found = new Set<number>();
  let [skips, suspect] = [0, -1];
  for (const [i, { bytes }] of packets.entries()) {
    const request = bytes && !(bytes[2] & MULTIPLE) && bytes[HEADER] >= 0x20;
    if (!bytes || (request && bytes[HEADER] === 0x20)) last.clear();
    if (!bytes) continue;
    const before = last.get(senders[i]);
    const skipped = before && !((before[2] ^ bytes[2]) & TOGGLE) && !isSameBytes(before, bytes);
    last.set(senders[i], bytes);
    if (skipped) skips++;
    if (skipped && request && suspect >= 0) found.add(suspect);
    if (request) suspect = -1;
    else if (skipped) suspect = i;
  }
  return skips > packets.length / 3 ? new Set() : found;
}
