// Tables that are cut short, in pieces, or pending.
import { assertEquals, assertMatch } from "@std/assert";
import { assertRefuses, decoded, decodeMt5, encode, hex, mt5, st0, withoutHex } from "../tables/support.ts";

const LIST = { tdl: mt5("A : UINT8; L : ARRAY[4] OF UINT16; Z : UINT8;") };
const list = (bytes) => decoded({ MT5: bytes }, {}, LIST);

Deno.test("a table that is cut short has the fields that its bytes cover", () => {
  const document = list("01 0200 0300 04");
  assertEquals(document.tables.MT5, { name: "T", fields: { A: 1, L: [2, 3] }, partial: true, hex: "010200030004" });
  assertMatch(document.warnings.join(), /^MT5 is only partly in the dump/);
  assertEquals(encode(document, LIST).tables.MT5, "010200030004");
  assertEquals(encode(withoutHex(document), LIST).tables.MT5, "0102000300");
});

Deno.test("a cut table's list may grow, but not shrink", () => {
  const withList = (L) => {
    const document = list("01 0200 0300");
    document.tables.MT5.fields.L = L;
    return encode(document, LIST).tables.MT5;
  };
  assertEquals(withList([2, 9, 4]), hex("01 0200 0900 0400"));
  for (const wrong of [[2], [], null, "2,3", [1, 2, 3, 4, 5]]) {
    assertRefuses(() => withList(wrong), "does_not_fit", "MT5 L takes a list of");
  }
});

Deno.test("pieces keep their places, with null for the holes in a list", () => {
  const pieces = [{ offset: 3, hex: "0300" }, { offset: 7, hex: "050006" }];
  const document = list(pieces);
  const { fields } = document.tables.MT5;
  assertEquals(document.tables.MT5, { name: "T", fields: { L: [null, 3, null, 5], Z: 6 }, partial: true, pieces });
  assertEquals(encode(document, LIST).tables.MT5, pieces);
  fields.L[1] = 258;
  assertEquals(encode(document, LIST).tables.MT5, [{ offset: 3, hex: "0201" }, pieces[1]]);
  fields.L[2] = 4;
  assertRefuses(() => encode(document, LIST), "does_not_fit", "MT5 L[2] lies outside the pieces");
});

Deno.test("an explicit offset of 0 comes back", () => {
  assertEquals(encode(list([{ offset: 0, hex: "01" }]), LIST).tables.MT5, [{ offset: 0, hex: "01" }]);
});

Deno.test("nothing is placed after a sizing field that the pieces lack", () => {
  const pieces = [{ offset: 1, hex: "01020304" }];
  assertEquals(decodeMt5("N : UINT8; A : UINT8; L : ARRAY[N] OF UINT8; Z : UINT8;", pieces).fields, { A: 1 });
  const types = "TYPE E = PACKED RECORD A : UINT8; IF T.WIDE THEN B : UINT8; END; END;";
  assertEquals(decodeMt5("WIDE : UINT8; L : ARRAY[2] OF E;", pieces, {}, types).fields, { L: [{ A: 1 }] });
});

Deno.test("a partial table cannot follow an edit to its layout", () => {
  const document = list("01 0200");
  document.tables.ST0.fields.FORMAT_CONTROL_1.DATA_ORDER = 1;
  assertRefuses(() => encode(document, LIST), "does_not_fit", "MT5 is only partly there");
  assertEquals(encode(withoutHex(document), LIST).tables.MT5, "010002");
});

Deno.test("bytes past the definition stay in hex, with a warning", () => {
  const { tables, warnings } = list("00".repeat(12));
  assertEquals([tables.MT5.partial, tables.MT5.hex], [undefined, "00".repeat(12)]);
  assertMatch(warnings.join(), /^MT5 has 2 octets past the end of its definition/);
});

const selector = (EVENT_CODE) => ({ EVENT_CODE, SELF_READ_FLAG: false, DEMAND_RESET_FLAG: true });
const NO_ZONE = "00 00 00 00 00 0000 0000";
const pending = (bytes, formats) => decoded({ 51: NO_ZONE, "ST53.pending": bytes }, formats);

Deno.test("each kind of pending event", () => {
  for (
    const [code, bytes, EVENT_STORAGE, time = 2] of [
      [0, "1b01010000", { PE_STIME_DATE: "2027-01-01T00:00:00" }],
      [0, "0000000000", {}, 0],
      [1, "0102030405", { WEEKS: 1, DAYS: 2, HOURS: 3, MINUTES: 4, SECONDS: 5 }],
      [2, "4745202007", { MFG_CODE: [71, 69, 32, 32], MFG_EVENT_CODE: 7 }],
      [9, "0102030405", { RESERVED: [1, 2, 3, 4, 5] }],
    ]
  ) {
    const whole = `2${code}${bytes}${time ? "020000" : ""}3c`;
    const document = pending(whole, { time });
    const table = document.tables["ST53.pending"];
    assertEquals([table.pending, table.fields.DST_TIME_AMT], [{ EVENTS_SELECTOR: selector(code), EVENT_STORAGE }, 60]);
    assertEquals(encode(withoutHex(document)).tables["ST53.pending"], whole);
  }
});

Deno.test("a pending table is sized by a pending table of sizes, if there is one", () => {
  const event = "210000000000";
  const document = decoded({
    51: NO_ZONE,
    "ST53.pending": `${event} 0200003cd4fe`,
    "ST51.pending": `${event} 001000000000000000`,
  });
  assertEquals([document.tables["ST53.pending"].fields.TIME_ZONE_OFFSET, document.warnings], [-300, []]);
  const reversed = Object.fromEntries(Object.entries(withoutHex(document).tables).reverse());
  assertEquals(encode({ tables: reversed }).tables["ST53.pending"], `${event}0200003cd4fe`);
});

Deno.test("the event of a pending ST0 is in the active one's time format", () => {
  const { pending } = decoded({ "ST0.pending": `20 1b01010000 ${st0({ time: 0 })}` }).tables["ST0.pending"];
  assertEquals(pending.EVENT_STORAGE, { PE_STIME_DATE: "2027-01-01T00:00:00" });
});

Deno.test("a pending table in pieces, with and without its event", () => {
  const document = pending([{ offset: 0, hex: "210102030405" }, { offset: 9, hex: "3c" }]);
  const table = document.tables["ST53.pending"];
  table.pending.EVENT_STORAGE.WEEKS = 7;
  table.fields.DST_TIME_AMT = 30;
  assertEquals(encode(document).tables["ST53.pending"], [{ offset: 0, hex: "210702030405" }, { offset: 9, hex: "1e" }]);
  table.pieces.shift();
  assertRefuses(() => encode(document), "input", "lies outside its pieces");
  assertEquals(encode(pending("2101")).tables["ST53.pending"], "2101");
});

Deno.test("a pending table needs its event, and a new kind of event needs its storage", () => {
  const document = pending("21 0102030405 0200003c");
  document.tables["ST53.pending"].pending = { EVENTS_SELECTOR: selector(2) };
  assertRefuses(() => encode(document), "does_not_fit", "EVENT_STORAGE.MFG_CODE is missing");
  delete document.tables["ST53.pending"].pending;
  assertRefuses(() => encode(withoutHex(document)), "input", 'lacks "pending"');
});
