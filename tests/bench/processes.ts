// The CLI, as whole processes.
import { assertEquals } from "@std/assert";
import { fileURLToPath } from "node:url";
import { writeFleet } from "./fleet.ts";
import { timeVariants, VARIANTS } from "./library.ts";
import { digestOf, peakOf, printTable, timeProcesses } from "./measure.ts";

const path = (relative) => fileURLToPath(new URL(relative, import.meta.url));
const intervals = (...args) => [path("../../cli/main.ts"), "intervals", ...args];

export async function benchFleet(folder) {
  const fleet = writeFleet(`${folder}/400.ndjson`, 400);
  const contenders = [intervals(fleet), [path("script.ts"), fleet]];
  assertEquals(await digestOf(contenders[0]), await digestOf(contenders[1]), "both print the same bytes");
  const [ours, theirs] = timeProcesses(contenders, 5);
  printTable("400 meters, NDJSON to CSV, whole process", ["", "ms", "c1219's speed", "target"], [
    ["c1219 intervals", ours.toFixed(0), "", ""],
    ["binary-parser script", theirs.toFixed(0), `${(theirs / ours).toFixed(1)}×`, "10×"],
  ]);
}

export function benchStart(folder) {
  Deno.writeTextFileSync(`${folder}/empty.ts`, "");
  const small = writeFleet(`${folder}/small.json`, 1, { days: 1 });
  const [empty, ours] = timeProcesses([["--no-config", `${folder}/empty.ts`], intervals(small)], 41);
  printTable("One small dump, whole process", ["", "ms", "time", "target"], [
    ["an empty Deno script", empty.toFixed(1), "", ""],
    ["c1219 intervals", ours.toFixed(1), `${(ours / empty).toFixed(2)}×`, "≤ 3×"],
  ]);
}

export function benchVariants(folder) {
  const valuesOf = ({ days = 35, channels = 4 }) => days * 96 * channels;
  const metersOf = (shape) => Math.round(400 * 13440 / valuesOf(shape));
  const runs = VARIANTS.map(([, shape, zone], index) =>
    intervals(writeFleet(`${folder}/variant${index}.ndjson`, metersOf(shape), shape), ...zone ? ["--zone", zone] : [])
  );
  const [calls, processes] = [timeVariants(), timeProcesses(runs, 3)];
  printTable(
    "Other layouts: to borrowed columns, and 5.4 million values to CSV as a whole process",
    ["", "µs a meter", "M values/s", "CSV, ms", "M rows/s"],
    VARIANTS.map(([name, shape], index) => [
      name,
      calls[index].toFixed(1),
      (valuesOf(shape) / calls[index]).toFixed(0),
      processes[index].toFixed(0),
      (metersOf(shape) * valuesOf(shape) / processes[index] / 1000).toFixed(1),
    ]),
  );
}

export function benchGrowth(folder) {
  const sizes = [[400, 35], [4000, 35], [1, 2000], [1, 20000]];
  const runs = sizes.map(([meters, days]) =>
    intervals(writeFleet(`${folder}/${meters}x${days}.ndjson`, meters, { days }))
  );
  const times = timeProcesses(runs, 3);
  printTable(
    "Growth: ten times the meters may take 11 times as long, in under 150 MB; blocks should cost linearly",
    ["meters × days", "ms", "peak MB", "time over the row above"],
    sizes.map(([meters, days], index) => [
      `${meters} × ${days}`,
      times[index].toFixed(0),
      peakOf(runs[index]).toFixed(0),
      index % 2 ? `${(times[index] / times[index - 1]).toFixed(1)}×` : "",
    ]),
  );
}
