// An HTTP server on Node.
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { getRequestListener } from "@hono/node-server";
import type { Handler, Server } from "./host.ts";

const SWEEP_MILLISECONDS = 50;

export async function listen(handler: Handler, hostname: string, port: number): Promise<Server> {
  // A fleet may take any time to arrive; the app ends a request that stalls.
  const server = createServer({ requestTimeout: 0, headersTimeout: 60_000 }, getRequestListener(handler));
  await once(server.listen(port, hostname), "listening");
  const bound = server.address() as AddressInfo;
  return {
    hostname: bound.address,
    port: bound.port,
    async drain(): Promise<void> {
      // A connection that falls idle after close() would be kept alive.
      const sweep = setInterval(() => server.closeIdleConnections(), SWEEP_MILLISECONDS);
      await once(server.close(), "close");
      clearInterval(sweep);
    },
  };
}
