// NDJSON to the CLI's CSV with binary-parser. It knows the layout, units and multiplier in advance, formats each
// time once for the whole fleet, and writes a block at a time.
import { profileParser, statusParser } from "./contenders.ts";

const UNITS = ["Wh,delivered,", "Wh,received,", "varh,delivered,", "varh,received,"];
const FLAGS = ["dst", "power_fail", "clock_forward", "clock_back"];
const CODES = ["", "overflow", "partial", "long", "skipped", "test"];
const encoder = new TextEncoder();
const texts = new Map();

function iso(time) {
  const minute = time / 60_000;
  return texts.get(minute) ?? texts.set(minute, `${new Date(time).toISOString().slice(0, 19)}Z`).get(minute);
}

function print(text) {
  for (let bytes = encoder.encode(text); bytes.length;) bytes = bytes.subarray(Deno.stdout.writeSync(bytes));
}

function printRows({ id, tables }) {
  const { valid, last } = statusParser.parse(Uint8Array.fromHex(tables[63]));
  const { blocks } = profileParser.parse(Uint8Array.fromHex(tables[64]));
  const heads = UNITS.map((_, channel) => `${id},1,${channel + 1},`);
  for (let age = valid - 1; age >= 0; age--) {
    const { year, month, day, hour, minute, intervals } = blocks[(last - age + blocks.length) % blocks.length];
    let time = Date.UTC(2000 + year, month - 1, day, hour, minute) - intervals.length * 900_000;
    let end = iso(time);
    let text = "";
    for (const { status, data } of intervals) {
      const times = `${end},${end = iso(time += 900_000)}`;
      for (let channel = 0; channel < data.length; channel++) {
        const code = status[channel + 1 >> 1] >> (channel % 2 ? 4 : 0) & 15;
        const names = status[0] >> 4 || code
          ? [...FLAGS.filter((_, bit) => status[0] & 16 << bit), CODES[code]].filter(Boolean).join("|")
          : "";
        // Three tenths as a division prints without noise, and far faster than toPrecision.
        text += `${heads[channel]}${times},${code === 4 ? "" : data[channel] * 3 / 10},${UNITS[channel]},${
          data[channel]
        },${names}\n`;
      }
    }
    print(text);
  }
}

print("meter,set,channel,start,end,value,unit,flow,phase,raw,status\n");
for (const line of Deno.readTextFileSync(Deno.args[0]).split("\n")) if (line) printRows(JSON.parse(line));
