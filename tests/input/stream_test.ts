import { assert, assertEquals, assertMatch, assertRejects } from "@std/assert";
import { gzipSync } from "fflate/browser";
import { C1219Error } from "../../api/errors.ts";
import { parseDumps } from "../../api/input/parse.ts";
import { DEFAULT_LIMITS, sourceOf } from "../../api/input/source.ts";
import { readInput } from "../../api/input/stream.ts";
import { borrowedSource, bytesOf, hexOf, join, seeded, tablesOf, utf16, utf8 } from "./readings.ts";
import { SEED_TABLES, SEEDS } from "./seeds.ts";

const dump = (id) => ({ id, tables: { 0: "020a", 64: [{ offset: 1, hex: "ff" }] } });
const line = (id) => JSON.stringify(dump(id));
const nameOf = (reading) => reading.error ? `!${reading.meter}` : reading.id;
const read = (content, limits, size = 4096) =>
  Array.fromAsync(readInput(borrowedSource("f", content, size), { ...DEFAULT_LIMITS, ...limits }));

async function assertMeters(content, names, limits) {
  for (const size of [1, 7, 64, 4096]) {
    assertEquals((await read(content, limits, size)).map(nameOf), names, `${content} in chunks of ${size}`);
  }
}

Deno.test("every form reads alike from borrowed chunks of any size", async () => {
  for (const [form, bytes] of Object.entries(SEEDS)) {
    for (const size of [1, 13, 4096]) assertEquals((await read(bytes, {}, size)).map(tablesOf), [SEED_TABLES], form);
  }
});

