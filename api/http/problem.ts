// Errors as RFC 9457 problem documents, and messages as JSON.
import type { Message } from "../commands/report.ts";
import { C1219Error, type ErrorCode } from "../errors.ts";

export const PROBLEM_TYPE = "application/problem+json";

const TITLES = {
  400: "Bad Request",
  401: "Unauthorized",
  403: "Forbidden",
  404: "Not Found",
  405: "Method Not Allowed",
  406: "Not Acceptable",
  408: "Request Timeout",
  413: "Content Too Large",
  422: "Unprocessable Content",
  500: "Internal Server Error",
  503: "Service Unavailable",
} as const;

export type Status = keyof typeof TITLES;

/** An error whose status does not follow from its code. */
export class Refusal extends C1219Error {
  constructor(readonly status: Status, code: ErrorCode, message: string) {
    super(code, message);
  }
}

/** A warning or an error, as a client gets it. */
export interface Note {
  meter?: string;
  code?: ErrorCode | "strict" | "unauthorized" | "stopping" | "internal";
  detail: string;
  table?: string;
  path?: string;
  offset?: number;
}

/** A meter's name and text come from the input, so they could be of any length. */
const MOST_CHARACTERS = 1000;

function clipped(text: string): string {
  return text.length > MOST_CHARACTERS ? `${text.slice(0, MOST_CHARACTERS)}…` : text;
}

export function noteOf({ level, meter, text, error }: Message): Note {
  const { code = level === "error" ? "strict" : undefined, table, path, offset } = error ?? {};
  return { meter: meter && clipped(meter), code, detail: clipped(text), table, path, offset };
}

export function noteText({ meter, detail }: Note): string {
  return meter === undefined ? detail : `${meter}: ${detail}`;
}

/** What was thrown, for the client. A fault of our own is logged without its message, which may quote the input. */
export function thrownNote(error: unknown): Note {
  if (error instanceof C1219Error) return noteOf({ level: "error", text: error.message, error });
  const { name = "Error", stack = "", message = "" } = error instanceof Error ? error : {};
  const frames = stack.slice(stack.indexOf(message) + message.length).match(/\n +at .*/g) ?? [];
  console.error(`error: c1219 has a fault of its own; please report it: ${name}${frames.join("")}`);
  return { code: "internal", detail: "c1219 has a fault of its own; please report it" };
}

export function statusOf(error: unknown): Status {
  if (error instanceof Refusal) return error.status;
  if (!(error instanceof C1219Error)) return 500;
  if (error.code === "usage") return 400;
  return error.code === "limit" && /limit of \d+ bytes/.test(error.message) ? 413 : 422;
}

export function problem(status: Status, note: Note, more?: object, headers?: Record<string, string>): Response {
  const body = { type: "about:blank", title: TITLES[status], status, ...note, detail: noteText(note), ...more };
  return new Response(`${JSON.stringify(body)}\n`, {
    status,
    headers: { "Content-Type": PROBLEM_TYPE, "Cache-Control": "no-store", ...headers },
  });
}
