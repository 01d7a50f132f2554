// The names of @std/assert that the tests use, over node:assert, so that the tests need the npm registry alone.
// To use the real module, map "@std/assert" to "jsr:@std/assert@1" in deno.json.
import strict from "node:assert/strict";

export function assert(condition, message) {
  strict.ok(condition, message ?? "expected a true condition");
}

export function assertEquals(actual, expected, message) {
  explained(() => strict.deepEqual(actual, expected), message);
}

export function assertMatch(actual, pattern, message) {
  explained(() => strict.match(actual, pattern), message);
}

export function assertStringIncludes(actual, expected, message) {
  explained(() => strict.ok(actual.includes(expected), `"${actual}" lacks "${expected}"`), message);
}

export function assertThrows(action, type, includes) {
  try {
    action();
  } catch (error) {
    return checked(error, type, includes);
  }
  strict.fail("expected an error");
}

export async function assertRejects(action, type, includes) {
  try {
    await action();
  } catch (error) {
    return checked(error, type, includes);
  }
  strict.fail("expected a rejection");
}

function checked(error, type, includes) {
  if (type && !(error instanceof type)) throw error;
  if (includes) assertStringIncludes(error.message, includes);
  return error;
}

function explained(check, message) {
  try {
    check();
  } catch (error) {
    throw message ? new Error(`${message}: ${error.message}`) : error;
  }
}
