// Each kind of value, between known bytes and its JSON form.
import { assertEquals } from "@std/assert";
import { ascii, assertRefuses, decoded, decodeMt5, encodeMt5, hex } from "../tables/support.ts";

const read = (type, bytes, formats) => decodeMt5(`X : ${type};`, bytes, formats).fields.X;
const write = (type, X, formats) => encodeMt5(`X : ${type};`, { X }, formats);
const reversed = (bytes) => bytes.match(/../g).reverse().join("");

function both(type, value, bytes, formats) {
  assertEquals([read(type, bytes, formats), write(type, value, formats)], [value, hex(bytes)], type);
}

function refuses(type, value, cause, formats) {
  const { table, path } = assertRefuses(() => write(type, value, formats), "does_not_fit", cause);
  assertEquals([table, path], ["MT5", "X"]);
}

Deno.test("all 14 NI formats, in both byte orders", () => {
  [
    [-12.5, "c029000000000000"],
    [0.1, "3dcccccd"],
    [-12.5, ascii("       -12.5")],
    [1.5e9, ascii(" 1.5E9")],
    [-1.2345, "ffffcfc7"],
    [1234.5, "bbbbbb1234d5"],
    [-12.5, "bbba12d5"],
    [-2, "fffffe"],
    [0x01020304, "01020304"],
    [-(2 ** 39), "8000000000"],
    [2 ** 47 - 1, "7fffffffffff"],
    ["-9007199254740993", "ffdfffffffffffff"],
    ["9999999999999999", "9999999999999999"],
    ["123456789012345678901", ascii("123456789012345678901")],
  ].forEach(([value, bytes], code) => {
    const isOrdered = ![2, 3, 5, 6, 12, 13].includes(code);
    both("NI_FMAT1", value, bytes, { ni1: code, order: 1 });
    both("NI_FMAT2", value, isOrdered ? reversed(bytes) : bytes, { ni2: code });
  });
});

Deno.test("the three signed formats", () => {
  for (
    const [int, minusTwo, least, leastBytes] of [[0, "fe", -128, "80"], [1, "fd", -127, "80"], [2, "82", -127, "ff"]]
  ) {
    both("INT8", least, leastBytes, { int });
    refuses("INT8", least - 1, `from ${least} to 127`, { int });
    for (const size of [1, 2, 3, 4, 5, 6, 8]) {
      const bytes = size === 1
        ? minusTwo
        : int === 2
        ? `80${"00".repeat(size - 2)}02`
        : "ff".repeat(size - 1) + minusTwo;
      both(`INT${size * 8}`, -2, bytes, { int, order: 1 });
      both(`INT${size * 8}`, -2, reversed(bytes), { int });
      if (size === 4) both("NI_FMAT1", -0.0002, bytes, { int, order: 1, ni1: 4 });
    }
  }
  assertEquals([read("INT16", "ffff", { int: 1 }), read("INT16", "0080", { int: 2 })], [0, 0]);
});

Deno.test("integers beyond 2^53 - 1 are strings", () => {
  both("UINT64", 2 ** 53 - 1, "ffffffffffff1f00");
  both("UINT64", "9007199254740992", "0000000000002000");
  both("UINT64", "18446744073709551615", "ffffffffffffffff");
  both("INT64", "-9223372036854775808", "0000000000000080");
  refuses("UINT64", 2 ** 60, "write it as a string");
  refuses("NI_FMAT1", 2 ** 53 + 2, "write it as a string", { ni1: 12 });
  refuses("UINT64", "18446744073709551616", "from 0 to 18446744073709551615");
});

Deno.test("text and BCD numbers in other spellings, and what is no number", () => {
  const text = (spelling) => read("NI_FMAT1", ascii(spelling), { ni1: 3 });
  assertEquals(["+1.50 ", "2^3   ", "12e-1 ", "      ", "1 2   ", "abc   "].map(text), [
    1.5,
    2000,
    1.2,
    null,
    null,
    null,
  ]);
  assertEquals(["bba12d50", "00000012", "ffffffff"].map((bytes) => read("NI_FMAT1", bytes, { ni1: 6 })), [
    -12.5,
    12,
    null,
  ]);
  assertEquals([read("FLOAT32", "0000807f"), read("FLOAT32", "0000c07f")], [null, null]);
  assertEquals([write("FLOAT32", null), write("UINT16", null), write("ARRAY[2] OF CHAR", null)], [
    "ffffffff",
    "ffff",
    "ffff",
  ]);
});

