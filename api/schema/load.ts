// Adds files of definitions to a catalog, once all of them parse and check.
import { didYouMean } from "../suggest.ts";
import { tableLabel } from "../table_id.ts";
import { findMember, membersOf, reachableMembers } from "./ast.ts";
import type { DefaultSets, DefinitionFile, Member, TableDefinition, Type } from "./ast.ts";
import type { Catalog } from "./catalog.ts";
import { Checker } from "./checker.ts";
import { definitionError } from "./definition_error.ts";

export function addDefinitions(catalog: Catalog, files: readonly DefinitionFile[]): Catalog {
  const owners = new Map(catalog.tableNames.map((name) => [name, catalog.idOf(name)!]));
  const declarations = files.flatMap(({ name, text }) => {
    const [extended, added] = catalog.extend({ name, text: text.replace(/^\ufeff/, "").replace(/\r\n?/g, "\n") });
    catalog = extended;
    return added;
  });
  const tables = new Map<number, TableDefinition>();
  for (const table of declarations) {
    if (table.is !== "table") continue;
    const { id, name, at } = table;
    const owner = owners.get(name) ?? id;
    if (owner !== id) throw definitionError(at, `${name} is already the name of ${tableLabel(owner)}`);
    if (tables.get(id)?.at.file === at.file) throw definitionError(at, `table ${id} is defined twice in this file`);
    owners.set(name, id);
    tables.set(id, table);
  }
  const checker = new Checker(catalog);
  for (const table of tables.values()) checker.table(table, []);
  for (const declaration of declarations) if (declaration.is === "defaults") checkDefaults(catalog, declaration);
  return catalog;
}

/** Also turns the indices in each value's path into names. */
function checkDefaults(catalog: Catalog, defaults: DefaultSets): void {
  const table = catalog.table(defaults.id + 1) ?? catalog.table(defaults.id);
  if (!table) throw definitionError(defaults.at, `neither table ${defaults.id} nor ${defaults.id + 1} is defined`);
  for (const { path, at } of defaults.values) {
    let type: Type = table.type;
    for (const [depth, step] of path.entries()) {
      const members: Member[] = type.kind === "record" ? membersOf(type.body) : [];
      const member: Member | undefined = typeof step === "number"
        ? members[step]
        : findMember(type, step) ?? members.find((other) => other.type.kind === "record" && other.type.name === step);
      if (!member) {
        const hint = didYouMean(String(step), reachableMembers(type).map(({ name }) => name));
        throw definitionError(at, `${table.name} has no field ${step} here${hint}`);
      }
      path[depth] = member.name;
      type = member.type;
    }
  }
}
