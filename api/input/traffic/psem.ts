import { tableLabel } from "../../table_id.ts";
import { DumpBuilder } from "../builder.ts";

/** A request to read a table: whole, from an offset, or by index. */
export interface ReadRequest {
  table: number;
  offset?: number;
  indices?: number[];
  /** Octets for an offset read, elements for an index read. */
  count: number;
}

/** What came of a read: its bytes, or a warning that says why there are none. */
export interface Outcome {
  request?: ReadRequest;
  bytes?: Uint8Array;
  warning?: string;
}

export const [IDENTIFY, TERMINATE, LOGON, LOGOFF] = [0x20, 0x21, 0x50, 0x52];
const [FULL_READ, LAST_INDEX_READ, DEFAULT_READ, OFFSET_READ] = [0x30, 0x39, 0x3e, 0x3f];
/** The octets of a read's response before its data: the code and the count. */
const DATA_START = 3;

const REFUSALS = [
  "error",
  "service not supported",
  "insufficient security clearance",
  "operation not possible",
  "inappropriate action",
  "device busy",
  "data not ready",
  "data locked",
  "renegotiate",
  "invalid service sequence",
];

export const u16 = (bytes: Uint8Array, at: number): number => bytes[at] << 8 | bytes[at + 1];

export const isRequest = (service: Uint8Array): boolean => service[0] >= 0x20;

/** Whether a response is long enough to hold table data. */
export const carriesData = (response: Uint8Array): boolean =>
  response[0] === 0 && response.length > DATA_START + 1 && response.length === DATA_START + u16(response, 1) + 1;

/** The read that a request asks for. A `signed` request has a sequence number and a digest after it. */
export function readRequestOf(service: Uint8Array, signed: boolean = false): ReadRequest | undefined {
  const code = service[0];
  const table = u16(service, 1);
  const depth = code - FULL_READ;
  const size = code === FULL_READ
    ? 3
    : code === OFFSET_READ
    ? 8
    : depth > 0 && code <= LAST_INDEX_READ
    ? 5 + 2 * depth
    : 0;
  if (!size || table >= 0x2000 || (signed ? service.length < size : service.length !== size)) return undefined;
  if (code === FULL_READ) return { table, count: 0 };
  const count = u16(service, size - 2);
  if (code === OFFSET_READ) return { table, offset: service[3] << 16 | u16(service, 4), count };
  return { table, indices: Array.from({ length: depth }, (_, i) => u16(service, 3 + 2 * i)), count };
}

/** The outcome of a read that gave no bytes, and none for any other request. */
export function failure(service: Uint8Array, why: string, signed: boolean = false): Outcome | undefined {
  const request = readRequestOf(service, signed);
  return request && { request, warning: `a read of ${tableLabel(request.table)} ${why}` };
}

export const UNANSWERED = "has no answer that can be trusted; read it again";

/** What a response gives to its request. A `signed` response ends in an 8-octet digest in place of the checksum. */
export function outcomeOf(service: Uint8Array, response: Uint8Array, signed: boolean = false): Outcome | undefined {
  const request = readRequestOf(service, signed);
  const code = response[0];
  if (!request) {
    const unnamed = service[0] === DEFAULT_READ && code === 0;
    return unnamed
      ? { warning: "a default read does not name its table and is left out; read the table by id" }
      : undefined;
  }
  if (code) {
    return failure(service, `was refused (${REFUSALS[code - 1] ?? `code ${code}`}); check the access rights`, signed);
  }
  const end = DATA_START + u16(response, 1);
  const bytes = response.slice(DATA_START, end);
  const tooMany = request.offset !== undefined && request.count > 0 && bytes.length > request.count;
  if (response.length !== end + (signed ? 8 : 1) || tooMany) {
    return failure(service, "got an answer of the wrong length, which is left out; read it again", signed);
  }
  if (!signed && bytes.reduce((sum, byte) => sum + byte, response[end]) & 0xff) {
    return failure(service, "got an answer with a wrong checksum, which is left out; read it again");
  }
  return { request, bytes };
}

/** Equal for two requests of the same bytes of a table. */
export function placeOf({ table, offset, indices }: ReadRequest): string {
  return `${table} ${offset ?? indices?.join(".") ?? ""}${indices ? "i" : ""}`;
}

/** A builder that holds the outcomes. A failed read warns unless a later try succeeded. */
export function collect(outcomes: readonly Outcome[]): DumpBuilder {
  const builder = new DumpBuilder();
  const failures = new Map<string, string>();
  for (const { request, bytes, warning } of outcomes) {
    if (!request) builder.warn(warning!);
    else if (!bytes) failures.set(placeOf(request), warning!);
    else {
      const { table, offset, indices, count } = request;
      failures.delete(placeOf(request));
      if (indices) builder.addIndexRead({ table, indices, count, bytes });
      else builder.add(table, bytes, offset);
    }
  }
  for (const warning of failures.values()) builder.warn(warning);
  return builder;
}
