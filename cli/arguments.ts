// Reads the command line against a command's declaration.
// The usual parsers take `--zone -05:00` for two options, and importing one would double the start-up time on Deno.
import { isSwitch, type Option } from "../api/commands/command.ts";
import { findOption } from "../api/commands/options.ts";
import { C1219Error } from "../api/errors.ts";

export interface Arguments {
  given: Map<string, string[]>;
  operands: string[];
}

const SHORT: Record<string, string> = { "-o": "--out", "-f": "--format" };

export function parseArguments(command: string, options: readonly Option[], args: readonly string[]): Arguments {
  const given = new Map<string, string[]>();
  const operands: string[] = [];
  for (let at = 0; at < args.length; at++) {
    const word = Object.hasOwn(SHORT, args[at]) ? SHORT[args[at]] : args[at];
    if (word === "--") return { given, operands: [...operands, ...args.slice(at + 1)] };
    if (word === "-" || !word.startsWith("-")) {
      operands.push(word);
      continue;
    }
    const [name, attached] = word.replace(/^--?/, "").split(/=(.*)/s);
    const option = findOption(command, options, name);
    const value = attached ?? (isSwitch(option) ? "true" : args[++at]);
    if (!value || attached === undefined && value.startsWith("--")) {
      throw new C1219Error(
        "usage",
        `--${name} needs a value: ${option.value ?? option.choices?.join(", ") ?? "true or false"}`,
      );
    }
    given.set(name, [...given.get(name) ?? [], value]);
  }
  return { given, operands };
}
