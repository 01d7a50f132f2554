// Finds a set's valid blocks in the bytes that the dump holds, oldest first.
import * as abi from "../../../core-as/abi.ts";
import { decodeAt } from "../../codec/decode.ts";
import { ProfileTable, type Run } from "../../core/profile.ts";
import { endOf, type Piece, pieceAfter, piecesOf } from "../../dump.ts";
import { C1219Error } from "../../errors.ts";
import type { Bit } from "../clock/clock.ts";
import { fittingLengths } from "../edition.ts";
import type { MeterTables } from "../tables.ts";
import type { Recipe } from "./recipe.ts";

/** All of a block's intervals. Its `start` and `end` are instants once it is placed. */
export interface Block extends Run {
  /** Its place in the table's array. */
  index: number;
  /** BLK_END_TIME as the meter shows it. */
  shown: number;
  oldestBit: Bit;
  newestBit: Bit;
}

/** A set's record in ST63. */
export interface SetStatus {
  LP_SET_STATUS_FLAGS: { BLOCK_ORDER: number; INTERVAL_ORDER: number };
  NBR_VALID_BLOCKS: number;
  LAST_BLOCK_ELEMENT: number;
  NBR_VALID_INT: number;
}

export function statusOf(
  tables: MeterTables,
  { set, status, statusLayout, blocks, slots }: Pick<Recipe, "set" | "status" | "statusLayout" | "blocks" | "slots">,
): SetStatus {
  const fields = decodeAt(statusLayout, tables.bytes(63), status) as unknown as SetStatus | undefined;
  const fail = (path: keyof SetStatus, bound: string): C1219Error => {
    const cause = `ST63's ${path} of set ${set} is ${fields![path]}, but ST61 gives it ${bound}`;
    return new C1219Error("invalid", `${cause}; read ST61 and ST63 again`, { table: "ST63", path });
  };
  if (
    !fields?.LP_SET_STATUS_FLAGS || !(fields.NBR_VALID_BLOCKS + fields.LAST_BLOCK_ELEMENT + fields.NBR_VALID_INT >= 0)
  ) {
    throw new C1219Error("truncated", `ST63 lacks octets of set ${set}'s status; read the whole table`, {
      table: "ST63",
    });
  }
  if (!fields.NBR_VALID_BLOCKS) return fields;
  if (fields.NBR_VALID_BLOCKS > blocks) throw fail("NBR_VALID_BLOCKS", `${blocks} blocks`);
  if (fields.LAST_BLOCK_ELEMENT >= blocks) throw fail("LAST_BLOCK_ELEMENT", `${blocks} blocks`);
  if (fields.NBR_VALID_INT > slots) throw fail("NBR_VALID_INT", `${slots} intervals a block`);
  return fields;
}

/** The array index of the block that is `age` blocks older than the newest. */
export function blockIndex(
  { LAST_BLOCK_ELEMENT: last, LP_SET_STATUS_FLAGS: flags }: SetStatus,
  blocks: number,
  age: number,
): number {
  const index = flags.BLOCK_ORDER ? last + age : last - age;
  return index < 0 ? index + blocks : index >= blocks ? index - blocks : index;
}

