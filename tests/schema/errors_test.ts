import { assert, assertEquals } from "@std/assert";
import { attempt } from "../../api/errors.ts";
import { seeded } from "../support/random.ts";
import { ROOT } from "../support/cli.ts";
import { assertRefuses, C1219Error, decoded, encode, mt5, readMeter } from "../tables/support.ts";

const refuses = (text, cause) =>
  assertRefuses(() => decoded({}, {}, { tdl: { name: "v.tdl", text } }), "definition", cause);

Deno.test("an error gives the file, line and column, shows the line, and names the near miss", () => {
  for (const newline of ["\n", "\r\n", "\r"]) {
    const text = ["\ufeffTYPE R = PACKED RECORD", "\tA : UINT8;", "\tB : UNIT16; { size }", "END;"].join(newline);
    assertEquals(refuses(text).message.split("\n"), [
      "v.tdl:3:6: there is no type UNIT16; did you mean UINT16?",
      "   B : UNIT16; { size }",
      "       ^",
    ]);
  }
});

Deno.test("faults in members", () => {
  for (
    const [members, cause] of Object.entries({
      "A : UINT8 B : UINT8;": 'v.tdl:2:33: expected ";" here',
      "A : UINT8; A : UINT8;": "already has a member A",
      "A : BOOL(0);": "belongs in a BIT FIELD",
      "A : UINT8; SWICH A OF END;": "did you mean SWITCH?",
      "A : UINT8; IF A THAN END;": "did you mean THEN?",
      "A : UINT8; SWITCH A OF CASE 3..1 : END;": "write 1..3",
      "L : ARRAY[N] OF UINT8; N : UINT8;": "no field N before this place",
      "COUNT : UINT8; L : ARRAY[T.CONT] OF UINT8;": "did you mean COUNT?",
      "L : ARRAY[ACT_REG_TBL.NBR_TIERS] OF UINT8;": "did you mean ACT_REGS_TBL?",
      "L : ARRAY[ACT_REGS_TBL.NBR_TEIRS] OF UINT8;": "did you mean NBR_TIERS?",
      "IF GEN_CONFIG_TBL.STD_TBLS_USED.CLOK_TBL THEN END;": "did you mean CLOCK_TBL?",
      "S : SET(1); IF S THEN END;": "S is a set",
      "S : CHAR; IF S THEN END;": "S is not a number",
      "L : ARRAY[1 / 0] OF UINT8;": "divides by zero",
      "L : ARRAY[-1] OF UINT8;": "is -1, outside",
      "L : ARRAY[99999999999999999999] OF UINT8;": "too large",
      "A : UINT8; # note": "U+0023",
      "\x1b[0mA : UINT8;": "U+001B",
      "A : UINT8; { note": "no closing }",
    })
  ) refuses(mt5(members), cause);
});

Deno.test("faults in bit fields", () => {
  for (
    const [members, cause] of Object.entries({
      "A : UNIT(0..3);": "did you mean UINT?",
      "A : UINT(0..8);": "no bit 8",
      "A : UINT(3..0);": "write 0..3",
      "A : BOOL(0..1);": "one bit",
      "A : UINT(0..3); B : BOOL(3);": "B shares a bit with A",
    })
  ) refuses(`TYPE B = BIT FIELD OF UINT8 ${members} END; TABLE 2053 T = B;`, cause);
});

Deno.test("faults in declarations", () => {
  for (
    const [text, cause] of Object.entries({
      "TABLE 2048+5 T = IDENT_RCD;": "manufacturer table 5 is 2053",
      "TABLE 4096 T = IDENT_RCD;": "end at 4095",
      "TABLE 2053 T = UINT8;": "a PACKED RECORD or a BIT FIELD",
      "TABLE 2053 CLOCK_TBL = IDENT_RCD;": "already the name of ST52",
      "TABLE 2053 T = IDENT_RCD; TABLE 2053 U = IDENT_RCD;": "defined twice",
      "TYPE UINT8 = UINT16;": "built in",
      "TYPE R = PACKED RECORD A : UINT8; TABLE 2053 T = R;": "R lacks an END",
      "DEFAULT SET 1, 2 FOR DECADE 20 VALUES NBR_TIERS = 1; END;": "2 sets, but 1 values",
      "DEFAULT SET 1 FOR DECADE 20 VALUES NBR_TIER = 1; END;": "did you mean NBR_TIERS?",
      "DEFAULT SET 1 FOR DECADE 21 VALUES NBR_TIERS = 1; END;": "goes by its first table",
    })
  ) refuses(text, cause);
});

Deno.test("recursive types", () => {
  refuses(mt5("NEXT : R;"), "R contains itself");
  refuses("TYPE A = PACKED RECORD X : B; END; TYPE B = PACKED RECORD X : A; END;", "B is used before it is defined");
});

Deno.test("cycles between tables", () => {
  const table = (id, name, reads) =>
    `TABLE ${id} ${name} = PACKED RECORD N : UINT8; L : ARRAY[${reads}] OF UINT8; END;`;
  refuses(table(2049, "A", "B.N") + table(2050, "B", "A.N"), "cycle: A → B → A");
  refuses(
    table(62, "A", "B.N").replace("N :", "INT_FMT_CDE1 :") + table(2050, "B", "LP_CTRL_TBL.INT_FMT_CDE1"),
    "A → B → A",
  );
  refuses(table(0, "A", "ACT_REGS_TBL.NBR_TIERS"), "depends on table 0");
  // ST20 stands in for an absent ST21.
  refuses(table(20, "A", "ACT_REGS_TBL.NBR_TIERS"), "cycle: A → A");
});

Deno.test("any damage to a definition gives a result or a C1219Error", () => {
  const random = seeded(5);
  const [text, dump] = ["tdl", "json"].map((form) => Deno.readTextFileSync(`${ROOT}examples/vendor.${form}`));
  const words = text.replaceAll(/\{.*\}|\/\/.*/g, "").match(/\w+|\.\.|\S/g);
  const types = "UINT64 INT8 FLOAT32 CHAR BCD NIL FILL8 RDATE HTIME SET(2) PENDING_EVENT_DESC".split(" ");
  const texts = Array.from({ length: words.length }, (_, cut) => words.slice(0, cut).join(" "));
  for (let round = 0; round < 700; round++) {
    const damaged = words.map((word) =>
      /^(UINT8|INT16|STIME_DATE|NI_FMAT2)$/.test(word) && random.chance(0.2) ? random.pick(types) : word
    );
    if (round % 3) {
      damaged.splice(random.int(0, words.length), random.int(0, 1), random.pick([...words, "*", "OPTIONAL"]));
    }
    texts.push(damaged.join(" "));
  }
  let decodable = 0;
  for (const tdl of texts) {
    const document = attempt(() => readMeter(dump, { tdl }).decode());
    if (document instanceof C1219Error) continue;
    decodable += Number(!!document.tables.MT5.fields);
    assertEquals(encode(document, { tdl }).tables.MT5, JSON.parse(dump).tables[2053], tdl);
  }
  assert(decodable > 150);
});
