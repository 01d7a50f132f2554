// `deno task load`: the figures in docs/http.md and docs/cloudflare.md. It is bounded, and stays on loopback.
import { encode, readMeter } from "c1219";
import { bytesOf, ndjson } from "../http/fixtures.ts";
import { spawnServer, startWorker } from "../http/servers.ts";
import { cli, ROOT, spawnCli } from "../support/cli.ts";
import { sampleMeter } from "../support/sample.ts";
import { buildDump } from "../support/dumps.ts";
import { CONNECTIONS, costOf, drain, hammer, workerdPid } from "./measure.ts";

const MIB = 2 ** 20;
const FLEET = 7000;
const HEAP_MB = 96;

/** The Worker with an echo route, and one that consumes an object's notification and drops what is written. */
const entry = `import worker from "./worker.js";
export default { async fetch(request, env) {
  const { pathname } = new URL(request.url);
  if (pathname === "/echo") return new Response(await request.arrayBuffer());
  if (pathname !== "/consume") return worker.fetch(request, env);
  let size = 0;
  const put = async (_, bytes) => void (size += bytes.length);
  const upload = { uploadPart: put, complete: async () => {} };
  const DUMPS = { get: async () => ({ etag: "e", body: request.body }), head: async () => null, put, createMultipartUpload: async () => upload };
  await worker.queue({ messages: [{ body: { object: { key: "fleet" } }, ack() {} }] }, { DUMPS, C1219_JOB: request.headers.get("job") });
  return Response.json(size);
} };`;

function row(...cells) {
  const text = (cell) => typeof cell === "number" ? cell.toFixed(cell < 100 && cell % 1 ? 2 : 0) : cell;
  console.log(`| ${cells.map(text).join(" | ")} |`);
}

function heading(title, ...names) {
  console.log(`\n${title}\n`);
  row(...names);
  row(...names.map(() => "---"));
}

/** The sample's configuration and clock, with one block: 96 intervals of 15 minutes on three channels. */
function oneDay(serial) {
  const { tables } = readMeter(sampleMeter(serial, 2)).decode();
  const kept = Object.entries(tables).filter(([id]) => /^ST(\d|1\d|5[1-3]|6\d)$/.test(id));
  const [sizes, state, data] = [61, 63, 64].map((id) => (delete tables[`ST${id}`].hex, tables[`ST${id}`].fields));
  sizes.NBR_BLKS_SET1 = 1;
  Object.assign(state.LP_STATUS_SET1, {
    NBR_VALID_BLOCKS: 1,
    LAST_BLOCK_ELEMENT: 0,
    NBR_UNREAD_BLOCKS: 1,
    NBR_VALID_INT: 96,
  });
  data.LP_DATA_SETS1.length = 1;
  return { tables: encode({ edition: "2008", tables: Object.fromEntries(kept) }).tables };
}

const dump = bytesOf(JSON.stringify(oneDay(1)));
const csv = await cli(["intervals", "-"], dump);
const readings = csv.stdout.split("\n").length - 2;
if (readings !== 288) throw new Error(`the one-day dump has ${readings} readings`);
console.log(`One day: a dump of ${dump.length} bytes gives ${readings} readings in ${csv.bytes.length} bytes of CSV.`);

heading(`${CONNECTIONS} connections`, "runtime", "route", "requests a second", "p99, ms", "peak memory, MB");
for (const runtime of ["Deno", "workerd"]) {
  await using server = await (runtime === "Deno"
    ? spawnServer([Deno.execPath(), "run", "-A", `${ROOT}tests/load/echo.ts`])
    : startWorker({ entry }));
  for (
    const [name, path, size] of [["echo", "echo", dump.length], ["intervals", "v1/intervals", csv.bytes.length]]
  ) {
    await hammer(`${server.url}/${path}`, dump, size, 1000);
    const { rate, p99 } = await hammer(`${server.url}/${path}`, dump, size);
    row(runtime, name, rate, p99, costOf(server.pid ?? workerdPid()).peak);
  }
}

