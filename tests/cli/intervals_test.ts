import { assert, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { cli, csvRows, ROOT, spawnCli } from "../support/cli.ts";
import { buildDump } from "../support/dumps.ts";
import { profileDump, WALL } from "../support/profiles.ts";
import { sampleFiles, sampleMeter } from "../support/sample.ts";

const SAMPLE = `${ROOT}examples/meter.json`;
const HEADER = "meter,set,channel,start,end,value,unit,flow,phase,raw,status\n";
const small = (id, options) => ({ id, ...profileDump([["2026-01-10T01:00:00", [7]]], options) });
const ROW = ",1,1,2026-01-10T00:45:00Z,2026-01-10T01:00:00Z,7,Wh,delivered,,7,\n";
const ndjson = (...dumps) => dumps.map((dump) => `${JSON.stringify(dump)}\n`).join("");

Deno.test("the examples are what their generator makes", () => {
  for (const [name, text] of Object.entries(sampleFiles())) {
    assertEquals(Deno.readTextFileSync(`${ROOT}examples/${name}`), text, name);
  }
});

Deno.test("the sample's short day has 92 intervals, whatever the host's zone, with only leave to read", async () => {
  const args = ["intervals", SAMPLE, "--from", "2026-03-08", "--to", "2026-03-09"];
  const { status, stdout, stderr } = await spawnCli(args, "", {
    permissions: ["--allow-read"],
    env: { TZ: "Pacific/Chatham", LANG: "de_DE" },
  });
  const rows = csvRows(stdout);
  assertEquals([status, stderr, rows.length], [0, "", 92 * 3]);
  assertEquals([rows[0].start, rows.at(-1).end], ["2026-03-08T05:00:00Z", "2026-03-09T04:00:00Z"]);
  assertEquals((await cli([...args, "--zone", "America/New_York"])).stdout, stdout);
});

Deno.test("a bad meter is named and skipped, and repeated warnings are counted", async () => {
  const { tables: { 62: _, ...broken } } = small();
  const floating = ["a", "b", "c"].map((id) => small(id, { clock: WALL }));
  const { status, stdout, stderr } = await cli(
    ["intervals", "-"],
    ndjson(...floating, { id: "bad", tables: broken }) + "{oops\n" + ndjson(small("z")),
  );
  assertEquals([status, csvRows(stdout).map((row) => row.meter)], [1, ["a", "b", "c", "z"]]);
  assertMatch(
    stderr,
    /^warning: a: .*--zone\nerror: bad: the dump lacks ST62.*\nerror: stdin line 5: .*\nwarning: 2 more meters had this warning: .*--zone\n$/,
  );
});

Deno.test("--strict makes a warning a failure, and leaves that meter out", async () => {
  const { status, stdout, stderr } = await cli(
    ["intervals", "-", "--strict"],
    ndjson(small("a", { clock: WALL }), small("b")),
  );
  assertEquals([status, stdout], [1, `${HEADER}b${ROW}`]);
  assertMatch(stderr, /^error: a: .*--strict/);
});

Deno.test("a meter's name is its id, else ST5, else ST1's serial number, else the file's; and it stays text", async () => {
  const name = async (dump) => (await cli(["intervals", "-"], dump)).stdout.slice(HEADER.length, -ROW.length);
  const st1 = { 1: { MFG_SERIAL_NUMBER: "  S-1" } };
  assertEquals(await name(small(undefined, { tables: { ...st1, 5: { IDENTIFICATION: " M-5 " } } })), "M-5");
  assertEquals(await name(small(undefined, { tables: { ...st1, 5: { IDENTIFICATION: "" } } })), "S-1");
  assertEquals(
    await name(
      small(undefined, {
        tables: { 0: { FORMAT_CONTROL_2: { ID_FORM: 1 } }, 5: { IDENTIFICATION: "bbbbbbbbbbbb00123456" } },
      }),
    ),
    "00123456",
  );
  assertEquals(await name(small()), "stdin");
  assertEquals(await name(small('=1,"é😀"')), `"'=1,""é😀"""`);
  assertEquals(await name(small("m".repeat(5000))), "m".repeat(5000));
  assertEquals(JSON.parse((await cli(["intervals", "-", "-f", "ndjson"], small('a"\n\\'))).stdout).meter, 'a"\n\\');
  assertStringIncludes(
    (await cli(["intervals", "-"], { id: "\x1b[2J\n", tables: { 5: "00" } })).stderr,
    "error: \\x1b[2J\\x0a: ",
  );
});

Deno.test("sets come in order, --set picks one, and --wide pads the narrower", async () => {
  const status = { NBR_VALID_BLOCKS: 1, NBR_VALID_INT: 1 };
  const block = (
    ...items
  ) => [{ BLK_END_TIME: "2026-01-10T01:00:00", LP_INT: [{ INT_DATA: items.map((ITEM) => ({ ITEM })) }] }];
  const dump = buildDump({
    52: { TIME_DATE_QUAL: { GMT_FLAG: true } },
    61: Object.fromEntries(
      [[2, 2, 60], [4, 1, 5]].flatMap((
        [n, channels, minutes],
      ) => [[`NBR_BLKS_SET${n}`, 1], [`NBR_BLK_INTS_SET${n}`, 1], [`NBR_CHNS_SET${n}`, channels], [
        `MAX_INT_TIME_SET${n}`,
        minutes,
      ]]),
    ),
    62: { INT_FMT_CDE2: 8, INT_FMT_CDE4: 4 },
    63: { LP_STATUS_SET2: status, LP_STATUS_SET4: status },
    65: { LP_DATA_SETS2: block(-1, 2) },
    67: { LP_DATA_SETS4: block(4e9) },
  });
  const rows = async (...args) =>
    csvRows((await cli(["intervals", "-", ...args], dump)).stdout).map((row) =>
      `${row.set}.${row.channel}=${row.value}`
    );
  assertEquals([await rows(), await rows("--set", "4")], [["2.1=-1", "2.2=2", "4.1=4000000000"], ["4.1=4000000000"]]);
  assertEquals((await cli(["intervals", "-", "--wide"], dump)).stdout.split("\n"), [
    "meter,set,start,end,value_1,unit_1,flow_1,phase_1,status_1,value_2,unit_2,flow_2,phase_2,status_2",
    "stdin,2,2026-01-10T00:00:00Z,2026-01-10T01:00:00Z,-1,,,,,2,,,,",
    "stdin,4,2026-01-10T00:55:00Z,2026-01-10T01:00:00Z,4000000000,,,,,,,,,",
    "",
  ]);
  const wider = await cli(["intervals", "-", "--wide"], ndjson(small("a"), { id: "b", ...dump }));
  assertEquals([wider.status, csvRows(wider.stdout).length], [1, 1]);
  assertStringIncludes(wider.stderr, "error: b: it has 2 channels");
});

Deno.test("a profile larger than one write comes out whole", async () => {
  const values = Array.from({ length: 30000 }, (_, index) => index);
  const rows = csvRows(
    (await cli(["intervals", "-"], profileDump([["2026-01-10T01:07:00", values]], { slots: 30000 }))).stdout,
  );
  assertEquals(rows.map((row) => Number(row.value)), values);
  assert(rows.every((row, index) => !index || row.start === rows[index - 1].end));
  assertEquals(rows.at(-1).end, "2026-01-10T01:07:00Z");
});

Deno.test("wrong usage is status 2, and says what was meant", async () => {
  for (
    const [args, message] of [
      [["intervls"], "did you mean intervals?"],
      [["intervals"], "needs FILE"],
      [["intervals", SAMPLE, "--zoen", "UTC"], "did you mean --zone?"],
      [["intervals", SAMPLE, "--zone"], "--zone needs a value"],
      [["intervals", SAMPLE, "--zone", "Eastern"], "--zone takes a name"],
      [["intervals", SAMPLE, "--set", "5"], "--set takes 1, 2, 3, 4"],
      [["intervals", SAMPLE, "--scale", "1,x"], "--scale takes a number"],
      [["intervals", SAMPLE, "--from", "2026-03-09", "--to", "2026-03-08"], "--from is after --to"],
      [["intervals", SAMPLE, "--format", "xls"], "--format takes csv"],
      [[], "Usage: c1219"],
    ]
  ) {
    const { status, stdout, stderr } = await cli(args);
    assertEquals([status, stdout], [2, ""], message);
    assertStringIncludes(stderr, message);
  }
  assertEquals(
    (await cli(["intervals", "no-such.json"])).stderr,
    "error: cannot read no-such.json: there is no such file or folder\n",
  );
});

Deno.test("--help has examples, and --version is the package's", async () => {
  assertMatch((await cli(["--help"])).stdout, /Commands:\n {2}intervals[^]*Examples:\n {2}c1219 intervals/);
  assertMatch((await cli(["intervals", "--help"])).stdout, /--zone ZONE[^]*Examples:/);
  assertEquals(
    (await cli(["--version"])).stdout,
    `c1219 ${JSON.parse(Deno.readTextFileSync(`${ROOT}package.json`)).version}\n`,
  );
});

Deno.test("--out replaces a file only with a finished one", async () => {
  const folder = await Deno.makeTempDir();
  const out = `${folder}/readings.ndjson`;
  const state =
    () => [Array.from(Deno.readDirSync(folder), ({ name }) => name), JSON.parse(Deno.readTextFileSync(out)).meter];
  assertEquals((await cli(["intervals", "-", "--out", out], small("good"))).status, 0);
  assertEquals((await cli(["intervals", "-", "--out", out], { tables: { 5: "00" } })).status, 1);
  let reads = 0;
  const line = new TextEncoder().encode(ndjson(small("new")));
  const failing = { read: (buffer) => reads++ < 3 ? (buffer.set(line), line.length) : Deno.readFileSync(folder) };
  assertEquals((await cli(["intervals", "-", "--out", out], "", { stdin: failing })).status, 1);
  assertEquals(state(), [["readings.ndjson"], "good"]);
  await Deno.remove(folder, { recursive: true });
});

function spawn(...args) {
  const options = {
    args: ["run", "-A", `${ROOT}cli/main.ts`, "intervals", "-", ...args],
    stdin: "piped",
    stdout: "piped",
    stderr: "piped",
  };
  const child = new Deno.Command(Deno.execPath(), options).spawn();
  const line = new TextEncoder().encode(ndjson(sampleMeter()));
  let lines = 0;
  const endless = new ReadableStream({
    pull: (controller) => lines++ < 20000 ? controller.enqueue(line) : controller.close(),
  });
  return { child, fed: endless.pipeTo(child.stdin).catch(() => {}).then(() => lines), linesSoFar: () => lines };
}

Deno.test("a reader that stops holds the input back, and one that leaves ends the run quietly", async () => {
  const { child, fed } = spawn();
  const reader = child.stdout.getReader();
  await reader.read();
  await new Promise((resolve) => setTimeout(resolve, 300));
  await reader.cancel();
  assertEquals([await new Response(child.stderr).text(), (await child.status).code], ["", 0]);
  assert(await fed < 100, "only what the pipes hold was read");
});

Deno.test("an interrupted run leaves no file", { ignore: Deno.build.os === "windows" }, async () => {
  const folder = await Deno.makeTempDir();
  const { child, fed, linesSoFar } = spawn("--out", `${folder}/out.csv`);
  while (linesSoFar() < 50) await new Promise((resolve) => setTimeout(resolve, 10));
  child.kill("SIGINT");
  const [{ success }] = await Promise.all([child.output(), fed]);
  assertEquals([success, [...Deno.readDirSync(folder)]], [false, []]);
  await Deno.remove(folder);
});

Deno.test("a long run shows progress on a terminal, and erases it", async () => {
  const line = new TextEncoder().encode(ndjson(small("a")));
  const [realNow, start] = [Date.now, Date.now()];
  let reads = 0;
  const stdin = { read: (buffer) => reads++ < 3 ? (buffer.set(line), line.length) : 0 };
  Date.now = () => start + reads * 1000;
  const { stderr } = await cli(["intervals", "-"], "", { stdin, isTerminal: (stream) => stream === "stderr" }).finally(
    () => Date.now = realNow,
  );
  assertStringIncludes(stderr, "2 meters, 0 MB read");
  assert(stderr.endsWith("\r\x1b[K"));
});
