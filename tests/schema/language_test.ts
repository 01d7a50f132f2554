import { assertEquals, assertMatch } from "@std/assert";
import { cli, csvRows, ROOT } from "../support/cli.ts";
import { meaningOf, parseNote } from "../../api/schema/notes.ts";
import { ascii, assertBothWays, decoded, decodeMt5, mt5, readMeter } from "../tables/support.ts";

const check = (members, bytes, fields, types) =>
  assertBothWays("MT5", { MT5: bytes }, fields, {}, { tdl: mt5(members, types) });

Deno.test("operators and their precedence", () => {
  for (
    const [expression, value] of Object.entries({
      "2 + 3 * 4": 14,
      "(2 + 3) * 4": 20,
      "10 - 3 - 2": 5,
      "20 / 3 / 2": 3,
      "7 / 2 * 2": 6,
      "2 * 7 MOD 4": 2,
      "1 + 7 MOD 4": 4,
      "5 + -7 / 2": 2,
      "5 + -7 MOD 4": 2,
      "- -3": 3,
      "NOT 0 + 1": 2,
      "NOT 2 = 1": 0,
      "1 + 1 = 2": 1,
      "3 > 2 > 1": 0,
      "(1 < 1) + (1 <= 1) * 2 + (1 > 1) * 4 + (1 >= 1) * 8 + (1 <> 1) * 16": 10,
      "2 = 2 AND 3": 1,
      "2 AND 1": 1,
      "1 OR 1 AND 0": 1,
      "1 XOR 1 AND 0": 1,
      "1 OR 1 XOR 1": 0,
      "1 XOR 1 OR 1": 1,
      "2 XOR 1": 0,
      "0 AND 1 / 0": 0,
      "TRUE + FALSE + 0x10 + 010": 27,
      "GEN_CONFIG_TBL.TM_FORMAT * EDITION_2008 + EDITION_DRAFT": 2,
    })
  ) assertEquals(decodeMt5(`X : ARRAY[${expression}] OF UINT8;`, "00".repeat(40)).fields.X.length, value, expression);
});

Deno.test("the loose spellings of the drafts", () => {
  const tdl = `type Kind_Bfld = bIT FIELD OF uint8 code
      : uint(0..3); FILL : FILL(4..5); FILL : FILL(6..7); end ;
    TYPE
    BODY_RCD = PACKED RECORD SWITCH KIND_BFLD. CODE OF
      CASE 0 : NIL : NIL;
      CASE 1-3, 5: SECOND : UINT8
      CASE 6..9 : TIME : ARRAY[2] of BCD; END : UINT8; CASE : UINT8; TYPE : UINT8; UINT8 : UINT8; // all are names
    END; END;
    MEMBER BODY = BODY_RCD; { a comment
      over two lines }
    TYPE R = PACKED RECORD KIND : KIND_BFLD; BODY : BODY; END; TABLE 02053 T = R;`;
  for (
    const [bytes, BODY] of [["00", {}], ["0209", { SECOND: 9 }], ["04", {}], ["0509", { SECOND: 9 }], [
      "07123401020304",
      { TIME: "1234", END: 1, CASE: 2, TYPE: 3, UINT8: 4 },
    ]]
  ) assertBothWays("MT5", { MT5: bytes }, { KIND: { CODE: +bytes[1] }, BODY }, {}, { tdl });
});

Deno.test("conditions, default branches, optional members and open lists", () => {
  const members =
    "N : UINT8; IF N > 1 THEN A : UINT8; ELSE SWITCH N OF CASE 0 : B : UINT8; DEFAULT : C : FILL16; END; END;";
  check(members, "0207", { N: 2, A: 7 });
  check(members, "0007", { N: 0, B: 7 });
  check(members, "010000", { N: 1 });
  check("A : UINT8; OPTIONAL B : UINT8; END;", "01", { A: 1 });
  check("A : UINT8; OPTIONAL B : UINT8; END;", "0102", { A: 1, B: 2 });
  check("A : UINT8; L : ARRAY[*] OF UINT16;", "0102000300", { A: 1, L: [2, 3] });
  check("M : ARRAY[2, 1, 2] OF CHAR;", ascii("abcd"), { M: [["ab"], ["cd"]] });
});

Deno.test("each element and each use of a type is sized by its own field", () => {
  const [a, b] = [{ N: 1, S: "a" }, { N: 2, S: "bc" }];
  for (const reference of ["N", "T.N", "E.N"]) {
    const types = `TYPE E = PACKED RECORD N : UINT8; S : ARRAY[${reference}] OF CHAR; END;`;
    check("L : ARRAY[2] OF E;", "0161 026263", { L: [a, b] }, types);
    check("L : ARRAY[*] OF E;", "0161 026263", { L: [a, b] }, types);
    check("A : E; B : E;", "0161 026263", { A: a, B: b }, types);
  }
});

