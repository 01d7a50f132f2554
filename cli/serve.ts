// Runs the HTTP API until a signal ends it.
import { checkOptions, isOn, listOf, optionOf } from "../api/commands/options.ts";
import { COMMANDS } from "../api/commands/mod.ts";
import { C1219Error } from "../api/errors.ts";
import { createApp } from "../api/http/app.ts";
import type { Arguments } from "./arguments.ts";
import { readDefinitions, systemError, trying } from "./files.ts";
import type { Host, Server } from "./host.ts";
import { SERVE } from "./serve_options.ts";
import type { Terminal } from "./terminal.ts";

export async function serve(host: Host, terminal: Terminal, args: Arguments): Promise<number> {
  checkOptions({ ...COMMANDS[0], ...SERVE }, args.given);
  if (args.operands.length) throw new C1219Error("usage", "serve takes no file; each request brings its own dump");
  const port = optionOf(args, "port") ?? "8000";
  if (!/^\d+$/.test(port) || Number(port) > 65535) {
    throw new C1219Error("usage", `--port takes 0 to 65535, not "${port}"`);
  }
  const hostname = (optionOf(args, "host") ?? "127.0.0.1").replace(/^\[(.+)\]$/, "$1");
  const token = trying("read C1219_TOKEN", () => host.variable("C1219_TOKEN")) || undefined;
  const app = createApp({
    token,
    origins: listOf(args, "cors"),
    tdl: await readDefinitions(host, args.given.get("tdl") ?? []),
    allowSecrets: isOn(args, "allow-secrets"),
  });

  let server: Server;
  try {
    server = await host.listen(app.fetch, hostname, Number(port));
  } catch (error) {
    throw systemError(`listen on ${addressText(hostname, port)}`, error);
  }
  const signalled = new Promise<void>((resolve) => {
    let signals = 0;
    host.onSignal((signal) => signals++ ? host.exit(128 + signal) : resolve());
  });
  if (!token && !/^(127\.|::1$|::ffff:127\.|localhost$)/.test(server.hostname)) {
    terminal.line("warning: anyone who can reach this address can use the API; set C1219_TOKEN to require a token");
  }
  terminal.line(`listening on http://${addressText(server.hostname, server.port)}/`);
  await signalled;
  terminal.line("finishing the requests in flight; a second signal ends them");
  await server.drain();
  return 0;
}

function addressText(hostname: string, port: number | string): string {
  return `${hostname.includes(":") ? `[${hostname}]` : hostname}:${port}`;
}
