// The build uses node: modules and never Deno's own, so that npm can run it where there is only Node.
import { mkdirSync, renameSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import process from "node:process";

/** Writes through a temporary file, so that a process that starts meanwhile never reads half of it. */
export function replace(path: string, contents: Uint8Array | string, mode?: number): void {
  const temporary = `${path}.${process.pid}.generated.tmp`;
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(temporary, contents, { mode });
  renameSync(temporary, path);
}
