// Turns a definition into the layout that one meter gives it.
import { FIXED, SIGN_SHIFT, SIGNED, UNSIGNED } from "../../core-as/abi.ts";
import { C1219Error, type ErrorCode } from "../errors.ts";
import { MAX_LAYOUT_STEPS, MAX_TABLE_BYTES } from "../limits.ts";
import { MANUFACTURER, tableLabel } from "../table_id.ts";
import { timeTypeOf } from "../time/formats.ts";
import { type Expression, membersOf, type RecordType, type Reference, referencesOf } from "./ast.ts";
import type { Statement, Type } from "./ast.ts";
import { mixedArray, numberNode, recordNode, stringNode, timeNode, uniformArray } from "./build_nodes.ts";
import type { Catalog } from "./catalog.ts";
import { evaluate } from "./expressions.ts";
import { isFields, type Layout, type Node, pathText, type Placed, type RecordNode, type Value } from "./nodes.ts";
import { isSecret } from "./notes.ts";
import { FILLERS, NON_INTEGER_FORMATS, NUMBERS, SWITCHES } from "./primitives.ts";
import { findLocal, type Frame } from "./scope.ts";

/** What a layout knows of the meter, and of the table's own contents. */
export interface Environment {
  catalog: Catalog;
  /** A number in another table. */
  field(id: number, path: readonly string[]): number;
  /** One of SWITCHES. */
  isSet(name: string): boolean;
  /** How many octets the table has. */
  length(): number;
  /** An earlier field of the table itself, if the table holds it. */
  read(field: Placed, format: number): Value | undefined;
}

/** A node, or the size of something that has no value: filler, or a time in a meter with no clock. */
type Part = Node | number;

/** Lays out `type` as table `id`. When encoding, `given` has the new values, which outrank the table's bytes. */
export function layOut(type: RecordType, id: number, environment: Environment, given?: Value): Layout {
  return new Builder(id, environment).table(type, given);
}

/** A field's value as an expression sees it; for a set, whether it has the table or number that `member` names. */
export function asNumber(value: Value, member: string, catalog: Catalog): number {
  if (Array.isArray(value)) return Number(value.includes((catalog.idOf(member) ?? Number(member)) % MANUFACTURER));
  return value === null ? NaN : Number(value);
}

class Builder {
  readonly #frames: Frame[] = [];
  readonly #path: (string | number)[] = [];
  #format?: number;
  #characters = 0;
  #hasSecrets = false;
  #isStopped = false;
  #steps = 0;
  /** The innermost frame whose contents have decided anything since the current array element began. */
  #deepestRead = -1;

  constructor(readonly id: number, readonly environment: Environment) {}

  table(type: RecordType, given?: Value): Layout {
    const root = this.#record(type, 0, given);
    const [format, characters, hasSecrets] = [this.#format ?? 0, this.#characters, this.#hasSecrets];
    return { label: tableLabel(this.id), root, format, characters, isComplete: !this.#isStopped, hasSecrets };
  }

  #part(type: Type, base: number, given?: Value): Part {
    this.#spend(1);
    switch (type.kind) {
      case "primitive":
        return this.#primitive(type.name);
      case "bits": {
        const { form, low, high } = type;
        if (form === "FILL") return 0;
        return this.#number(
          form === "INT" ? SIGNED : UNSIGNED,
          this.#frames.at(-1)!.carrier!,
          low,
          high - low + 1,
          form === "BOOL",
        );
      }
      case "set":
        return stringNode("set", this.#count(type.size));
      case "array":
        return this.#array(type.count && this.#count(type.count), type.element, base, given);
      case "record": {
        const record = this.#record(type, base, given);
        if (!timeTypeOf(type.name)) return record;
        return record.fields.length ? timeNode(record) ?? record : record.size;
      }
    }
  }

  #primitive(name: string): Part {
    if (name === "BCD") return stringNode("bcd", 1);
    if (name === "CHAR") {
      this.#characters = this.environment.field(0, ["CHAR_FORMAT"]);
      if (this.#characters <= 3) return stringNode("text", 1);
      throw this.#error(
        "unsupported",
        `ST0's CHAR_FORMAT is ${this.#characters}, and the size of its text is not known`,
      );
    }
    if (!name.startsWith("NI_")) return FILLERS.get(name) ?? this.#number(...NUMBERS.get(name)!);
    const selector = `NI_FORMAT${name.at(-1)}`;
    const code = this.environment.field(0, [selector]);
    if (code in NON_INTEGER_FORMATS) return this.#number(...NON_INTEGER_FORMATS[code]);
    throw this.#error("unsupported", `ST0's ${selector} is ${code}, which is no known format`);
  }

