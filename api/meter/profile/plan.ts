// A set's intervals, found and placed in time but not yet decoded. All that can fail has failed by now.
import * as abi from "../../../core-as/abi.ts";
import type { Columns, ProfileTable, Runs } from "../../core/profile.ts";
import { C1219Error } from "../../errors.ts";
import { type Moment, parseMoment } from "../../time/civil.ts";
import { MeterClock } from "../clock/clock.ts";
import type { MeterTables } from "../tables.ts";
import { type Block, findBlocks } from "./blocks.ts";
import { placeBlocks } from "./placement.ts";
import { type Recipe, recipeOf, SETS } from "./recipe.ts";

/** The intervals that start from `from`, and before `to`. */
export interface Period {
  from?: Moment;
  to?: Moment;
}

export function parsePeriod(from?: string, to?: string): Period {
  const [start, end] = [from, to].map((text, index) => {
    const moment = text === undefined ? undefined : parseMoment(String(text));
    if (moment || text === undefined) return moment;
    const forms = "a date like 2026-03-08, or a time like 2026-03-08T07:15 with or without a zone";
    throw new C1219Error("usage", `--${index ? "to" : "from"} takes ${forms}, not "${text}"`);
  });
  if (start && end && start.isInstant === end.isInstant && start.time > end.time) {
    throw new C1219Error("usage", "--from is after --to");
  }
  return { from: start, to: end };
}

/** The sets whose tables the dump holds; if it holds none, set 1, so that asking for it says what is missing. */
export function setsIn(tables: MeterTables): number[] {
  const held = SETS.filter((set) => tables.has(63 + set));
  return held.length ? held : [1];
}

export class ProfilePlan {
  readonly recipe: Recipe;
  readonly clock: MeterClock;
  /** All that were found, whatever the period. */
  readonly blocks: readonly Block[];
  readonly runs: Runs = { slots: [], rows: 0 };
  readonly #table: ProfileTable;

  constructor(readonly tables: MeterTables, set: number, period?: Period) {
    if (!SETS.includes(set as 1)) throw new C1219Error("usage", `--set takes 1, 2, 3 or 4, not ${set}`);
    const { shape: { length } } = this.recipe = recipeOf(tables, set);
    const clock = this.clock = new MeterClock(tables);
    const { table, blocks } = findBlocks(tables, this.recipe);
    this.#table = table;
    this.blocks = blocks;
    placeBlocks(tables, clock, blocks, this.recipe);

    const from = period?.from ? clock.boundOf(period.from) : -Infinity;
    const to = period?.to ? clock.boundOf(period.to) : Infinity;
    for (const { offset, count, closed, start, end } of blocks) {
      const first = from > start ? Math.ceil((from - start) / length) : 0;
      const last = to < end ? Math.min(count, Math.ceil((to - start) / length)) : count;
      if (first >= last) continue;
      this.runs.slots.push(
        offset,
        first,
        last - first,
        closed,
        start + first * length,
        last < count ? start + last * length : end,
      );
      this.runs.rows += last - first;
    }
  }

  /** Decodes all the runs, or some, into the core's arena. */
  decode(runs: Runs = this.runs, spare = 0): Columns {
    const columns = this.#table.decode(runs, spare);
    if (columns.hasNoNumber && !this.recipe.shape.factors.includes(NaN)) {
      this.tables.warn(
        `${this.recipe.label} has items that are no number, so their values are empty; read the table again`,
      );
    }
    return columns;
  }

  /** The runs in parts, so that work of any size takes little memory. `size` gives the most rows from a row on. */
  *parts(size: (row: number) => number): Generator<Runs & { row: number }> {
    const { slots } = this.runs;
    const { length } = this.recipe.shape;
    let part = { slots: [] as number[], rows: 0, row: 0 };
    let room = size(0);
    for (let at = 0; at < slots.length; at += abi.RUN_SLOTS) {
      const count = slots[at + abi.RUN_COUNT];
      for (let done = 0; done < count;) {
        const rows = Math.min(room, count - done);
        const start = slots[at + abi.RUN_START] + done * length;
        const end = done + rows < count ? start + rows * length : slots[at + abi.RUN_END];
        part.slots.push(
          slots[at + abi.RUN_BLOCK],
          slots[at + abi.RUN_FIRST] + done,
          rows,
          slots[at + abi.RUN_CLOSED],
          start,
          end,
        );
        part.rows += rows;
        done += rows;
        room -= rows;
        if (room) continue;
        yield part;
        part = { slots: [], rows: 0, row: part.row + part.rows };
        room = size(part.row);
      }
    }
    if (part.rows) yield part;
  }
}
