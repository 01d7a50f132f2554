// Runs the trials in a process of their own, under a cap on its heap and a watchdog, and names any input that ends it.
// deno task fuzz [--inputs N] [--seed N] [--target NAME] [--first N]
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";

const HEAP_MEGABYTES = 512;
/** Far more than any input needs on a busy machine. */
const MOST_SECONDS = 30;

/** Gives the finds, and each target's count of inputs, its time, and the cuts still to make. `onFind` hears of each find at once. */
export async function fuzz({ inputs, seed, only, first = 0, onFind }) {
  const result = { finds: [], spent: {} };
  const hear = ({ find, spent = {} }) => {
    if (find && result.finds.push(find)) onFind?.(find);
    for (const [name, { inputs, milliseconds, cutsLeft }] of Object.entries(spent)) {
      const total = result.spent[name] ??= { inputs: 0, milliseconds: 0 };
      total.inputs += inputs;
      total.cutsLeft = cutsLeft;
      total.milliseconds += Math.round(milliseconds);
    }
  };
  const progress = Deno.makeTempFileSync();
  try {
    for (const end = first + inputs; first < end;) {
      Deno.truncateSync(progress);
      const fault = await watch({ seed, first, end, only, progress }, hear);
      if (!fault) break;
      const [index, target, n] = Deno.readTextFileSync(progress).split(" ");
      if (!target) throw new Error(`the trials did not start: ${fault}`);
      hear({ find: { target, n: Number(n), fault } });
      first = Number(index) + 1;
    }
  } finally {
    Deno.removeSync(progress);
  }
  return result;
}

/** Why the process ended early, if it did. */
async function watch(span, hear) {
  const script = fileURLToPath(new URL("trials.ts", import.meta.url));
  const child = new Deno.Command(Deno.execPath(), {
    args: ["run", "-A", `--v8-flags=--max-old-space-size=${HEAP_MEGABYTES}`, script, JSON.stringify(span)],
    stdout: "piped",
    stderr: "piped",
  }).spawn();
  let [last, seconds] = ["", 0];
  const watchdog = setInterval(() => {
    const now = Deno.readTextFileSync(span.progress);
    [last, seconds] = [now, now && now === last ? seconds + 1 : 0];
    if (seconds === MOST_SECONDS) child.kill("SIGKILL");
  }, 1000);
  const errors = new Response(child.stderr).text();
  let rest = "";
  for await (const text of child.stdout.pipeThrough(new TextDecoderStream())) {
    const lines = (rest + text).split("\n");
    rest = lines.pop();
    for (const line of lines) hear(JSON.parse(line));
  }
  clearInterval(watchdog);
  const [{ success }, stderr] = await Promise.all([child.status, errors]);
  if (success) return;
  if (seconds >= MOST_SECONDS) return `it hangs: no result in ${MOST_SECONDS} seconds`;
  return /out of memory/i.test(stderr) ? `it fills a heap of ${HEAP_MEGABYTES} MB` : `the process ends: ${stderr}`;
}

/** A find, with the command that runs its input alone. */
export function describe({ target, n, fault }, seed) {
  const top = fault.split("\n").slice(0, 4).map((line) => line.slice(0, 400)).join("\n");
  return `deno task fuzz --seed ${seed} --target ${target} --first ${n} --inputs 1\n${top}\n`;
}

if (import.meta.main) {
  const options = Object.fromEntries(["inputs", "seed", "target", "first"].map((name) => [name, { type: "string" }]));
  const { inputs = 100_000, seed = 1, target, first = 0 } = parseArgs({ args: Deno.args, options }).values;
  const kinds = new Set();
  const onFind = (find) => {
    const kind = find.fault.split("\n").slice(0, 2).join().slice(0, 160).replace(/\b[\da-f]+\b/g, "");
    if (kinds.size < kinds.add(kind).size) console.log(describe(find, seed));
    if (+inputs === 1) console.log(find.input ?? "");
  };
  const { finds, spent } = await fuzz({ inputs: +inputs, seed: +seed, only: target, first: +first, onFind });
  console.table(spent);
  console.log(`${finds.length} finds, of ${kinds.size} kinds`);
  Deno.exit(finds.length ? 1 : 0);
}
