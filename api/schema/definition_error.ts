import { C1219Error } from "../errors.ts";
import type { Position } from "./ast.ts";

const CONTEXT = 80;

/** An error that starts with `FILE:LINE:COLUMN`, and shows the line with a mark under the place. */
export function definitionError({ file, index }: Position, message: string): C1219Error {
  const before = file.text.slice(0, index).split("\n");
  const column = before[before.length - 1].length;
  const start = index - Math.min(column, CONTEXT);
  const line = file.text.slice(start, index + CONTEXT).split("\n")[0].replace(/\p{C}/gu, " ").trimEnd();
  const place = `${file.name}:${before.length}:${column + 1}`;
  return new C1219Error("definition", `${place}: ${message}\n  ${line}\n  ${" ".repeat(index - start)}^`);
}