Deno.test("a number is never rounded or wrapped", () => {
  for (const value of [256, -1, 1.5, 1e308]) refuses("UINT8", value, "a whole number from 0 to 255");
  for (const value of ["", "x", true, [1], {}, Infinity, NaN, 1n]) refuses("UINT8", value, "it takes a number");
  refuses("FLOAT32", 16777217, "the nearest 32-bit float is 16777216");
  refuses("FLOAT32", 1e39, "too large");
  refuses("FLOAT64", "1e-999", "so many digits");
  refuses("FLOAT64", "9007199254740993", "so many digits");
  refuses("NI_FMAT1", 0.00001, "at most 4 decimals", { ni1: 4 });
  refuses("NI_FMAT1", 214748.3648, "214748.3647", { ni1: 4 });
  refuses("NI_FMAT1", 1234567, "room for 6", { ni1: 3 });
  refuses("NI_FMAT1", -12345678, "room for 8", { ni1: 6 });
});

Deno.test("bit fields load as an integer first", () => {
  const types = "TYPE B = BIT FIELD OF UINT16 A : BOOL(0); F : FILL(1..5); S : INT(6..9); U : UINT(10..15); END;";
  const fields = { X: { A: true, S: -3, U: 33 } };
  for (const [order, bytes] of [[0, "4187"], [1, "8741"]]) {
    assertEquals(decodeMt5("X : B;", bytes, { order }, types).fields, fields);
    assertEquals(encodeMt5("X : B;", fields, { order }, types), bytes);
  }
  assertRefuses(() => encodeMt5("X : B;", { X: { ...fields.X, A: 1 } }, {}, types), "does_not_fit", "true or false");
});

Deno.test("text in each character format", () => {
  both("ARRAY[4] OF CHAR", " a\0 ", "20610020", { chars: 1 });
  both("ARRAY[2] OF CHAR", "é\x80", "e980");
  both("ARRAY[4] OF CHAR", "€1", "e282ac31", { chars: 3 });
  both("ARRAY[*] OF CHAR", "€1", "e282ac31", { chars: 3 });
  assertEquals(write("ARRAY[3] OF CHAR", "a"), "612020");
  refuses("ARRAY[2] OF CHAR", "é", "7-bit", { chars: 1 });
  refuses("ARRAY[2] OF CHAR", "€", "Latin-1");
  refuses("ARRAY[2] OF CHAR", "€", "2 octets of text, not 3", { chars: 3 });
  refuses("ARRAY[2] OF CHAR", 12, "takes a string");
  for (const lost of ["\ufffd", "\ud800"]) refuses("ARRAY[3] OF CHAR", lost, "not UTF-8", { chars: 3 });
});

Deno.test("BCD digits and sets", () => {
  both("ARRAY[2] OF BCD", "01fa", "01fa", { order: 1 });
  both("SET(2)", [0, 7, 9], "8102", { order: 1 });
  refuses("ARRAY[2] OF BCD", "123", "exactly 4 digits");
  for (const value of [[16], [-1], ["1"], "1,2", [[1]]]) refuses("SET(2)", value, "numbers below 16");
});

Deno.test("a list longer than one call of the core", () => {
  const values = Array.from({ length: 9000 }, (_, index) => index);
  both(
    "ARRAY[3, 3000] OF NI_FMAT1",
    [0, 1, 2].map((row) => values.slice(3000 * row, 3000 * row + 3000)),
    ascii(values.map((value) => String(value).padStart(6)).join("")),
    { ni1: 3 },
  );
});

Deno.test("a format code with no known layout gives hex and a warning", () => {
  for (
    const [type, formats, cause] of [
      ["NI_FMAT1", { ni1: 14 }, "NI_FORMAT1 is 14, which is no known format"],
      ["INT8", { int: 3 }, "INT_FORMAT is 3, which is no known format"],
      ["CHAR", { chars: 4 }, "CHAR_FORMAT is 4, and the size of its text is not known"],
    ]
  ) {
    const tdl = `TYPE R = PACKED RECORD X : ${type}; END; TABLE 2053 T = R;`;
    const { tables, warnings } = decoded({ MT5: "00" }, formats, { tdl });
    assertEquals([tables.MT5, warnings], [{ name: "T", hex: "00" }, [`MT5 cannot be laid out at X: ST0's ${cause}`]]);
  }
});
