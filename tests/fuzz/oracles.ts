// What must hold of every result, message and output, whatever the input was.
import { C1219Error } from "c1219";
import { cli } from "../support/cli.ts";

/** No input here passes 100 KB. */
const MOST_OUTPUT = 16 * 2 ** 20;
const LEAK = /undefined|NaN|\[object /;

export function must(condition, fault) {
  if (!condition) throw new Error(fault);
}

export function checkText(text) {
  const leak = LEAK.exec(text);
  must(!leak, leak && `a JavaScript value leaks into text: ${text.slice(0, leak.index + 60).split("\n").at(-1)}`);
  return text;
}

export function checkMessage(message, code) {
  must(code === "definition" || !message.includes("\n"), `a message has several lines: ${message}`);
  return checkText(message);
}

/** What `action` gives, or its C1219Error. Anything else that it throws, a trap included, is a find. */
export function outcome(action) {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof C1219Error)) throw error;
    checkMessage(error.message, error.code);
    return error;
  }
}

/** A result as text, by which two runs are compared. */
export function spelled(result) {
  const text = JSON.stringify(result, (key, value) => {
    if (value instanceof C1219Error) return [value.code, value.message];
    if (typeof value === "number") must(Number.isFinite(value), `${key} is ${value}`);
    if (ArrayBuffer.isView(value)) return new Uint8Array(value.buffer, value.byteOffset, value.byteLength).toHex();
    return value;
  }) ?? "";
  must(text.length <= MOST_OUTPUT, `a small input gives ${text.length} characters`);
  return checkText(text);
}

/** Runs a command in this process. `files` has text by name, and each is read `chunk` bytes at a time. */
export async function command(args, files = {}, chunk = Infinity) {
  const { status, bytes, stdout, stderr } = await cli(args, "", {
    stat: (name) => name in files ? { isFile: true, isDirectory: false } : undefined,
    open(name) {
      let left = new TextEncoder().encode(files[name]);
      const read = (buffer) => {
        const part = left.subarray(0, Math.min(chunk, buffer.length));
        buffer.set(part);
        left = left.subarray(part.length);
        return part.length;
      };
      return { read, close() {} };
    },
  });
  const format = args[args.indexOf("--format") + 1];
  must(!stderr.includes("fault of its own"), `${args[0]}: ${stderr.split("\n").at(-2)}`);
  must(status === 0 || stderr || args[0] === "check", `${args[0]} fails in silence`);
  must(bytes.length + stderr.length <= MOST_OUTPUT, `${args[0]} prints ${bytes.length} bytes for a small input`);
  checkText(stderr);
  if (format === "arrow" || format === "parquet") return bytes.toHex() + stderr;
  if (format === "json" && stdout) JSON.parse(stdout);
  if (format === "ndjson") stdout.split("\n").slice(0, -1).forEach((line) => JSON.parse(line));
  return checkText(stdout) + stderr;
}
