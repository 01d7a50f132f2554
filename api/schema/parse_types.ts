// Parses types: records, bit fields, arrays and sets, and the statements inside them.
import { didYouMean } from "../suggest.ts";
import type { Branch, Member, RecordType, Statement, Type } from "./ast.ts";
import { definitionError } from "./definition_error.ts";
import { parseConstant, parseExpression } from "./expressions.ts";
import { NUMBERS, PRIMITIVES } from "./primitives.ts";
import type { Tokens } from "./tokens.ts";

/** The types that are visible where a definition stands. */
export interface TypeScope {
  find(name: string): Type | undefined;
  names(): Iterable<string>;
}

const CARRIERS = [...NUMBERS.keys()].filter((name) => name.startsWith("UINT"));
const KEYWORDS = ["IF", "ELSE", "SWITCH", "CASE", "DEFAULT", "OPTIONAL", "REFUSE", "END"];

/** Parses what follows `TYPE name =`. */
export class TypeParser {
  #carrier?: number;
  #members = 0;

  constructor(readonly tokens: Tokens, readonly scope: TypeScope, readonly name: string) {}

  definition(): Type {
    const { tokens } = this;
    if (tokens.accept("PACKED")) tokens.expect("RECORD");
    else if (tokens.accept("BIT")) {
      tokens.expect("FIELD");
      tokens.expect("OF");
      this.#carrier = NUMBERS.get(tokens.expect(...CARRIERS))![1];
    } else return this.#type(["PACKED", "BIT"]);
    const record: RecordType = { kind: "record", name: this.name, carrier: this.#carrier, body: this.#body() };
    tokens.expect("END");
    return record;
  }

  /** Statements up to END, ELSE or the next branch. A member may have a keyword's name: its colon tells. */
  #body(inSwitch = false): Statement[] {
    const { tokens } = this;
    const body: Statement[] = [];
    while (true) {
      const { token } = tokens;
      if (inSwitch && token === "DEFAULT") return body;
      const isKeyword = KEYWORDS.includes(token) && !tokens.isFollowedBy(":");
      if (!isKeyword) body.push(this.#member());
      else if (["END", "ELSE", "CASE", "DEFAULT"].includes(token)) return body;
      else body.push(tokens.nested(() => this.#compound()));
    }
  }

  #compound(): Statement {
    const { tokens } = this;
    const keyword = tokens.next();
    if (keyword === "REFUSE") return { is: "refuse", reason: this.#close().trim().replace(/\s+/g, " ") };
    let statement: Statement;
    if (keyword === "OPTIONAL") statement = { is: "optional", body: this.#body() };
    else if (keyword === "IF") {
      const condition = parseExpression(tokens);
      tokens.expect("THEN");
      statement = { is: "if", condition, then: this.#body(), otherwise: tokens.accept("ELSE") ? this.#body() : [] };
    } else {
      statement = { is: "switch", selector: parseExpression(tokens), branches: [] };
      tokens.expect("OF");
      while (tokens.accept("CASE")) statement.branches.push({ ranges: this.#ranges(), body: this.#body(true) });
      if (tokens.accept("DEFAULT") && tokens.expect(":")) statement.branches.push({ body: this.#body() });
      if (tokens.token !== "END") tokens.expect("CASE", "END");
    }
    tokens.expect("END");
    this.#close();
    return statement;
  }

  #ranges(): Branch["ranges"] {
    const { tokens } = this;
    const ranges: [number, number][] = [];
    do {
      const at = tokens.position;
      const low = parseConstant(tokens, "a number");
      const high = tokens.accept("..") || tokens.accept("-") ? parseConstant(tokens, "a number") : low;
      if (high < low) throw definitionError(at, `this range is empty; write ${high}..${low}`);
      ranges.push([low, high]);
    } while (tokens.accept(","));
    tokens.expect(":");
    return ranges;
  }

  #member(): Member {
    const { tokens } = this;
    const at = tokens.position;
    const name = tokens.name("a member or END");
    if (!tokens.accept(":")) {
      const hint = ["TYPE", "TABLE"].includes(name) ? `; ${this.name} lacks an END;` : didYouMean(name, KEYWORDS);
      throw definitionError(at, `expected ":" and a type after ${name}${hint}`);
    }
    const type = this.#carrier ? this.#bits(this.#carrier * 8) : this.#type();
    return { is: "member", name, type, index: this.#members++, note: this.#close(), at };
  }

  /** Takes the `;` that ends a statement, which may be left out before a keyword that ends the body. */
  #close(): string {
    const { tokens } = this;
    if (!tokens.accept(";") && !["CASE", "ELSE", "END"].includes(tokens.token)) {
      throw definitionError({ file: tokens.file, index: tokens.end }, `expected ";" here`);
    }
    return tokens.note;
  }

  #bits(width: number): Type {
    const { tokens } = this;
    const form = tokens.expect("UINT", "INT", "BOOL", "FILL") as "UINT" | "INT" | "BOOL" | "FILL";
    tokens.expect("(");
    const at = tokens.position;
    const low = tokens.number("a bit number");
    const high = tokens.accept("..") || tokens.accept("-") ? tokens.number("a bit number") : low;
    if (high < low) throw definitionError(at, `the lower bit comes first: write ${high}..${low}`);
    if (high >= width) throw definitionError(at, `${this.name} has bits 0..${width - 1}, and no bit ${high}`);
    if (form === "BOOL" && high > low) throw definitionError(at, "a BOOL is one bit; use UINT for more");
    tokens.expect(")");
    return { kind: "bits", form, low, high };
  }

  #type(alternatives: string[] = []): Type {
    const { tokens, scope } = this;
    if (tokens.accept("ARRAY")) {
      tokens.expect("[");
      return this.#dimensions();
    }
    if (tokens.accept("SET")) {
      tokens.expect("(");
      const size = parseExpression(tokens);
      tokens.expect(")");
      return { kind: "set", size };
    }
    const at = tokens.position;
    const name = tokens.name("a type");
    const type: Type | undefined = PRIMITIVES.has(name) ? { kind: "primitive", name } : scope.find(name);
    if (type) return type;
    if (name === this.name) throw definitionError(at, `${name} contains itself; a type cannot be recursive`);
    if (["BOOL", "UINT", "INT", "FILL"].includes(name) && tokens.token === "(") {
      throw definitionError(at, `${name}(…) belongs in a BIT FIELD, not in a PACKED RECORD`);
    }
    if (new RegExp(`\\bTYPE\\s+${name.slice(0, 64)}\\b`, "i").test(at.file.text.slice(at.index))) {
      throw definitionError(at, `${name} is used before it is defined; move it up (types cannot be recursive)`);
    }
    const hint = didYouMean(name, [...alternatives, "ARRAY", ...PRIMITIVES, ...scope.names()]);
    throw definitionError(at, `there is no type ${name}${hint}`);
  }

  #dimensions(): Type {
    const { tokens } = this;
    const count = tokens.accept("*") ? undefined : parseExpression(tokens);
    const isLast = tokens.expect("]", ",") === "]";
    if (isLast) tokens.expect("OF");
    return { kind: "array", count, element: tokens.nested(() => isLast ? this.#type() : this.#dimensions()) };
  }
}
