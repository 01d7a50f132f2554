// The one file of build/ that runs in the library: it undoes the squeezing in compact.ts.
import type { BuiltIn } from "../api/schema/catalog.ts";

/** `lines` has a declaration a line, with `#` for each note; `notes` has the notes, with `}` between. */
export function expand(lines: string, notes: string): BuiltIn[] {
  const texts = notes.split("}");
  let next = 0;
  return lines.toUpperCase().split("\n").map((line) => {
    const text = line.replace(/#/g, () => `{${texts[next++]}}`);
    const [first, second, third] = text.split(/\W/, 3);
    if (first === "TABLE") return ["table", Number(second), text, third];
    return first < "A" ? ["defaults", Number(first), text.slice(first.length + 1)] : ["type", second, text];
  });
}
