// Parses and evaluates expressions. Truth is 1 and 0, and any other number counts as true.
import { MAX_OPERATORS } from "../limits.ts";
import type { BinaryOperator, Expression, Reference } from "./ast.ts";
import type { Tokens } from "./tokens.ts";

/** Loosest first. */
const LEVELS = ["OR XOR", "AND", "= <> < <= > >=", "+ -", "* / MOD"].map((level) => level.split(" "));

export function parseExpression(tokens: Tokens): Expression {
  let operators = 0;
  const binary = (level = 0): Expression => {
    if (level === LEVELS.length) return operand();
    let left = binary(level + 1);
    while (LEVELS[level].includes(tokens.token)) {
      if (++operators > MAX_OPERATORS) throw tokens.error(`an expression has at most ${MAX_OPERATORS} operators`);
      left = { op: tokens.next() as BinaryOperator, left, right: binary(level + 1) };
    }
    return left;
  };
  const operand = (): Expression => {
    if (tokens.token === "NOT" || tokens.token === "-") {
      return { op: tokens.next() === "NOT" ? "NOT" : "negate", operand: tokens.nested(operand) };
    }
    if (!tokens.accept("(")) return parseValue(tokens);
    const inner = tokens.nested(binary);
    tokens.expect(")");
    return inner;
  };
  return binary();
}

function parseValue(tokens: Tokens): Expression {
  if (!tokens.isName || tokens.token === "TRUE" || tokens.token === "FALSE") {
    return { op: "number", value: parseConstant(tokens, "a number or a field") };
  }
  const at = tokens.position;
  const path = [tokens.next()];
  while (tokens.accept(".")) path.push(tokens.isNumber ? tokens.next() : tokens.name("a field's name"));
  return { op: "reference", path, at };
}

/** A number with an optional minus, TRUE or FALSE. */
export function parseConstant(tokens: Tokens, what: string): number {
  if (tokens.accept("TRUE")) return 1;
  if (tokens.accept("FALSE")) return 0;
  return tokens.accept("-") ? -tokens.number(what) : tokens.number(what);
}

/** The value, or NaN if it divides by zero or `read` gives NaN. AND and OR read only what they need. */
export function evaluate(expression: Expression, read: (reference: Reference) => number): number {
  if (expression.op === "number") return expression.value;
  if (expression.op === "reference") return read(expression);
  if ("operand" in expression) {
    const operand = evaluate(expression.operand, read);
    return expression.op === "negate" || Number.isNaN(operand) ? 0 - operand : Number(!operand);
  }
  const { op } = expression;
  const left = evaluate(expression.left, read);
  if (Number.isNaN(left)) return NaN;
  if (op === "AND" && !left) return 0;
  if (op === "OR" && left) return 1;
  const right = evaluate(expression.right, read);
  return Number.isNaN(right) ? NaN : Number(OPERATIONS[op](left, right));
}

const OPERATIONS: Record<BinaryOperator, (a: number, b: number) => number | boolean> = {
  "*": (a, b) => a * b,
  "/": (a, b) => b ? Math.trunc(a / b) : NaN,
  "MOD": (a, b) => a % b,
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "=": (a, b) => a === b,
  "<>": (a, b) => a !== b,
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
  "AND": (_, b) => !!b,
  "OR": (_, b) => !!b,
  "XOR": (a, b) => !a !== !b,
};
