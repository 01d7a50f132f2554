// Who may call: the bearer token, and the pages of listed origins.
import type { MiddlewareHandler } from "hono";
import { problem } from "./problem.ts";
import { STREAMED_HEADER, WARNING_COUNT_HEADER, WARNINGS_HEADER } from "./tally.ts";

/** Its time depends on the length of `given` alone. */
function isSame(given: string, token: string): boolean {
  let difference = given.length ^ token.length;
  for (let i = 0; i < given.length; i++) difference |= given.charCodeAt(i) ^ token.charCodeAt(i % token.length);
  return difference === 0;
}

/** The answer to a request that lacks the token. */
export function unauthorized(request: Request, token?: string): Response | undefined {
  if (token === undefined) return undefined;
  const given = /^Bearer +(.*)$/i.exec(request.headers.get("Authorization") ?? "")?.[1] ?? "";
  if (isSame(given, token)) return undefined;
  const detail = "send the server's token as Authorization: Bearer TOKEN";
  return problem(401, { code: "unauthorized", detail }, {}, { "WWW-Authenticate": "Bearer" });
}

/** Hono's own middleware would describe the API to origins that are not listed. */
export function crossOrigin(origins: readonly string[]): MiddlewareHandler {
  return async (context, next) => {
    const origin = context.req.header("Origin") ?? "";
    const isListed = origins.includes(origin);
    if (isListed && context.req.method === "OPTIONS") {
      context.res = new Response(null, {
        status: 204,
        headers: {
          "Access-Control-Allow-Methods": "GET, POST",
          "Access-Control-Allow-Headers": "Authorization, Content-Type, Content-Encoding, Accept",
          "Access-Control-Max-Age": "7200",
        },
      });
    } else await next();
    const { headers } = context.res;
    headers.append("Vary", "Origin");
    if (!isListed) return;
    headers.set("Access-Control-Allow-Origin", origin);
    headers.set("Access-Control-Expose-Headers", [WARNINGS_HEADER, WARNING_COUNT_HEADER, STREAMED_HEADER].join(", "));
  };
}
