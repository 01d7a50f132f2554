// An HTTP server on Node.
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo, Socket } from "node:net";
import { getRequestListener } from "@hono/node-server";
import type { Handler, Server } from "./host.ts";

export async function listen(handler: Handler, hostname: string, port: number): Promise<Server> {
  // A fleet may take any time to arrive; the app ends a request that stalls.
  const server = createServer({ requestTimeout: 0, headersTimeout: 60_000 }, getRequestListener(handler));
  // The app cannot close the socket of a client that has stopped reading.
  server.timeout = 120_000;

  // Node's own closeIdleConnections() spares a connection that has yet to send a request, and close() waits for it.
  const inFlight = new Map<Socket, number>();
  const count = (socket: Socket, change: number): void => {
    if (!inFlight.has(socket)) return;
    const requests = inFlight.get(socket)! + change;
    inFlight.set(socket, requests);
    if (!requests && !server.listening) socket.destroySoon();
  };
  server.on("connection", (socket) => inFlight.set(socket.once("close", () => inFlight.delete(socket)), 0));
  server.on("request", ({ socket }, response) => {
    count(socket, 1);
    response.once("close", () => count(socket, -1));
  });

  await once(server.listen(port, hostname), "listening");
  const bound = server.address() as AddressInfo;
  return {
    hostname: bound.address,
    port: bound.port,
    async drain(): Promise<void> {
      const closed = once(server.close(), "close");
      for (const socket of inFlight.keys()) count(socket, 0);
      await closed;
    },
  };
}
