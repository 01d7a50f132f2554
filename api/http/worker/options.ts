// The Worker's bindings as the app's options.
import type { AppOptions } from "../config.ts";
import type { Env } from "./platform.ts";

export function optionsOf(env: Env): AppOptions {
  return {
    token: env.C1219_TOKEN,
    origins: env.C1219_ORIGINS?.match(/[^\s,]+/g) ?? [],
    tdl: env.C1219_TDL ? { name: "C1219_TDL", text: env.C1219_TDL } : [],
    allowSecrets: String(env.C1219_ALLOW_SECRETS) === "true",
  };
}
