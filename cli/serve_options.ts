// The declaration of `serve`, apart from its code, which loads only when it runs.
import type { Command } from "../api/commands/command.ts";

export const SERVE: Pick<Command, "name" | "summary" | "operands" | "options" | "examples"> = {
  name: "serve",
  summary: "the HTTP API; set C1219_TOKEN to require a bearer token",
  operands: "",
  options: [
    { name: "port", value: "PORT", help: "the port to listen on; 0 takes a free one (default: 8000)" },
    { name: "host", value: "ADDRESS", help: "the address to listen on (default: 127.0.0.1)" },
    { name: "tdl", value: "FILE", isRepeatable: true, help: "definitions for every request" },
    { name: "cors", value: "ORIGIN,…", isRepeatable: true, help: "the origins whose pages may call the API" },
    { name: "allow-secrets", help: "let requests ask for passwords and keys" },
  ],
  examples: ["--port 8000", "--tdl examples/vendor.tdl --cors https://app.example.com"],
};
