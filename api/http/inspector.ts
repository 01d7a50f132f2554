// Static files, such as the inspector's. They hold no data, so they need no token.
import type { Hono } from "hono";

/** By path, as `/` or `/inspector.js`. */
export type StaticFiles = Readonly<Record<string, { type: string; body: string | Uint8Array<ArrayBuffer> }>>;

/** The files that every app serves. */
export const INSPECTOR_FILES: StaticFiles = {};

const HEADERS = {
  "Content-Security-Policy": "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'; object-src 'none'; " +
    "base-uri 'none'; form-action 'none'; frame-ancestors 'self'",
  "X-Content-Type-Options": "nosniff",
  "Referrer-Policy": "no-referrer",
  "Cache-Control": "no-cache",
};

export function serveFiles(app: Hono, files: StaticFiles): void {
  for (const [path, { type, body }] of Object.entries(files)) {
    app.get(path, () => new Response(body, { headers: { "Content-Type": type, ...HEADERS } }));
  }
}
