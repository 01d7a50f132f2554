// Runs one of the CLI's commands, so that a download has the bytes that the CLI would print.
import type { Command, Given } from "../../api/commands/command.ts";
import { checkOptions } from "../../api/commands/options.ts";
import { type Message, Report } from "../../api/commands/report.ts";
import { sourceOf } from "../../api/input/source.ts";
import { type Fleet, isEdited, type Member, type Options, pacer } from "./fleet.ts";
import { dumpLines } from "./saving.ts";

export interface Export {
  /** None if no meter could be written. */
  parts?: BlobPart[];
  messages: Message[];
}

/** `own` has the command's own options, with `format`. Throws a C1219Error if one is wrong. */
export async function runExport(
  command: Command,
  own: Given,
  options: Options,
  fleet: Fleet,
  members: Member[],
): Promise<Export> {
  const given = new Map([...options.given, ...own]);
  const format = checkOptions(command, given);
  const messages: Message[] = [];
  const report = new Report((message) => messages.push(message));
  let { inputs } = fleet;
  if (members.length < fleet.members.length || members.some(isEdited)) {
    const { lines, lost } = dumpLines(members, options);
    inputs = [sourceOf("dump", lines.join(""))];
    for (const text of lost) messages.push({ level: "warning", text });
  }
  const parts: BlobPart[] = [];
  const pace = pacer();
  const out = { write: (bytes: Uint8Array) => (parts.push(bytes.slice()), pace()) };
  const { run } = await command.load();
  await run({ given, format, inputs, words: [], definitions: options.definitions, out, report });
  report.finish();
  return { parts: report.isWorthKeeping ? parts : undefined, messages };
}
