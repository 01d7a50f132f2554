// The warnings and errors of one run: all of them counted, and the first ones kept.
import { type Note, noteText } from "./problem.ts";

export const WARNINGS_HEADER = "C1219-Warnings";
export const WARNING_COUNT_HEADER = "C1219-Warning-Count";
export const STREAMED_HEADER = "C1219-Streamed";

/** Common proxies refuse a response whose headers pass 4 KiB. */
const MOST_HEADER_BYTES = 3000;

export class Tally {
  readonly warnings: Note[] = [];
  readonly errors: Note[] = [];
  warningCount = 0;
  errorCount = 0;

  constructor(readonly most: number) {}

  add(level: "warning" | "error", note: Note): void {
    const [list, count] = level === "error" ? [this.errors, ++this.errorCount] : [this.warnings, ++this.warningCount];
    if (count <= this.most) list.push(note);
  }

  toJSON(): Pick<Tally, "errorCount" | "warningCount" | "errors" | "warnings"> {
    const { errorCount, warningCount, errors, warnings } = this;
    return { errorCount, warningCount, errors, warnings };
  }

  /** The count of warnings, and as many as fit, as a JSON array in ASCII. */
  headers(): Record<string, string> {
    const items: string[] = [];
    let room = MOST_HEADER_BYTES;
    for (const warning of this.warnings) {
      const item = JSON.stringify(noteText(warning))
        .replace(/[^ -~]/g, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
      if (item.length >= room) continue;
      room -= item.length + 1;
      items.push(item);
    }
    const count = { [WARNING_COUNT_HEADER]: `${this.warningCount}` };
    return this.warningCount ? { ...count, [WARNINGS_HEADER]: `[${items.join()}]` } : count;
  }
}
