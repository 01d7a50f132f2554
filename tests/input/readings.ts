// Turns readings into plain values that are easy to compare.
import { assertEquals } from "@std/assert";
import { parseDumps } from "../../api/input/parse.ts";

export const hexOf = (bytes) => Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
export const bytesOf = (hex) => Uint8Array.from(hex.match(/[\da-f]{2}/gi) ?? [], (pair) => parseInt(pair, 16));
export const utf8 = (text) => new TextEncoder().encode(text);
export const join = (...parts) => Uint8Array.from(parts.flatMap((part) => [...part]));
export const big = (value, size) =>
  Array.from({ length: size }, (_, i) => Math.floor(value / 256 ** (size - 1 - i)) % 256);
export const utf16 = (text, little) =>
  join(...text.split("").map((unit) => little ? big(unit.charCodeAt(0), 2).reverse() : big(unit.charCodeAt(0), 2)));

/** `{ 0: "020a", 64: { 16: "ff" } }`: hex for bytes with no offset, and hex by offset for pieces. */
export function tablesOf(reading) {
  if (reading.error) throw reading.error;
  return Object.fromEntries([...reading.tables].map(([table, held]) => [
    table,
    Array.isArray(held) ? Object.fromEntries(held.map(({ offset, bytes }) => [offset, hexOf(bytes)])) : hexOf(held),
  ]));
}

export function only(input) {
  const readings = [...parseDumps(input)];
  assertEquals(readings.length, 1);
  return readings[0];
}

/** Asserts that an input is one dump with these tables and no warning. */
export function assertReads(input, tables, message) {
  const dump = only(input);
  assertEquals(tablesOf(dump), tables, message);
  assertEquals(dump.warnings, undefined, message);
}

export const errorOf = (input) => only(input).error?.message ?? "no error";
export const warningsOf = (dump) => dump.warnings?.join("\n") ?? "";

/** A source that reuses one buffer, as a file reader does, and spoils it after each chunk. */
export function borrowedSource(name, content, size) {
  const bytes = typeof content === "string" ? utf8(content) : content;
  return {
    name,
    async *chunks() {
      const buffer = new Uint8Array(size);
      for (let at = 0; at < bytes.length; at += size) {
        const part = bytes.subarray(at, at + size);
        buffer.set(part);
        yield buffer.subarray(0, part.length);
        buffer.fill(0x3f);
      }
    },
  };
}

/** Whole numbers below a bound, from a seed. */
export function seeded(seed) {
  return (bound) => Math.floor((seed = Math.imul(seed, 1664525) + 1013904223 >>> 0) / 2 ** 32 * bound);
}
