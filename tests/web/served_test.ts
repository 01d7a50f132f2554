import { Hono } from "hono";
import { assertEquals, assertStringIncludes } from "@std/assert";
import { serveFiles } from "../../api/http/inspector.ts";
import { createApp } from "../../api/http/mod.ts";
import { serve, startWorker } from "../http/servers.ts";
import { cli } from "../support/cli.ts";
import { download, tab } from "./actions.ts";
import { browserTest } from "./browser.ts";
import { SAMPLE_PATH } from "./meters.ts";

/** Opens the sample and exports it as Parquet, which between them need the page's lazy files. */
async function use(page, url) {
  const header = (await page.goto(url)).headers()["content-security-policy"];
  assertEquals(header, `${await page.getAttribute("meta[http-equiv]", "content")}; frame-ancestors 'self'`);
  await page.click("[data-action=sample]");
  await tab(page, "Export");
  await page.selectOption("[name=format]", "parquet");
  assertEquals(await download(page, "Download"), (await cli(["intervals", SAMPLE_PATH, "--format=parquet"])).bytes);
}

browserTest("the API serves the inspector", { allowed: /^\/(site\/meters\/?)?(inspector\/[\w-]+\.\w+)?$/ }, {
  async "on Deno, mounted under a prefix"(page) {
    const { fetch } = new Hono().route("/site/meters", createApp({ token: "secret" }));
    await using server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, fetch);
    await use(page, `http://127.0.0.1:${server.addr.port}/site/meters`);
  },

  async "on Node"(page) {
    await using server = await serve("node");
    await use(page, server.url);
  },

  async "on workerd"(page) {
    await using worker = await startWorker();
    await use(page, worker.url);
  },
});

Deno.test("without a build, / says how to make one", async () => {
  const app = new Hono();
  serveFiles(app, () => Promise.resolve(undefined));
  assertStringIncludes(await (await app.request("/")).text(), "deno task build");
  assertEquals((await app.request("/inspector/main.js")).status, 404);
});
