/**
 * The HTTP API as a Hono app, to serve as it is or to mount in your own.
 *
 * @module
 */
export { createApp } from "./app.ts";
export type { AppOptions, HttpLimits } from "./config.ts";
