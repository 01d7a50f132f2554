// Finds the earlier field that a reference means, within the table that is being laid out.
import { type Field, findPath, type Found, isFields, type Value } from "./nodes.ts";

/** A record that is still being laid out. */
export interface Frame {
  typeName: string;
  fields: Field[];
  /** Where it starts in the table, and how many octets it has so far. */
  base: number;
  size: number;
  /** The octets of a bit field. */
  carrier?: number;
  /** The values that are to be encoded in it. */
  given?: Value;
}

export interface Local extends Found {
  /** The frame that holds it, outermost 0. Its offset counts from the start of the table. */
  depth: number;
  given?: Value;
}

/**
 * `TABLE_NAME.FIELD` looks from the table's top level inwards. `TYPE_NAME.FIELD` looks in the nearest record of
 * that type, and a bare `FIELD` from the nearest record outwards.
 */
export function findLocal(frames: readonly Frame[], path: readonly string[], fromTop: boolean): Local | undefined {
  const depths = frames.map((_, depth) => fromTop ? depth : frames.length - 1 - depth);
  const search = (names: readonly string[], typeName?: string): Local | undefined => {
    for (const depth of depths) {
      const frame = frames[depth];
      const owner = typeName && frame.typeName !== typeName
        ? frame.fields.findLast(({ node }) => node.kind === "record" && node.typeName === typeName)
        : undefined;
      if (typeName && frame.typeName !== typeName && !owner) continue;
      const found = owner ? findPath([owner], [owner.name, ...names]) : findPath(frame.fields, names);
      if (!found) continue;
      let given = frame.given;
      for (const name of found.path) given = isFields(given) ? given[name] : undefined;
      return { ...found, offset: frame.base + found.offset, depth, given };
    }
  };
  if (fromTop || path.length === 1) return search(path);
  return search(path) ?? search(path.slice(1), path[0]) ?? search(path.slice(1));
}
