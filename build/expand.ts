// The one file of build/ that runs in the library: it undoes the squeezing in compact.ts.
import type { BuiltIn } from "../api/schema/catalog.ts";

/** In `lines`, the capital letters from A stand for these. */
export const PHRASES: string[] = (
  "_rcd=packed record |_rcd;#|:array[|:uint8;#|:bool(|_bfld=bit field of uint|);#|end;|:uint16;#|gen_config_tbl.|nbr_|" +
  "act_lp_tbl.|:uint(|type| then|table|act_regs_tbl.|:ni_fmat2;#| char;#|act_udt_func_lim_tbl.|filler"
).split("|");

/** `lines` has a declaration a line, with `#` for each note; `notes` has the notes, with `}` between. */
export function expand(lines: string, notes: string): BuiltIn[] {
  const texts = notes.split("}");
  let next = 0;
  return lines.replace(/[A-Z]/g, (letter) => PHRASES[letter.charCodeAt(0) - 65]).toUpperCase().split("\n").map(
    (line) => {
      const text = line.replace(/#/g, () => `{${texts[next++]}}`);
      const [first, second, third] = text.split(/\W/, 3);
      if (first === "TABLE") return ["table", Number(second), text, third];
      return first < "A" ? ["defaults", Number(first), text.slice(first.length + 1)] : ["type", second, text];
    },
  );
}
