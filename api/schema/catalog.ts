// The definitions in force: the built-in ones, parsed when first needed, under those that the user gave.
import { MANUFACTURER } from "../table_id.ts";
import type { Declaration, DefaultSets, DefinitionFile, TableDefinition, Type } from "./ast.ts";
import { parseDefinitions } from "./parser.ts";

/**
 * A declaration that the build has cut out of api/tables and checked. `key` is its type's name or its table number.
 * `json` is what the text parses to, but for the places that only the checker's errors need.
 */
export type BuiltIn = readonly [
  is: Declaration["is"],
  key: string | number,
  text: string,
  tableName?: string,
  json?: string,
];

export class Catalog {
  readonly #entries: BuiltIn[];
  readonly parsed: (Declaration | undefined)[];
  /** Where each table's definition is in `#entries`. */
  readonly #tables = new Map<number, number>();
  /** Where each decade's default sets are, in order. */
  readonly #defaults = new Map<number | string, number[]>();
  readonly #ids = new Map<string, number>();

  constructor(entries: readonly BuiltIn[], parsed: (Declaration | undefined)[] = []) {
    this.#entries = [...entries];
    this.parsed = parsed;
    entries.forEach(({ 0: is, 1: key, 3: name }, index) => {
      if (is === "defaults") this.#defaults.set(key, this.#defaults.get(key) ?? []).get(key)!.push(index);
      if (is !== "table") return;
      this.#tables.set(key as number, index);
      this.#ids.set(name!, key as number);
    });
  }

  /** This catalog with a file's declarations added, and those declarations. They are parsed, but not yet checked. */
  extend(file: DefinitionFile): [Catalog, Declaration[]] {
    const added = this.parse(file, this.#entries.length);
    const entries = this.#entries.map((entry) => entry.slice(0, 4) as unknown as BuiltIn);
    const parsed = this.#entries.map((entry, index) => entry[4] ? undefined : this.parsed[index]);
    return [new Catalog([...entries, ...added.map(entryOf)], [...parsed, ...added]), added];
  }

  get entries(): readonly BuiltIn[] {
    return this.#entries;
  }

  /** The numbers of the tables that have a definition, in order. */
  get ids(): number[] {
    return [...this.#tables.keys()].sort((a, b) => a - b);
  }

  get tableNames(): string[] {
    return [...this.#ids.keys()];
  }

  idOf(name: string): number | undefined {
    return this.#ids.get(name);
  }

  table(id: number): TableDefinition | undefined {
    return this.#at(this.#tables.get(id) ?? -1) as TableDefinition | undefined;
  }

  /** The first type of that name: the standard's own, whatever came later. */
  standardType(name: string): Type {
    const found = this.#at(this.#entries.findIndex(([is, key]) => is === "type" && key === name));
    return (found as { type: Type }).type;
  }

  /** The default sets of the decade that starts at table `id`, latest first. */
  defaults(id: number): DefaultSets[] {
    return this.#defaults.get(id)?.map((index) => this.#at(index) as DefaultSets).reverse() ?? [];
  }

  /** The decade's table of limits, if `id` is that table or the table of actual values after it. */
  limitsOf(id: number): number | undefined {
    if (id >= MANUFACTURER) return [id, id - 1].find((first) => this.#defaults.has(first));
    return id >= 10 && id % 10 < 2 ? id - id % 10 : undefined;
  }

  #at(index: number): Declaration | undefined {
    if (index < 0) return undefined;
    const { 2: text, 4: json } = this.#entries[index];
    return this.parsed[index] ??= json ? JSON.parse(json) : this.parse({ name: "built-in", text }, index)[0];
  }

  #indexOfType(name: string, before: number): number {
    let index = before - 1;
    while (index >= 0 && !(this.#entries[index][1] === name && this.#entries[index][0] === "type")) index--;
    return index;
  }

  /** Parses a file as if it came at `position` among the entries. `onUse` hears where each type that it uses is. */
  parse(file: DefinitionFile, position: number, onUse?: (index: number) => void): Declaration[] {
    return parseDefinitions(file, {
      find: (name) => {
        const index = this.#indexOfType(name, position);
        onUse?.(index);
        return (this.#at(index) as { type: Type } | undefined)?.type;
      },
      names: () => this.#entries.filter(([is]) => is === "type").map(([, name]) => name as string),
    });
  }
}

function entryOf(declaration: Declaration): BuiltIn {
  if (declaration.is === "type") return ["type", declaration.name, declaration.text];
  if (declaration.is === "defaults") return ["defaults", declaration.id, declaration.text];
  return ["table", declaration.id, declaration.text, declaration.name];
}