/** What one request costs a workerd that has just started. */
async function costOnWorkerd(path, body, headers) {
  await using worker = await startWorker({ entry });
  await drain(await fetch(`${worker.url}/v1/intervals`, { method: "POST", body: dump }));
  const pid = workerdPid();
  const before = costOf(pid);
  const response = await fetch(`${worker.url}/${path}`, {
    method: "POST",
    body,
    headers,
    signal: AbortSignal.timeout(60_000),
  });
  if (!response.ok) throw new Error(`${path}: ${await response.text()}`);
  const size = path === "consume" ? await response.json() : await drain(response);
  const { peak, seconds } = costOf(pid);
  return { size, growth: peak - before.resident, seconds: seconds - before.seconds };
}

const meters = Array.from({ length: 200 }, (_, index) => oneDay(index + 1));
const fleet = bytesOf(
  ndjson(Array.from({ length: FLEET }, (_, index) => ({ id: `m${index}`, ...meters[index % meters.length] }))),
);
heading(
  `The consumer on workerd, ${FLEET} meters in one object`,
  "format",
  "CPU ms a meter",
  "bytes a meter",
  "memory added, MB",
  "CPU hours for ten million",
);
for (const format of ["csv", "parquet"]) {
  const { size, growth, seconds } = await costOnWorkerd("consume", fleet, { job: `intervals?format=${format}` });
  row(format, seconds * 1000 / FLEET, size / FLEET, growth, seconds / FLEET * 1e7 / 3600);
}

/** A dump of just under `size` bytes of JSON, nearly all of it a profile of four two-octet channels with status. */
function profileOf(size) {
  const blocks = Math.floor(size / 2 / (5 + 96 * 11)) - 1;
  const dayOf = (index) => new Date(Date.UTC(2001, 0, 1 + index)).toISOString().slice(2, 10).split("-").map(Number);
  const { tables } = buildDump({
    61: {
      LP_FLAGS: { EXTENDED_INT_STATUS_FLAG: true },
      ...{ NBR_BLKS_SET1: blocks, NBR_BLK_INTS_SET1: 96, NBR_CHNS_SET1: 4, MAX_INT_TIME_SET1: 15 },
    },
    62: { INT_FMT_CDE1: 2 },
    63: { LP_STATUS_SET1: { NBR_VALID_BLOCKS: blocks, LAST_BLOCK_ELEMENT: blocks - 1, NBR_VALID_INT: 96 } },
    64: Array.from(
      { length: blocks },
      (_, index) => `${Uint8Array.from(dayOf(index)).toHex()}0000${"0000003412341234123412".repeat(96)}`,
    ).join(""),
  });
  return new Blob([JSON.stringify({ tables })]);
}

const document = (await cli(["decode", "-"], await profileOf(0.85 * MIB).bytes())).bytes;
const LARGEST = [
  ["`intervals`, a fleet that is held", "v1/intervals", fleet.subarray(0, fleet.lastIndexOf(10, 16 * MIB - 1))],
  ["`intervals`, a fleet that streams", "v1/intervals", new Blob([fleet, fleet, fleet])],
  ["`intervals`, one dump", "v1/intervals", profileOf(5 * MIB)],
  ["`intervals`, one dump", "v1/intervals", profileOf(16 * MIB - 8192)],
  ["`decode`, one dump", "v1/decode", profileOf(MIB / 4)],
  ["`decode`, one dump", "v1/decode", profileOf(MIB)],
  ["`encode`", "v1/encode", document],
];

/** Whether the CLI does the same work in a small heap: a sign of what is live, where workerd's figure has garbage too. */
async function fitsHeap(path, body) {
  const permissions = ["-A", `--v8-flags=--max-old-space-size=${HEAP_MB}`];
  const input = await new Blob([body]).bytes();
  return (await spawnCli([path.slice(3), "-", "--out", "/dev/null"], input, { permissions })).status ? "no" : "yes";
}

heading("The largest requests on workerd", "request", "body, MiB", "memory added, MB", `runs in a ${HEAP_MB} MB heap`);
for (const [name, path, body] of LARGEST) {
  row(name, (body.size ?? body.length) / MIB, (await costOnWorkerd(path, body)).growth, await fitsHeap(path, body));
}
