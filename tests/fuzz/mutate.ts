// Small changes to bytes, to text, to JSON values and to a meter's tables. None changes what it is given.
import { concat } from "../../api/input/source.ts";

const EDGES = [0, 1, 2, 7, 8, 15, 16, 63, 64, 127, 128, 254, 255];
const NUMBERS = [
  ...EDGES,
  -1,
  256,
  2048,
  4096,
  65535,
  65536,
  2 ** 24,
  2 ** 28,
  2 ** 31 - 1,
  2 ** 32,
  2 ** 53,
  1e21,
  0.5,
];
const ODD_VALUES = [
  ...[null, true, false, "", " ", "0", "-", "ff", "€", "\ud800", "a\nb", "=1", "1e999", "18446744073709551616"],
  ...["2026-02-30T00:00:00", "0000-01-01", "9999-12-31T23:59:59.999", "24:00:00", 1e308, -1e-320],
  ...[[], {}, [[]], [null], [{}], { length: 1e9 }, { toString: 0, valueOf: 0 }, [{ offset: 2 ** 31 - 1, hex: "00" }]],
];

/** Applies `change` once, and now and then a few times more. */
export function repeatedly(random, value, change) {
  do value = change(value); while (random.chance(0.4));
  return value;
}

/** `donors` are other inputs, from which to splice. */
export function mutateBytes(random, bytes, donors = [bytes]) {
  const { int, pick } = random;
  const at = int(0, Math.max(0, bytes.length - 1));
  const end = Math.min(bytes.length, at + pick([1, 1, 2, 4, int(1, 40)]));
  const put = (part, resume) => concat([bytes.subarray(0, at), Uint8Array.from(part), bytes.subarray(resume)]);
  const spliced = () => {
    const donor = pick(donors);
    return donor.subarray(int(0, donor.length)).subarray(0, int(1, 120));
  };
  return pick([
    () => put([int(0, 255)], at + 1),
    () => put([pick(EDGES)], at + 1),
    () => put([bytes[at] ^ 1 << int(0, 7)], at + 1),
    () => put([bytes[at] + pick([-1, 1])], at + 1),
    () => put([pick(bytes)], at + 1),
    () => put(Array(end - at).fill(pick([0, 255])), end),
    () => put([], end),
    () => put(bytes.subarray(at, end), at),
    () => put(spliced(), pick([at, end, bytes.length])),
  ])();
}

/** `text` with one match of `pattern` replaced. */
export function replaceOne(random, text, pattern, change) {
  const match = random.pick([...text.matchAll(pattern)]);
  return match ? text.slice(0, match.index) + change(...match) + text.slice(match.index + match[0].length) : text;
}

/** `words` are the tokens of the text's language. */
export function mutateText(random, text, words) {
  const { int, pick } = random;
  const [token, line] = [/\w+|\S/g, /.*\n/g];
  const another = (pattern) => pick(text.match(pattern));
  const [pattern, change] = pick([
    [token, () => pick(words)],
    [token, (old) => pick(words) + old],
    [token, () => another(token)],
    [token, (old) => old.repeat(pick([0, 0, 2, 70]))],
    [/\d+/g, () => pick(NUMBERS)],
    [/\d/g, () => int(0, 9)],
    [/(?:[\da-f]{2})+/gi, (hex) => mutateBytes(random, Uint8Array.fromHex(hex)).toHex()],
    [line, (old) => old.repeat(pick([0, 2]))],
    [line, (old) => another(line) + pick(["", old])],
  ]);
  return replaceOne(random, text, pattern, change);
}

/** One part of a JSON value is changed, dropped, repeated or renamed. */
export function mutateValue(random, value) {
  const { pick, chance } = random;
  const keys = typeof value === "object" && value ? Object.keys(value) : [];
  if (!keys.length || chance(0.04)) {
    if (typeof value === "string" && chance(0.6)) return mutateText(random, value, ["T", "Z", ".", ":", "00"]);
    if (typeof value === "boolean" && chance(0.7)) return !value;
    if (typeof value === "number" && chance(0.7)) return pick([value + 1, value - 1, pick(NUMBERS)]);
    return pick(pick([ODD_VALUES, NUMBERS]));
  }
  const key = pick(keys);
  if (chance(0.92)) {
    const inner = mutateValue(random, value[key]);
    return Array.isArray(value) ? value.with(key, inner) : { ...value, [key]: inner };
  }
  if (Array.isArray(value)) return value.toSpliced(key, 1, ...pick([[], [value[key], value[key]]]));
  const { [key]: moved, ...rest } = value;
  const name = pick([pick(keys), `${key}.pending`, "__proto__", "toString", "pieces", "partial", "offset", "items"]);
  return chance(0.5) ? rest : { ...pick([rest, value]), [name]: moved };
}

/** `tables` has hex by number. Table `id` is damaged, dropped, cut into pieces, or copied to another number. */
export function mutateTable(random, tables, id) {
  const { int, pick } = random;
  if (typeof tables[id] !== "string") return tables;
  const { [id]: hex, ...rest } = tables;
  const bytes = Uint8Array.fromHex(hex);
  const at = int(0, Math.max(0, bytes.length - 1));
  const inPlace = (place, octet) => () => bytes.length ? bytes.with(place, octet).toHex() : hex;
  const piece = (start, end) => ({ offset: start, hex: bytes.subarray(start, end).toHex() });
  if (random.chance(0.05)) return rest;
  if (random.chance(0.05)) return { ...tables, [pick([+id % 4096 + 4096, +id + 1, int(0, 99)])]: hex };
  const changed = pick([
    inPlace(at, int(0, 255)),
    inPlace(at, pick(EDGES)),
    inPlace(at, bytes[at] + pick([-1, 1])),
    inPlace(at % 12, bytes[at % 12] ^ 1 << int(0, 7)),
    inPlace(at % 12, pick(EDGES)),
    () => bytes.fill(pick([0, 255]), at).toHex(),
    () => mutateBytes(random, bytes).toHex(),
    () => random.bytes(pick([bytes.length, int(0, bytes.length * 2)])).toHex(),
    () => pick([[piece(0, at >> 1), piece(at)], [piece(at)], [{ offset: pick([1, 2 ** 24, 2 ** 31 - 1]), hex }]]),
  ])();
  return { ...tables, [id]: changed };
}
