// Timing. Contenders take turns, so that a busy moment on the machine falls on all of them, and the median is kept.
import { createHash } from "node:crypto";

const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];

/** Microseconds a call, for each function of a call's number. */
export function timeCalls(contenders, rounds = 21) {
  const burst = (run) => {
    const start = performance.now();
    let calls = 0;
    for (; performance.now() - start < 15; calls += 10) for (let call = 0; call < 10; call++) run(calls + call);
    return (performance.now() - start) * 1000 / calls;
  };
  for (let warmUp = 0; warmUp < 15; warmUp++) contenders.forEach(burst);
  const times = Array.from({ length: rounds }, () => contenders.map(burst));
  return contenders.map((_, index) => median(times.map((round) => round[index])));
}

function deno(args, stdout, stderr = "inherit") {
  return new Deno.Command(Deno.execPath(), { args: ["run", "-A", ...args], stdout, stderr });
}

/** Milliseconds from start to exit, for each list of arguments to `deno run`. The output is thrown away. */
export function timeProcesses(contenders, rounds) {
  const once = (args) => {
    const start = performance.now();
    if (!deno(args, "null").outputSync().success) throw new Error(`${args.join(" ")} failed`);
    return performance.now() - start;
  };
  const times = Array.from({ length: rounds }, () => contenders.map(once));
  return contenders.map((_, index) => median(times.map((round) => round[index])));
}

export async function digestOf(args) {
  const hash = createHash("sha1");
  const child = deno(args, "piped").spawn();
  for await (const chunk of child.stdout) hash.update(chunk);
  if (!(await child.status).success) throw new Error(`${args.join(" ")} failed`);
  return hash.digest("hex");
}

/** The process's peak resident memory in MB, which peak.ts prints as it exits. */
export function peakOf(args) {
  const { stderr } = deno(["--preload", new URL("peak.ts", import.meta.url).href, ...args], "null", "piped")
    .outputSync();
  return Number(/^peak (\d+)/m.exec(new TextDecoder().decode(stderr))[1]) / 1e6;
}

export function printTable(title, header, rows) {
  const widths = header.map((_, column) => Math.max(...[header, ...rows].map((row) => row[column].length)));
  const line = (row) =>
    row.map((cell, column) => column ? cell.padStart(widths[column]) : cell.padEnd(widths[0])).join("  ");
  console.log(`\n${title}\n${[header, ...rows].map(line).join("\n")}`);
}
