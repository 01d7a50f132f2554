// The routes.
import { Hono } from "hono";
import type { Command } from "../commands/command.ts";
import { COMMANDS } from "../commands/mod.ts";
import { didYouMean } from "../suggest.ts";
import { VERSION } from "../version.ts";
import { crossOrigin, unauthorized } from "./access.ts";
import { type AppOptions, type Config, configOf, IS_WORKERD } from "./config.ts";
import { Exchange } from "./exchange.ts";
import { Inflow } from "./inflow.ts";
import { INSPECTOR_FILES, serveFiles } from "./inspector.ts";
import { openApi } from "./openapi.ts";
import { problem, statusOf, thrownNote } from "./problem.ts";
import { parseQuery } from "./query.ts";
import { answerOnWorkerd } from "./workerd.ts";

/**
 * Makes the API: `POST /v1/COMMAND` for each command, `GET /healthz`, `GET /openapi.json` and the inspector at `GET /`
 * and `/inspector/`. It touches no other path, so it can be mounted anywhere. Throws a C1219Error if an option is
 * wrong or a definition does not parse.
 *
 * ```ts
 * import { readFileSync } from "node:fs";
 * import { Hono } from "hono";
 * import { createApp } from "c1219/http";
 *
 * const app = new Hono().route("/meters", createApp());
 * const body = readFileSync("examples/meter.json", "utf8");
 * const response = await app.request("/meters/v1/intervals?from=2026-03-08&to=2026-03-08T00:15", { method: "POST", body });
 * console.log(response.status, await response.text());
 * ```
 */
export function createApp(options: AppOptions = {}): Hono {
  const config = configOf(options);
  const app = new Hono();
  const paths = COMMANDS.map(({ name }) => `/v1/${name}`);
  if (config.origins.length) {
    for (const path of [...paths, "/healthz", "/openapi.json"]) app.use(path, crossOrigin(config.origins));
  }
  COMMANDS.forEach((command, index) => app.all(paths[index], ({ req }) => answer(command, req.raw, config)));
  app.get("/healthz", (context) => context.json({ status: "ok", version: VERSION }));
  app.get("/openapi.json", (context) => context.json(openApi(config)));
  serveFiles(app, INSPECTOR_FILES);
  const routes = ["GET /healthz", "GET /openapi.json", ...paths.map((path) => `POST ${path}`)];
  app.get("/", (context) => context.json({ name: "c1219", version: VERSION, routes }));
  app.notFound(({ req }) => {
    const hint = didYouMean(req.path.slice(0, 64), paths) || "; /openapi.json lists them";
    return problem(404, { code: "usage", detail: `there is no such route${hint}` });
  });
  return app;
}

async function answer(command: Command, request: Request, config: Config): Promise<Response> {
  const inflow = new Inflow(request.body, config.limits, Number(request.headers.get("Content-Length")));
  const response = await run(command, request, inflow, config)
    .catch((error) => problem(statusOf(error), thrownNote(error)));
  if (!response.ok) await inflow.linger();
  return response;
}

async function run(command: Command, request: Request, inflow: Inflow, config: Config): Promise<Response> {
  const { method, url, headers } = request;
  if (method !== "POST") {
    return problem(405, { code: "usage", detail: `send ${command.name} its input with POST` }, {}, { Allow: "POST" });
  }
  const refused = unauthorized(request, config.token);
  if (refused) return refused;
  const query = parseQuery(command, new URL(url).searchParams, headers.get("Accept"), config);
  const exchangeOf = (body: Inflow): Exchange =>
    new Exchange(command, query, config, body, headers.get("Content-Type") ?? "");
  return await (IS_WORKERD && !query.hasEnvelope
    ? answerOnWorkerd(request, inflow, exchangeOf)
    : exchangeOf(inflow).answer());
}
