/**
 * The Cloudflare Worker: the HTTP API, and the consumer of a queue of R2 notifications.
 *
 * @module
 */
import type { Hono } from "hono";
import { attempt, C1219Error } from "../../errors.ts";
import { createApp } from "../app.ts";
import { problem } from "../problem.ts";
import { optionsOf } from "./options.ts";
import type { Env, QueueMessage } from "./platform.ts";
import { consume } from "./queue.ts";

export type { Env };

export interface Handlers {
  fetch(request: Request, env?: Env): Response | Promise<Response>;
  queue(batch: { messages: readonly QueueMessage[] }, env: Env): Promise<void>;
}

const NO_BINDINGS: Env = {};
const apps = new WeakMap<Env, Hono | C1219Error>();

const handlers: Handlers = {
  fetch(request, env = NO_BINDINGS) {
    const app = apps.get(env) ?? attempt(() => createApp(optionsOf(env)));
    apps.set(env, app);
    if (!(app instanceof C1219Error)) return app.fetch(request);
    console.error(`error: the Worker's variables are wrong: ${app.message}`);
    return problem(500, { code: "internal", detail: "the Worker's variables are wrong; its log says how" });
  },
  queue: ({ messages }, env) => consume(messages, env),
};

export default handlers;