  #number(op: number, size: number, shift?: number, bits?: number, isBool?: boolean): Node {
    const { environment } = this;
    if (this.id !== 0 && (size > 1 || op === SIGNED)) {
      this.#format ??= environment.field(0, ["DATA_ORDER"]) | environment.field(0, ["INT_FORMAT"]) << SIGN_SHIFT;
      if ((op === SIGNED || op === FIXED) && this.#format >> SIGN_SHIFT > 2) {
        throw this.#error("unsupported", `ST0's INT_FORMAT is ${this.#format >> SIGN_SHIFT}, which is no known format`);
      }
    }
    return numberNode(op, size, shift, bits, isBool);
  }

  #record({ name, carrier, body }: RecordType, base: number, given?: Value): RecordNode {
    const frame: Frame = { typeName: name, fields: [], base, size: 0, carrier, given };
    const wasStopped = this.#isStopped;
    this.#frames.push(frame);
    this.#body(body, frame);
    this.#frames.pop();
    // A bit field has its size whatever it holds, so what follows it can still be placed.
    if (carrier) this.#isStopped = wasStopped;
    return recordNode(name, carrier !== undefined, frame.fields, carrier ?? frame.size);
  }

  /** `decider` is the expression that chose this body. */
  #body(body: readonly Statement[], frame: Frame, decider?: Expression): void {
    const given = isFields(frame.given) ? frame.given : undefined;
    for (const statement of body) {
      if (this.#isStopped) return;
      if (statement.is === "member") {
        const { name, type, note } = statement;
        const offset = frame.carrier ? 0 : frame.size;
        this.#path.push(name);
        const node = this.#part(type, frame.base + offset, given?.[name]);
        frame.size = this.#bounded(offset + sizeOf(node));
        this.#path.pop();
        if (typeof node === "number" || this.#isStopped && !node.size) continue;
        frame.fields.push({ name, offset, node, member: statement });
        this.#hasSecrets ||= isSecret(note);
      } else if (statement.is === "if") {
        this.#body(this.#value(statement.condition) ? statement.then : statement.otherwise, frame, statement.condition);
      } else if (statement.is === "switch") {
        const value = this.#value(statement.selector);
        this.#spend(statement.branches.length >> 3);
        const branch = statement.branches.find(({ ranges }) =>
          ranges?.some(([low, high]) => low <= value && value <= high) ?? true
        );
        this.#body(branch?.body ?? [], frame, statement.selector);
      } else if (statement.is === "optional") {
        this.#deepestRead = Infinity;
        const isPresent = given && membersOf(statement.body).some(({ name }) => name in given) ||
          this.environment.length() > frame.base + frame.size;
        if (isPresent) this.#body(statement.body, frame);
      } else {throw this.#error(
          "unsupported",
          [decider && this.#describe(decider), statement.reason].filter(Boolean).join(": "),
        );}
    }
  }

  /** With no count, the array takes the rest of the table. */
  #array(count: number | undefined, type: Type, base: number, given?: Value): Part {
    const items = Array.isArray(given) ? given : undefined;
    const isString = type.kind === "primitive" && (type.name === "CHAR" || type.name === "BCD");
    let end = Infinity;
    if (count === undefined) {
      this.#deepestRead = Infinity;
      count = items?.length;
      if (count === undefined) end = Math.max(0, this.environment.length() - base);
      if (typeof given === "string") end = isString && type.name === "BCD" ? given.length >> 1 : given.length;
    }
    const isEmpty = count === 0 || end === 0;
    if (isEmpty && type.kind !== "primitive" && !(type.kind === "record" && timeTypeOf(type.name))) {
      return mixedArray([], 0);
    }

    const readBefore = this.#deepestRead;
    this.#deepestRead = -1;
    const element = (index: number, offset: number): Part => {
      this.#path.push(index);
      const part = this.#part(type, base + offset, items?.[index]);
      this.#path.pop();
      return part;
    };
    const first = element(0, 0);
    const isUniform = this.#deepestRead < this.#frames.length;
    this.#deepestRead = Math.max(readBefore, this.#deepestRead);

    if (typeof first === "number" || isUniform) {
      count ??= sizeOf(first) && Math.floor(end / sizeOf(first));
      const size = this.#bounded(count * sizeOf(first));
      if (typeof first === "number") return size;
      if (isString) return stringNode(first.kind as "text" | "bcd", size);
      return count ? uniformArray(count, first) : mixedArray([], 0);
    }
    const elements: Placed[] = [{ offset: 0, node: first }];
    let size = first.size;
    while (elements.length < (count ?? Infinity) && size < end && !this.#isStopped) {
      const node = element(elements.length, size);
      if (typeof node !== "number") elements.push({ offset: size, node });
      size = this.#bounded(size + sizeOf(node));
    }
    return mixedArray(elements, size);
  }

  #count(expression: Expression): number {
    const count = this.#value(expression);
    if (Number.isInteger(count) && count >= 0 && count <= MAX_TABLE_BYTES) return count;
    const code = count > MAX_TABLE_BYTES ? "limit" : "invalid";
    throw this.#error(code, `its size would be ${count}, as ${this.#describe(expression)}`);
  }

  /** Gives 0 once the layout has stopped. */
  #value(expression: Expression): number {
    const value = evaluate(expression, (reference) => this.#read(reference));
    if (this.#isStopped) return 0;
    if (Number.isNaN(value)) {
      throw this.#error("invalid", `an expression has no value, as ${this.#describe(expression)}`);
    }
    return value;
  }

  #read({ path }: Reference): number {
    const { environment, environment: { catalog } } = this;
    this.#spend(1);
    if (path.length === 1 && SWITCHES.includes(path[0])) return Number(environment.isSet(path[0]));
    const id = path.length > 1 ? catalog.idOf(path[0]) : undefined;
    if (id !== undefined && id !== this.id % (2 * MANUFACTURER)) return environment.field(id, path.slice(1));
    this.#spend(this.#frames.reduce((sum, { fields }) => sum + fields.length, 0) >> 4);
    const local = findLocal(this.#frames, id === undefined ? path : path.slice(1), id !== undefined);
    if (!local) return 0;
    this.#deepestRead = Math.max(this.#deepestRead, local.depth);
    const value = local.given === undefined ? environment.read(local, this.#format ?? 0) : local.given;
    if (value === undefined) this.#isStopped = true;
    return value === undefined ? NaN : asNumber(value, path[path.length - 1], catalog);
  }

  /** What the fields in an expression hold: `ST62's INT_FMT_CDE1 is 3`. */
  #describe(expression: Expression): string {
    return referencesOf(expression).map((reference) => {
      const { path } = reference;
      const id = path.length > 1 ? this.environment.catalog.idOf(path[0]) : undefined;
      return `${id === undefined ? "" : `${tableLabel(id)}'s `}${path.at(-1)} is ${this.#read(reference)}`;
    }).join(" and ");
  }

  #bounded(size: number): number {
    if (size <= MAX_TABLE_BYTES) return size;
    throw this.#error(
      "limit",
      `it would take ${size} octets, and a table has at most ${MAX_TABLE_BYTES}; check the table that sizes it`,
    );
  }

  #spend(steps: number): void {
    if ((this.#steps += steps) > MAX_LAYOUT_STEPS) {
      throw this.#error("limit", `it has more than ${MAX_LAYOUT_STEPS} members to place`);
    }
  }

  #error(code: ErrorCode, cause: string): C1219Error {
    const [table, path] = [tableLabel(this.id), pathText(this.#path) || undefined];
    return new C1219Error(code, `${table} cannot be laid out${path ? ` at ${path}` : ""}: ${cause}`, { table, path });
  }
}

function sizeOf(part: Part): number {
  return typeof part === "number" ? part : part.size;
}