Deno.test("a fleet may be lines, an array, or objects laid out in any way", async () => {
  const ids = ["ä", 'b}"{', "c"];
  const forms = [
    ...["\n", "\r\n", "\r", "", ",\n", "\n\n\ufeff"].map((end) => ids.map(line).join(end)),
    ...[0, 2].map((indent) => JSON.stringify(ids.map(dump), null, indent)),
    ids.map((id) => JSON.stringify(dump(id), null, 2).replace(/: ([{[])/g, ":\n$1").replace(/^ +/gm, "")).join("\n"),
    "// fleet\n```json\n" + ids.map(line).join("\n# next\n") + "\n```\n",
    utf16("\ufeff" + ids.map(line).join("\r\n"), false),
    Uint8Array.from(ids.map(line).join("\n"), (char) => char.charCodeAt(0)),
  ];
  for (const form of forms) await assertMeters(form, ids);
});

Deno.test("a line cut at any byte is one Unreadable, first or not", async () => {
  const bad = line("bad");
  for (let cut = 1; cut < bad.length; cut++) {
    const named = cut >= '{"id":"bad"'.length;
    const rest = `${bad.slice(0, cut)}\n${line("b")}\n${line("c")}\n`;
    await assertMeters(rest, [named ? "!bad" : "!f line 1", "b", "c"]);
    await assertMeters(`${line("a")}\n${rest}`, ["a", named ? "!bad" : "!f line 2", "b", "c"]);
  }
  await assertMeters(`0a"}}\n${line("b")}\nnull\n{"tables":{"0":"z"}}`, ["!f line 1", "b", "!f line 3", "!f line 4"]);
  await assertMeters(`${line("a")}\n[1, 2]\n${line("b")} oops\n${line("c")}`, ["a", "!f line 2", "!b", "c"]);
});

Deno.test("a broken or unclosed array is reported after its good meters", async () => {
  await assertMeters(`[${line("a")},`, ["a", "!f"]);
  await assertMeters(`[\n ${line("a").slice(0, -1)},\n ${line("b")}\n]`, ["!a", "b"]);
  await assertMeters("", ["!f"]);
});

Deno.test("a meter is yielded before the next is asked for, and stopping closes the source", async () => {
  for (const [start, end] of [["", "\n"], ["[", ","]]) {
    let [asked, closed] = [0, false];
    const chunks = async function* () {
      try {
        for (;;) yield utf8((asked++ ? "" : start) + line("a") + end);
      } finally {
        closed = true;
      }
    };
    for await (const _ of readInput({ name: "-", chunks })) break;
    assertEquals([asked, closed], [1, true]);
  }
});

Deno.test("the source's own errors pass through", async () => {
  for (const start of ["", line("a"), "0,02"]) {
    const chunks = async function* () {
      yield utf8(start);
      throw new C1219Error("limit", "the body is too large");
    };
    await assertRejects(() => Array.fromAsync(readInput({ name: "f", chunks })), C1219Error, "body");
  }
});

Deno.test("limits hold for each dump, and for what gzip expands to", async () => {
  const dumpBytes = line("a").length;
  const fleet = ["a", "bb", "c"].map(line).join("\n");
  await assertMeters(fleet, ["a", "!f line 2", "c"], { dumpBytes });
  assertEquals((await read("0,020a", { dumpBytes: 6 })).map(tablesOf), [{ 0: "020a" }]);
  assertEquals((await read("0,020a\n", { dumpBytes: 6 }))[0].error.code, "limit");
  await assertMeters(gzipSync(utf8(fleet)), ["a", "bb", "c"], { decompressedBytes: fleet.length });
  assertEquals((await read(gzipSync(utf8(fleet)), { decompressedBytes: fleet.length - 1 })).at(-1).error.code, "limit");
});

Deno.test("gzip may have several members, and any cut or damage is reported", async () => {
  const members = ["a", "b"].map((id) => gzipSync(utf8(line(id) + "\n"), { filename: id }));
  const both = join(...members);
  await assertMeters(both, ["a", "b"]);
  await assertMeters(gzipSync(both), ["a", "b"]);
  for (let cut = 3; cut < both.length; cut++) {
    if (cut === members[0].length) continue;
    for (const readings of [await read(both.subarray(0, cut)), [...parseDumps(both.subarray(0, cut))]]) {
      assertMatch(readings.at(-1).error.message, /gzip/);
      if (cut > members[0].length + 12) assertEquals(readings[0].id, "a");
    }
  }
  const stored = gzipSync(utf8(line("a") + "\n"), { level: 0 });
  stored[stored.lastIndexOf(0x66)] = 0x65;
  await assertMeters(stored, ["!f"]);
});

Deno.test("a long gzip stream gives every byte, and a cut one its whole meters", async () => {
  const random = seeded(1);
  const tables = Array.from({ length: 40 }, () => hexOf(Array.from({ length: 15000 }, () => random(random(256)))));
  const text = new Blob(tables.map((hex) => `{"tables":{"64":"${hex}"}}\n`)).stream();
  const gzip = await new Response(text.pipeThrough(new CompressionStream("gzip"))).bytes();
  assertEquals((await read(gzip, {}, 3001)).map((reading) => tablesOf(reading)[64]), tables);
  const cut = await read(gzip.subarray(0, gzip.length / 2));
  assert(cut.length > 15);
  assertMatch(cut.pop().error.message, /cut short/);
  assertEquals(cut.map((reading) => tablesOf(reading)[64]), tables.slice(0, cut.length));
});

Deno.test("raw tables are known by their files' names", async () => {
  const files = Object.entries({ "ST0.bin": "7b0a", "tab064.dat": "ff00", "mt5.BIN": "01", "notes.txt": "41" })
    .map(([name, hex]) => sourceOf(name, bytesOf(hex)));
  const all = (input) => Array.fromAsync(readInput(input));
  const [folder] = await all({ name: "meter", files });
  assertEquals([folder.source, tablesOf(folder)], ["meter", { 0: "7b0a", 64: "ff00", 2053: "01" }]);
  assertEquals((await all(files[1])).map(tablesOf), [{ 64: "ff00" }]);
  assertEquals((await all(sourceOf("ST5.bin", "M-77  "))).map(tablesOf), [{ 5: "4d2d37372020" }]);
  assertEquals((await all(sourceOf("ST0.dat", "0,020a\n"))).map(tablesOf), [{ 0: "020a" }]);
  assertMatch((await all({ name: "meter", files: files.slice(3) }))[0].error.message, /no raw tables/);
});
