// `deno task load`: the figures in docs/http.md and docs/cloudflare.md. It is bounded, and stays on loopback.
import { bytesOf, ndjson } from "../http/fixtures.ts";
import { spawnServer, startWorker } from "../http/servers.ts";
import { cli, ROOT } from "../support/cli.ts";
import { sampleMeter } from "../support/sample.ts";
import { buildDump } from "../support/dumps.ts";
import { CONNECTIONS, costOf, drain, hammer, workerdPid } from "./measure.ts";

const MIB = 2 ** 20;
const FLEET = 5000;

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

/** The sample's configuration, with one block: 96 intervals of 15 minutes. */
function oneDay(serial) {
  const { tables } = sampleMeter(serial, 2);
  const kept = Object.entries(tables).filter(([id]) => id < 20 || id >= 50 && id < 70);
  return { tables: Object.fromEntries(kept) };
}

const DAY = "from=2026-03-05&to=2026-03-06";
const dump = bytesOf(JSON.stringify(oneDay(1)));
const csv = await cli(["intervals", "-", ...DAY.split("&").map((option) => `--${option}`)], dump);
const readings = csv.stdout.split("\n").length - 2;
console.log(`One day: a dump of ${dump.length} bytes gives ${readings} readings in ${csv.bytes.length} bytes of CSV.`);

heading(`${CONNECTIONS} connections`, "runtime", "route", "requests a second", "p99, ms", "peak memory, MB");
for (const runtime of ["Deno", "workerd"]) {
  await using server = await (runtime === "Deno"
    ? spawnServer([Deno.execPath(), "run", "-A", `${ROOT}tests/load/echo.ts`])
    : startWorker({ entry }));
  for (
    const [name, path, size] of [["echo", "echo", dump.length], ["intervals", `v1/intervals?${DAY}`, csv.bytes.length]]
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

const meters = [1, 2, 3, 4].map(oneDay);
const fleet = bytesOf(ndjson(Array.from({ length: FLEET }, (_, index) => ({ id: `m${index}`, ...meters[index % 4] }))));
heading(
  `The consumer on workerd, ${FLEET} meters in one object`,
  "format",
  "CPU ms a meter",
  "bytes a meter",
  "memory added, MB",
  "CPU hours for ten million",
);
for (const format of ["csv", "parquet"]) {
  const { size, growth, seconds } = await costOnWorkerd("consume", fleet, { job: `intervals?format=${format}&${DAY}` });
  row(format, seconds * 1000 / FLEET, size / FLEET, growth, seconds / FLEET * 1e7 / 3600);
}

/** A dump of about `size` bytes of JSON, nearly all of it a profile of two-octet items with status. */
function profileOf(size) {
  const { tables } = buildDump({
    61: {
      LP_FLAGS: { EXTENDED_INT_STATUS_FLAG: true },
      NBR_BLKS_SET1: Math.floor(size / 2 / (5 + 96 * 11)) - 1,
      NBR_BLK_INTS_SET1: 96,
      NBR_CHNS_SET1: 4,
      MAX_INT_TIME_SET1: 15,
    },
    62: { INT_FMT_CDE1: 2 },
    64: "01".repeat((Math.floor(size / 2 / (5 + 96 * 11)) - 1) * (5 + 96 * 11)),
  });
  return JSON.stringify({ tables });
}

const document = (await cli(["decode", "-"], profileOf(0.45 * MIB))).bytes;
heading("The largest requests on workerd", "request", "body, MiB", "memory added, MB");
for (
  const [name, path, body] of [
    ["`intervals`, a fleet that is held", "v1/intervals", fleet.subarray(0, fleet.lastIndexOf(10, 16 * MIB - 1))],
    ["`intervals`, a fleet that streams", "v1/intervals?envelope", new Blob([fleet, fleet, fleet])],
    ["`convert`, one dump", "v1/convert", new Blob([profileOf(16 * MIB)])],
    ["`decode`, one dump", "v1/decode", new Blob([profileOf(MIB)])],
    ["`encode`", "v1/encode", document],
  ]
) row(name, (body.size ?? body.length) / MIB, (await costOnWorkerd(path, body)).growth);