export function findBlocks(tables: MeterTables, recipe: Recipe): { table: ProfileTable; blocks: Block[] } {
  const { label, blockSize, shape } = recipe;
  const status = statusOf(tables, recipe);
  const valid = status.NBR_VALID_BLOCKS;
  const pieces = valid ? heldPieces(tables, recipe, status) : [];
  const table = new ProfileTable(
    shape,
    pieces.map((piece) => piece.bytes),
    status.LP_SET_STATUS_FLAGS.INTERVAL_ORDER === 1,
  );
  if (!valid) return { table, blocks: [] };

  const { indices, offsets } = locate(pieces, status, recipe);
  if (!indices.length) {
    const cause =
      `${label} holds none of its ${valid} valid blocks whole (ST61 and ST62 make a block ${blockSize} octets)`;
    throw new C1219Error("truncated", `${cause}; read them, and keep each piece's offset`, { table: label });
  }
  if (indices.length < valid && !isLoneBlock(tables, recipe)) {
    tables.warn(
      `${label} holds ${indices.length} of its ${valid} valid blocks, and the others are left out; read them too${
        doubt(tables, recipe)
      }`,
    );
  }

  const hasNewest = indices[indices.length - 1] === status.LAST_BLOCK_ELEMENT;
  const slots = table.survey(offsets, hasNewest ? status.NBR_VALID_INT : -1);
  const blocks: Block[] = [];
  const skipped: number[] = [];
  for (let i = 0, at = 0; i < offsets.length; i++, at += abi.SURVEY_SLOTS + shape.stampSlots) {
    const count = slots[at + abi.SURVEY_COUNT] | 0;
    const shown = recipe.stamp.milliseconds(slots, at + abi.SURVEY_SLOTS);
    if (!count && hasNewest && i === offsets.length - 1) continue;
    if (Number.isNaN(shown) || count > recipe.slots) skipped.push(indices[i]);
    else if (count) {
      const oldestBit = slots[at + abi.SURVEY_OLDEST_DST] | 0;
      const newestBit = slots[at + abi.SURVEY_NEWEST_DST] | 0;
      const closed = slots[at + abi.SURVEY_CLOSED] | 0;
      blocks.push({
        index: indices[i],
        offset: offsets[i],
        first: 0,
        count,
        shown,
        end: shown,
        start: shown,
        oldestBit,
        newestBit,
        closed,
      });
    }
  }
  if (skipped.length) {
    const which = skipped.length > 1
      ? `${skipped.length} blocks, from block ${skipped[0]}, are`
      : `block ${skipped[0]} is`;
    const fault = shape.words[abi.SHAPE_CLOSURE_OFFSET] < 0 ? "BLK_END_TIME" : "BLK_END_TIME or closure count";
    tables.warn(`${label}: ${which} skipped for an impossible ${fault}; read the table again`);
  }
  return { table, blocks };
}

/** The valid blocks that are held whole, oldest first: each one's index, and its offset with the pieces joined. */
function locate(
  pieces: Piece[],
  status: SetStatus,
  { blocks, blockSize }: Recipe,
): Record<"indices" | "offsets", number[]> {
  const starts = [0];
  for (const { bytes } of pieces) starts.push(starts[starts.length - 1] + bytes.length);
  const indices = new Array<number>(status.NBR_VALID_BLOCKS | 0);
  const offsets = new Array<number>(indices.length);
  let count = 0;
  for (let age = pieces.length ? indices.length - 1 : -1; age >= 0; age--) {
    const index = blockIndex(status, blocks, age) | 0;
    const start = index * blockSize | 0;
    const which = pieces.length > 1 ? Math.min(pieceAfter(pieces, start), pieces.length - 1) : 0;
    const within = start - pieces[which].offset | 0;
    if (within < 0 || within + blockSize > pieces[which].bytes.length) continue;
    indices[count] = index;
    offsets[count++] = starts[which] + within | 0;
  }
  if (count < indices.length) indices.length = offsets.length = count;
  return { indices, offsets };
}

function isLoneBlock(tables: MeterTables, { id, blocks, blockSize }: Recipe): boolean {
  const bytes = tables.bytes(id);
  return !Array.isArray(bytes) && bytes.length === blockSize && blocks > 1;
}

function heldPieces(tables: MeterTables, recipe: Recipe, status: SetStatus): Piece[] {
  const { id, label, blocks, blockSize } = recipe;
  const bytes = tables.bytes(id);
  if (isLoneBlock(tables, recipe)) {
    tables.warn(
      `${label} is one block with no offset, and is taken as the newest; give its offset if it is not${
        doubt(tables, recipe)
      }`,
    );
    return [{ offset: status.LAST_BLOCK_ELEMENT * blockSize, bytes: bytes as Uint8Array }];
  }
  if (endOf(bytes) > blocks * blockSize) {
    tables.warn(
      `${label} has ${endOf(bytes)} octets, but ST61 and ST62 give it ${
        blocks * blockSize
      }, so its readings may be wrong; ` +
        "check that they were read together, and try --edition or --time4",
    );
  }
  return piecesOf(bytes);
}

/** Part of a table does not show which edition sized it. */
function doubt(tables: MeterTables, { id }: Recipe): string {
  const [draft, published] = (["draft", "2008"] as const).map((edition) =>
    fittingLengths(tables.as({ edition }), id)[0]
  );
  const isSure = tables.settings.edition || tables.edition === "1997" || draft === published;
  return isSure ? "" : "; the size of a block depends on the edition, so confirm that with --edition";
}
