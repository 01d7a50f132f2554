// An HTTP server on Deno.
import { problem } from "../api/http/problem.ts";
import type { Handler, Server } from "./host.ts";

export function listen(handler: Handler, hostname: string, port: number): Server {
  const inFlight = new Set<Promise<unknown>>();
  let isDraining = false;
  const server = Deno.serve({ hostname, port, onListen() {} }, (request, { completed }) => {
    if (isDraining) {
      return problem(503, { code: "stopping", detail: "the server is stopping; try again" }, {}, {
        Connection: "close",
      });
    }
    const done: Promise<unknown> = completed.catch(() => {}).then(() => inFlight.delete(done));
    inFlight.add(done);
    return handler(request);
  });
  return {
    ...server.addr,
    // shutdown() alone breaks off an answer that is streaming.
    async drain(): Promise<void> {
      isDraining = true;
      await Promise.all(inFlight);
      await server.shutdown();
    },
  };
}
