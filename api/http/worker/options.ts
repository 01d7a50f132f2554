// The Worker's bindings as the app's options.
import { type AppOptions, type HttpLimits, MIB } from "../config.ts";
import type { Env } from "./platform.ts";

/** Lower than a server's, to fit an isolate's 128 MB. `deno task load` measures what each costs. */
export const WORKER_LIMITS = {
  expandedDumpBytes: MIB,
  documentBytes: 8 * MIB,
  readAheadBytes: 16 * MIB,
} satisfies Partial<HttpLimits>;

export function optionsOf(env: Env): AppOptions {
  return {
    token: env.C1219_TOKEN,
    origins: env.C1219_ORIGINS?.match(/[^\s,]+/g) ?? [],
    tdl: env.C1219_TDL ? { name: "C1219_TDL", text: env.C1219_TDL } : [],
    allowSecrets: String(env.C1219_ALLOW_SECRETS) === "true",
    limits: WORKER_LIMITS,
  };
}
