// Parses a file of definitions into its top-level declarations.
import { MAX_DEFINITION_CHARACTERS } from "../limits.ts";
import { PENDING } from "../table_id.ts";
import type { Declaration, DefaultSets, DefaultValue, DefinitionFile, TableDefinition, Type } from "./ast.ts";
import { definitionError } from "./definition_error.ts";
import { parseConstant } from "./expressions.ts";
import { TypeParser, type TypeScope } from "./parse_types.ts";
import { PRIMITIVES } from "./primitives.ts";
import { Tokens } from "./tokens.ts";

/** `outer` has the types that earlier files defined. A type stays visible until its name is defined again. */
export function parseDefinitions(file: DefinitionFile, outer: TypeScope): Declaration[] {
  if (file.text.length > MAX_DEFINITION_CHARACTERS) {
    throw definitionError(
      { file, index: 0 },
      `a file of definitions has at most ${MAX_DEFINITION_CHARACTERS} characters`,
    );
  }
  const tokens = new Tokens(file);
  const types = new Map<string, Type>();
  const scope: TypeScope = {
    find: (name) => types.get(name) ?? outer.find(name),
    names: () => [...types.keys(), ...outer.names()],
  };
  const declarations: Declaration[] = [];
  while (tokens.token) {
    const { index } = tokens.position;
    const keyword = tokens.expect("TYPE", "TABLE", "MEMBER", "DEFAULT");
    const declaration = keyword === "TABLE"
      ? parseTable(tokens, scope)
      : keyword === "DEFAULT"
      ? parseDefaults(tokens)
      : parseNamedType(tokens, scope);
    if (!tokens.accept(";")) throw definitionError({ file, index: tokens.end }, `expected ";" here`);
    if (declaration.is === "type") types.set(declaration.name, declaration.type);
    if (declaration.is === "table") declaration.note = tokens.note;
    declarations.push({ ...declaration, text: file.text.slice(index, tokens.end) });
  }
  return declarations;
}

function parseNamedType(tokens: Tokens, scope: TypeScope): { is: "type"; name: string; type: Type } {
  if (PRIMITIVES.has(tokens.token)) throw tokens.error(`${tokens.token} is built in, and cannot be defined again`);
  const name = tokens.name("the type's name");
  tokens.expect("=");
  return { is: "type", name, type: new TypeParser(tokens, scope, name).definition() };
}

function parseTableNumber(tokens: Tokens): number {
  const at = tokens.position;
  const id = tokens.number("a table number (manufacturer table n is 2048+n, written as one number)");
  if (id >= PENDING) throw definitionError(at, `table numbers end at ${PENDING - 1}`);
  if (tokens.token === "+") throw tokens.error("write the table number as one number: manufacturer table 5 is 2053");
  return id;
}

function parseTable(tokens: Tokens, scope: TypeScope): TableDefinition {
  const at = tokens.position;
  const id = parseTableNumber(tokens);
  const name = tokens.name("the table's name");
  tokens.expect("=");
  const typeAt = tokens.position;
  const type = new TypeParser(tokens, scope, name).definition();
  if (type.kind !== "record") throw definitionError(typeAt, "a table's type is a PACKED RECORD or a BIT FIELD");
  return { is: "table", id, name, type, note: "", at };
}

function parseDefaults(tokens: Tokens): DefaultSets {
  tokens.expect("SET");
  const sets: number[] = [];
  do sets.push(tokens.number("a set number")); while (tokens.accept(","));
  tokens.expect("FOR");
  tokens.expect("DECADE");
  const at = tokens.position;
  const id = parseTableNumber(tokens);
  tokens.expect("VALUES");
  const values: DefaultValue[] = [];
  parseDefaultValues(tokens, [], sets.length, values);
  tokens.expect("END");
  return { is: "defaults", id, sets, values, at };
}

/** Entries end with a comma or a semicolon, and a comma also parts one entry's values. */
function parseDefaultValues(tokens: Tokens, within: DefaultValue["path"], sets: number, found: DefaultValue[]): void {
  while (tokens.token !== "END" && tokens.token !== "]") {
    const at = tokens.position;
    const path = [...within, tokens.isNumber ? tokens.number("an index") : tokens.name("a field or END")];
    if (tokens.expect("=", "[") === "[") {
      tokens.nested(() => parseDefaultValues(tokens, path, sets, found));
      tokens.expect("]");
      tokens.accept(",");
    } else {
      const values = [parseConstant(tokens, "a value")];
      while (tokens.accept(",") && startsValue(tokens)) values.push(parseConstant(tokens, "a value"));
      if (values.length !== sets) throw definitionError(at, `there are ${sets} sets, but ${values.length} values here`);
      found.push({ path, values, at });
    }
    tokens.accept(";");
  }
}

function startsValue(tokens: Tokens): boolean {
  if (tokens.isNumber) return !tokens.isFollowedBy("=") && !tokens.isFollowedBy("[");
  return ["-", "TRUE", "FALSE"].includes(tokens.token);
}
