// One small valid input of each form, for fuzzing.
import { gzipSync } from "fflate/browser";
import { utf16, utf8 } from "./readings.ts";
import * as traffic from "./traffic.ts";

const { answer, fullRead, ip, logOf, offsetRead, packetsOf, pcap, pcapng, request, response, spaced, tcp } = traffic;

export const SEED_TABLES = { 5: "4d2d3737", 64: { 16: "0102030405060708090a0b0c0d0e0f101112" } };

const [NAME, PIECE] = [SEED_TABLES[5], SEED_TABLES[64][16]];
const JSON_DUMP = { id: "m1", tables: { 5: NAME, ST64: [{ offset: 16, hex: PIECE }] } };
export const EXCHANGES = [[fullRead(5), answer(NAME)], [offsetRead(64, 16, 18), answer(PIECE)]];
const MESSAGES = EXCHANGES.flatMap(([ask, reply], i) => [[false, request(i, [ask])], [true, response(i, [reply])]]);

export const SEEDS = {
  json: utf8(JSON.stringify(JSON_DUMP)),
  array: utf8(JSON.stringify([JSON_DUMP], null, 1)),
  utf16: utf16("\ufeff" + JSON.stringify(JSON_DUMP), true),
  gzip: gzipSync(utf8(JSON.stringify(JSON_DUMP)), { mtime: 0 }),
  csv: utf8(`Read\nTable;Hex;Offset\nST5;"${NAME}";\n64;0x${PIECE};16\n`),
  listing: utf8(
    "ST5:\n0000   4D 2D 37 37   M-77\nST64:\n00000010: 0102 0304 0506 0708 090a 0b0c 0d0e 0f10  ................\n" +
      "00000020: 1112   ..\n",
  ),
  log: utf8(logOf(packetsOf(EXCHANGES, 12), (side, bytes, i) => `0.${i} ${side}> ${spaced(bytes)}`)),
  pcap: pcap(tcp(MESSAGES, { size: 40 })),
  pcapng: pcapng(MESSAGES.map(([back, bytes]) => ip(bytes, { back, version: 6 }))),
};
