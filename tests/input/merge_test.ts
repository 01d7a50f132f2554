import { assertEquals, assertMatch } from "@std/assert";
import { readInputs } from "../../api/input/merge.ts";
import { joinPieces, overlay } from "../../api/input/pieces.ts";
import { sourceOf } from "../../api/input/source.ts";
import { bytesOf, seeded, tablesOf, warningsOf } from "./readings.ts";

const file = (...dumps) => sourceOf("f", dumps.map((dump) => JSON.stringify(dump)).join("\n"));
const read = (files, options) => Array.fromAsync(readInputs(files, options));
const each = (...dumps) => read(dumps.map((dump) => file(dump)));
const of = (tables, id = "m") => ({ id, tables });

Deno.test("reads of one meter join, and the later wins", async () => {
  const [dump, other] = await each(
    of({ 0: "aabb", 52: "01", 64: [{ offset: 0, hex: "0102" }] }),
    of({ 0: "aa", 52: "02", 64: [{ offset: 1, hex: "0203" }] }),
    of({ 52: "03" }, "other"),
  );
  assertEquals([dump.id, dump.source, dump.warnings], ["m", "f", undefined]);
  assertEquals([tablesOf(dump), tablesOf(other)], [{ 0: "aabb", 52: "02", 64: { 0: "010203" } }, { 52: "03" }]);
});

Deno.test("a profile that changed between reads gives one warning", async () => {
  const [dump] = await each(of({ 63: "01", 64: "0102" }), of({ 63: "02", 64: [{ offset: 1, hex: "ff" }] }));
  assertEquals(tablesOf(dump), { 63: "02", 64: "01ff" });
  assertMatch(warningsOf(dump), /^ST63, ST64 changed between reads[^\n]*$/);
});

Deno.test("a short profile with no offset replaces, and is not laid over", async () => {
  const [dump] = await each(of({ 64: "01020304" }), of({ 64: "ffff" }));
  assertEquals(tablesOf(dump), { 64: "ffff" });
  assertMatch(warningsOf(dump), /ST64 is replaced/);
  const [mixed] = await each(of({ 64: "0102" }), of({ 64: [{ offset: 4, hex: "ff" }] }));
  assertMatch(warningsOf(mixed), /ST64 has bytes with no offset/);
});

Deno.test("with no ids, ST5 and then ST1 tell meters apart, unless they are blank", async () => {
  const serial = (version, number) => "41".repeat(12) + version.repeat(4) + number;
  const cases = [
    [{ 5: "41" }, { 5: "41" }, 1],
    [{ 5: "41" }, { 5: "42" }, 2],
    [{ 5: "2020" }, { 5: "2020" }, 2],
    [{ 1: serial("01", "31") }, { 1: serial("02", "31") }, 1],
    [{ 1: serial("01", "31"), 5: "41" }, { 1: serial("01", "32"), 5: "41" }, 2],
    [{}, {}, 2],
  ];
  for (const [a, b, count] of cases) {
    assertEquals((await each({ tables: { 0: "00", ...a } }, { tables: { 0: "00", ...b } })).length, count);
  }
});

Deno.test("a file with no identity joins only if one of the two lacks ST0", async () => {
  const [dump] = await each({ tables: { 64: "01" } }, of({ 0: "00" }));
  assertEquals([dump.id, tablesOf(dump)], ["m", { 0: "00", 64: "01" }]);
  assertMatch(warningsOf(dump), /lacks ST0/);
});

Deno.test("lines of a fleet never merge, unless everything is to", async () => {
  const files = [file(of({ 0: "00" })), file(of({ 2: "02" }), of({ 3: "03" })), file(of({ 4: "04" }))];
  assertEquals((await read(files)).map(tablesOf), [{ 0: "00" }, { 2: "02" }, { 3: "03" }, { 4: "04" }]);
  assertEquals((await read(files, { merge: true })).map(tablesOf), [{ 0: "00", 2: "02", 3: "03", 4: "04" }]);
  const [forced] = await read([file(of({ 0: "00" }), of({ 2: "02" }, "other"))], { merge: true });
  assertMatch(warningsOf(forced), /different meters/);
});

Deno.test("overlay keeps bytes bare only while the piece lies within them", () => {
  const table = bytesOf("010203");
  assertEquals(overlay(table, [{ offset: 2, bytes: bytesOf("ff") }]), bytesOf("0102ff"));
  assertEquals(overlay(table, [{ offset: 3, bytes: bytesOf("ff") }]), [{ offset: 0, bytes: bytesOf("010203ff") }]);
  assertEquals(table, bytesOf("010203"));
});

Deno.test("joined pieces match a byte-by-byte model", () => {
  const random = seeded(2);
  for (let round = 0; round < 200; round++) {
    const pieces = Array.from(
      { length: random(8) },
      (_, i) => ({ offset: random(30), bytes: new Uint8Array(random(8)).fill(i) }),
    );
    const model = Array(40).fill("-");
    for (const { offset, bytes } of pieces) bytes.forEach((byte, i) => model[offset + i] = byte);
    const runs = [...model.join("").matchAll(/\d+/g)];
    assertEquals(joinPieces(pieces), runs.map((run) => ({ offset: run.index, bytes: Uint8Array.from(run[0]) })));
  }
});
