// What the consumer does to each object.
import type { Command, Job } from "../../commands/command.ts";
import { COMMANDS } from "../../commands/mod.ts";
import { isOn, settingsFor } from "../../commands/options.ts";
import { Report } from "../../commands/report.ts";
import { C1219Error } from "../../errors.ts";
import { configOf } from "../config.ts";
import { inputLimits } from "../inputs.ts";
import { noteOf, thrownNote } from "../problem.ts";
import { parseQuery } from "../query.ts";
import { Tally } from "../tally.ts";
import { optionsOf } from "./options.ts";
import type { Env, StoredObject } from "./platform.ts";
import type { Results } from "./results.ts";
import { chunksOf, StorageFault } from "./storage.ts";

/** So many errors, and so many warnings, are listed for one object. */
const MOST_LISTED = 10_000;
/** An object's work is not an answer that someone waits for, so a fleet may expand further than over HTTP. */
const MOST_DECOMPRESSED_BYTES = 2 ** 32;

export interface Task {
  command: Command;
  job: Omit<Job, "inputs" | "out" | "report">;
}

/** Throws if the variables are wrong, so that no object is blamed for that. */
export function taskOf(env: Env): Task {
  const config = configOf(optionsOf(env));
  const [name, search] = (env.C1219_JOB || COMMANDS[0].name).split(/\?(.*)/s);
  const command = COMMANDS.find((known) => known.name === name && known.takes === "dumps");
  if (!command) throw new C1219Error("usage", `C1219_JOB must start with a command that reads dumps, not "${name}"`);
  const { given, format, tdl } = parseQuery(command, new URLSearchParams(search), null, config);
  if (["name", "envelope"].some((option) => given.has(option)) || tdl.length) {
    throw new C1219Error("usage", "C1219_JOB takes no name, envelope or tdl; definitions go in C1219_TDL");
  }
  const limits = { ...inputLimits(command, config.limits), decompressedBytes: MOST_DECOMPRESSED_BYTES };
  const job: Task["job"] = { given, format, words: [], definitions: config.definitions, limits };
  settingsFor(job as Job);
  return { command, job };
}

/** Decodes one object. It throws only a StorageFault; trying again would not mend anything else. */
export async function perform({ command, job }: Task, object: StoredObject, results: Results): Promise<void> {
  const tally = new Tally(MOST_LISTED);
  const report = new Report((message) => tally.add(message.level, noteOf(message)), isOn(job, "strict"));
  const input = { name: results.key.split("/").at(-1)!, chunks: () => chunksOf(object.body) };
  const out = await results.upload();
  try {
    let isWorthKeeping = false;
    try {
      await (await command.load()).run({ ...job, inputs: [input], out, report });
      isWorthKeeping = report.isWorthKeeping;
    } catch (error) {
      if (error instanceof StorageFault) throw error;
      tally.add("error", thrownNote(error));
    }
    report.finish();
    // The messages go first, so that whoever sees the readings can also see what they lack.
    await results.report(tally, { meters: report.meters, written: isWorthKeeping ? report.written : 0 });
    if (isWorthKeeping) await out.finish();
  } finally {
    await out.abandon();
  }
}
