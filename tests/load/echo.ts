// The app on Deno, with a route beside it that only sends the body back.
import { createApp } from "c1219/http";

const app = createApp().post("/echo", async (context) => context.body(await context.req.arrayBuffer()));
Deno.serve({
  hostname: "127.0.0.1",
  port: 0,
  onListen: ({ port }) => console.log(`listening on http://127.0.0.1:${port}/`),
}, (request) => app.fetch(request));