Deno.test("TABLE.FIELD prefers the table's own member, and a path picks one of several", () => {
  const types = "TYPE E = PACKED RECORD N : UINT8; S : ARRAY[T.N] OF CHAR; END; TYPE H = PACKED RECORD N : UINT8; END;";
  check("N : UINT8; A : E;", "01 0561", { N: 1, A: { N: 5, S: "a" } }, types);
  check("A : H; B : H; S : ARRAY[T.B.N] OF CHAR;", "05 01 61", { A: { N: 5 }, B: { N: 1 }, S: "a" }, types);
});

Deno.test("a field that its condition leaves out counts as 0", () => {
  check("A : UINT8; IF A THEN N : UINT8; END; L : ARRAY[N + 1] OF UINT8;", "0007", { A: 0, L: [7] });
});

Deno.test("a set is tested by a table's name or by a number", () => {
  check("S : SET(1); IF S.T AND NOT T.S.4 THEN A : UINT8; END;", "2007", { S: [5], A: 7 });
  const tdl = mt5("IF GEN_CONFIG_TBL.STD_TBLS_USED.CLOCK_TBL THEN A : UINT8; ELSE B : UINT8; END;");
  assertEquals([[52], []].map((lists) => decoded({ MT5: "07" }, { lists }, { tdl }).tables.MT5.fields), [{ A: 7 }, {
    B: 7,
  }]);
});

Deno.test("a type stays visible until it is defined again, across files", () => {
  const tdl = [
    "TYPE X = PACKED RECORD A : UINT8; END; TABLE 2049 ONE = X; TYPE X = PACKED RECORD B : UINT8; END;",
    "TABLE 2050 TWO = X; TABLE 5 MINE = X; TYPE IDENT_RCD = X;",
  ];
  const { MT1, MT2, ST5 } = decoded({ MT1: "01", MT2: "02", 5: "03" }, {}, { tdl }).tables;
  assertEquals([MT1.fields, MT2.fields, ST5], [{ A: 1 }, { B: 2 }, { name: "MINE", fields: { B: 3 }, hex: "03" }]);
});

Deno.test("a user's ST0 reads its text and numbers in its own formats", () => {
  const tdl =
    "TYPE R = PACKED RECORD F : FORMAT_CONTROL_1_BFLD; MAKER : ARRAY[2] OF CHAR; N : UINT16; END; TABLE 0 MINE = R;";
  const { MAKER, N } = readMeter({ tables: { 0: "07 c3a9 0102" } }, { tdl }).table(0).fields;
  assertEquals([MAKER, N], ["é", 258]);
});

Deno.test("a layout that the meter's values make impossible gives hex and a warning", () => {
  for (
    const [members, cause] of [
      ["L : ARRAY[N - 2] OF UINT8;", /at L: its size would be -1, as N is 1/],
      ["L : ARRAY[4 / (N - 1)] OF UINT8;", /an expression has no value, as N is 1/],
      ["IF N THEN REFUSE; { only version 0 is known } END;", /N is 1: only version 0 is known/],
      ["IF N THEN A : UINT8; END; IF N = 1 THEN A : UINT8; END;", /A comes twice/],
    ]
  ) {
    const { tables, warnings } = decoded({ MT5: "010203" }, {}, { tdl: mt5(`N : UINT8; ${members}`) });
    assertEquals(tables.MT5, { name: "T", hex: "010203" });
    assertMatch(warnings.join(), cause);
  }
});

Deno.test("a note gives a description, meanings and a source", () => {
  const note = parseNote(" Radio\n band | 0 = off | 1..3 = on | @source one | @secret ");
  assertEquals([note.description, note.source, meaningOf(note, 2), meaningOf(note, 4)], [
    "Radio band",
    "one",
    "on",
    undefined,
  ]);
});

Deno.test("`tables` lists a user's tables too, and names a near miss", async () => {
  const rows = csvRows((await cli(["tables", "--tdl", `${ROOT}examples/vendor.tdl`])).stdout);
  assertEquals([rows[0].source, rows.at(-1).table, rows.at(-1).name], ["draft", "MT5", "SITE_TBL"]);
  const [missing, misspelt] = [await cli(["tables", "ST17"]), await cli(["tables", "CLOK_TBL"])];
  assertEquals([missing.status, misspelt.status], [1, 2]);
  assertMatch(misspelt.stderr, /did you mean CLOCK_TBL\?/);
});
