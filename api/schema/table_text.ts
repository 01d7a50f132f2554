import type { Catalog } from "./catalog.ts";

/** A table's definition as text that parses on its own: the types that it uses, then the table. */
export function tableText(catalog: Catalog, id: number): string | undefined {
  const { entries } = catalog;
  const first = entries.findLastIndex(([is, key]) => is === "table" && key === id);
  if (first < 0) return undefined;
  const used = new Set([first]);
  for (const index of used) catalog.parse({ name: "", text: entries[index][2] }, index, (type) => used.add(type));
  return [...used].sort((a, b) => a - b).map((index) => entries[index][2]).join("\n\n") + "\n";
}
