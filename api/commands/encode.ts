import { attempt, C1219Error } from "../errors.ts";
import { parseJson } from "../input/json.ts";
import { type Input, type InputLimits, readAll } from "../input/source.ts";
import { decodeText } from "../input/text.ts";
import { encodeMeter, jsonDump } from "../meter/document/encode.ts";
import { Documents } from "../output/documents.ts";
import { isFields } from "../schema/nodes.ts";
import type { Job } from "./command.ts";
import { settingsFor } from "./options.ts";

export async function run(job: Job): Promise<void> {
  const { report } = job;
  const settings = settingsFor(job);
  const documents = new Documents(job.format, job.out);
  for (const input of job.inputs) {
    for (const document of await documentsIn(input, job.limits)) {
      report.meters++;
      const dump = document instanceof C1219Error ? document : attempt(() => encodeMeter(document, settings));
      if (dump instanceof C1219Error) {
        report.fail(isFields(document) && typeof document.id === "string" ? document.id : input.name, dump);
        continue;
      }
      await documents.write(jsonDump(dump));
      report.written++;
    }
  }
  await documents.end(report.meters);
}

/** One document, an array of them, or one a line; one that does not parse comes as its error. */
async function documentsIn(input: Input, limits?: InputLimits): Promise<unknown[]> {
  if ("files" in input) return [new C1219Error("input", "encode takes the output of decode, not a folder")];
  const text = decodeText(await readAll(input, limits));
  const whole = attempt(() => parseJson(text));
  if (!(whole instanceof C1219Error)) return Array.isArray(whole) && whole.length ? whole : [whole];
  const lines = text.split("\n").filter((line) => line.trim());
  const isOneALine = lines.length > 1 && /^\s*\{.*\}\s*$/.test(lines[0]);
  return isOneALine ? lines.map((line) => attempt(() => parseJson(line))) : [whole];
}
