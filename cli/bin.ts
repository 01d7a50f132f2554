#!/usr/bin/env node
// The installed CLI, on Node or Deno.
import { main } from "./run.ts";

await main(
  "Deno" in globalThis ? (await import("./host_deno.ts")).denoHost : (await import("./host_node.ts")).nodeHost,
);
