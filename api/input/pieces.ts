import { endOf, type Piece, pieceAfter, piecesOf, type TableBytes } from "../dump.ts";

/** Joins pieces that touch or overlap, the later winning, in time that is linear in their bytes. It changes none. */
export function joinPieces(pieces: readonly Piece[]): Piece[] {
  const filled = pieces.filter((piece) => piece.bytes.length);
  if (filled.length < 2) return filled;
  const spans: { offset: number; end: number }[] = [];
  for (const { offset, bytes } of [...filled].sort((a, b) => a.offset - b.offset)) {
    const last = spans.at(-1);
    if (last && offset <= last.end) last.end = Math.max(last.end, offset + bytes.length);
    else spans.push({ offset, end: offset + bytes.length });
  }
  const joined = spans.map(({ offset, end }) => ({ offset, bytes: new Uint8Array(end - offset) }));
  for (const { offset, bytes } of filled) {
    const target = joined[pieceAfter(joined, offset)];
    target.bytes.set(bytes, offset - target.offset);
  }
  return joined;
}

/** Whether a piece disagrees with the one of `joined` in which it starts. */
export function disagrees(joined: readonly Piece[], { offset, bytes }: Piece): boolean {
  const other = joined[pieceAfter(joined, offset)];
  if (!other || other.offset > offset) return false;
  const shift = offset - other.offset;
  const size = Math.min(bytes.length, other.bytes.length - shift);
  for (let i = 0; i < size; i++) if (bytes[i] !== other.bytes[shift + i]) return true;
  return false;
}

/** A table with pieces written over it. Bytes with no offset stay so only if the pieces lie within them. */
export function overlay(table: TableBytes | undefined, pieces: readonly Piece[]): TableBytes {
  const joined = joinPieces(table ? [...piecesOf(table), ...pieces] : pieces);
  return table && !Array.isArray(table) && endOf(joined) === table.length ? joined[0]?.bytes ?? table : joined;
}
