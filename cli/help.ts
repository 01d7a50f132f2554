// The help, from the commands' declarations.
import type { Command, Option } from "../api/commands/command.ts";

/** What the help needs of a command. */
export type Topic = Pick<Command, "name" | "summary" | "operands" | "examples">;

export function generalHelp(topics: readonly Topic[]): string {
  return [
    "c1219: the tables of ANSI C12.19 meters as data, and back",
    "Usage: c1219 COMMAND FILE… [options]",
    `Commands:\n${aligned(topics.map(({ name, summary }) => [name, summary]))}`,
    "A FILE is a dump as JSON, NDJSON, CSV, a hex listing, a C12.18 log, a C12.22 capture or a folder,\n" +
    "gzipped or not; - is standard input. `c1219 COMMAND --help` lists the options, and --version the version.",
    `Examples:\n${topics.slice(0, 2).flatMap(examplesOf).join("\n")}`,
    "Exit status: 0 done, with or without warnings; 1 some input could not be decoded; 2 wrong usage.\n",
  ].join("\n\n");
}

export function commandHelp(topic: Topic, options: readonly Option[]): string {
  const rows = options.map(({ name, value, choices, help, isRequired }) => {
    const isLong = choices && choices.join().length > 24;
    const argument = isLong ? name.toUpperCase() : value ?? choices?.join("|");
    return [
      `--${name}${argument ? ` ${argument}` : ""}`,
      `${help}${isLong ? `; one of ${choices.join(", ")}` : ""}${isRequired ? " (required)" : ""}`,
    ];
  });
  return [
    `c1219 ${topic.name}: ${topic.summary}`,
    `Usage: c1219 ${[topic.name, topic.operands, "[options]"].filter(Boolean).join(" ")}`,
    `Options:\n${aligned(rows)}`,
    `Examples:\n${examplesOf(topic).join("\n")}\n`,
  ].join("\n\n");
}

function examplesOf({ name, examples }: Topic): string[] {
  return examples.map((example) => `  c1219 ${name} ${example}`.trimEnd());
}

function aligned(rows: string[][]): string {
  const width = Math.max(...rows.map(([first]) => first.length));
  return rows.map(([first, second]) => `  ${first.padEnd(width)}  ${second}`).join("\n");
}
